"""One ground program and many calls, beside clingo, from threads, and against the clock."""

import itertools
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import clingo
import nfn2dlp
import pytest
from nfn2dlp import Function, Program

PAINT = (
    "1 { paint(N,1..3) } 1 :- N = 1..n. :- paint(N,C), paint(N+1,C). #external dry. :- dry, paint(_,3). #show paint/2."
)
PIGEONS = "{ in(P,1..19) } = 1 :- P = 1..20. :- in(P,H), in(Q,H), P < Q."


def clingo_s_sets(control, assumptions=()):
    with control.solve(yield_=True, assumptions=list(assumptions)) as models:
        return sorted(sorted(map(str, model.symbols(shown=True))) for model in models)


def test_calls_from_threads_agree_with_clingo():
    solver = Program.from_text(PAINT, "clingo").ground(constants={"n": 4})
    control = clingo.Control(["0", "-c", "n=4"])
    control.add(PAINT)
    control.ground()
    calls = list(itertools.product(["paint(1,1)", "paint(2,3)", "paint(9,9)"], [True, False], [True, False]))

    def ours(call):
        atom, holds, is_dry = call
        return sorted(sorted(answer) for answer in solver.solve(assume={atom: holds, "dry": is_dry}))

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(ours, calls * 5))
    for (atom, holds, is_dry), sets in zip(calls * 5, found, strict=True):
        control.assign_external(clingo.Function("dry"), is_dry)
        assert sets == clingo_s_sets(control, [(clingo.parse_term(atom), holds)])


def test_an_answer_has_rows_atoms_and_costs():
    solver = Program.from_text("p(10). p(9). p(1,2). -q(a). { r }. :~ not r. [3@2] :~ r. [1@1]").ground()
    (best,) = solver.solve()
    assert (best["p/1"], best["-q"], best["r"], best["s"]) == ([(9,), (10,)], [("a",)], [()], [])
    assert (best.costs, best.is_optimal, "p(9)" in best, "p(8)" in best) == ([0, 1], True, True, False)
    assert sorted(answer.costs for answer in solver.solve(any_cost=True)) == [[0, 1], [3, 0]]
    assert solver.cautious(assume={Function("r"): False})["r"] == []
    assert solver.brave(assume={"p(9)": False}) is None


def test_load_into_keeps_parts_and_hides_generated_atoms():
    source = "(a, b) v c :- d v e. d. #program step(t). (x(t), y(t)) v z(t) :- (a v c), (d v e). :- z(t). :- c."
    control = clingo.Control(["0"])
    Program.from_text(source).load_into(control, optimize=True)
    control.ground([("base", []), ("step", [clingo.Number(1)])])
    assert clingo_s_sets(control) == [["a", "b", "d", "x(1)", "y(1)"]]


def test_a_horizon_unrolls_the_steps():
    program = Program.from_text("n(0). #program step(t). n(t) :- n(t-1).", "clingo")
    assert next(program.ground(horizon=2).solve())["n"] == [(0,), (1,), (2,)]


def test_errors_have_their_diagnostics():
    with pytest.raises(nfn2dlp.Error) as raised:
        Program.from_text("a.\nb :- , c.", name="x.nfn")
    (diagnostic,) = pickle.loads(pickle.dumps(raised.value)).diagnostics
    assert (diagnostic.code, diagnostic.file, diagnostic.line) == ("syntax", "x.nfn", 2)
    with pytest.raises(nfn2dlp.Error, match="no such predicate"):
        Program.from_text("a.").ground().solve(assume={"b": True})
    with pytest.raises(nfn2dlp.Error, match="cannot read"):
        Program.from_files("missing.lp")
    with pytest.raises(ValueError, match="dialect is one of"):
        nfn2dlp.translate("a.", "prolog")
    with pytest.raises(TypeError, match="clsoed"):
        nfn2dlp.translate("a.", clsoed=True)


def test_a_time_limit_gives_the_best_so_far_and_leaves_the_solver_usable():
    solver = Program.from_text(
        PIGEONS.replace("} = 1", "} <= 1") + ":~ P = 1..20, not in(P,_). [1,P]", "clingo"
    ).ground()
    answers = solver.solve(time_limit=1)
    assert not next(answers).is_optimal
    with pytest.raises(nfn2dlp.TimeLimitError):
        next(answers)
    assert len(list(solver.solve(any_cost=True, limit=2))) == 2
    with pytest.raises(nfn2dlp.TimeLimitError):
        list(solver.solve(any_cost=True, time_limit=0.1))
    with pytest.raises(nfn2dlp.TimeLimitError):
        Program.from_text("n(1..3000). :- n(A), n(B), n(C), A*B\\7+C\\5 > 99.", "clingo").ground(time_limit=0.05)


def test_ctrl_c_ends_a_search_during_which_other_threads_run():
    solver = Program.from_text(PIGEONS, "clingo").ground()

    def interrupt():
        time.sleep(0.2)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        next(solver.solve(time_limit=100))
    signal.signal(signal.SIGINT, previous)

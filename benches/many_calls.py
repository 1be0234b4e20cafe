"""One ground program and many calls: the library's Solver beside one clingo.Control."""

import random
import subprocess
from pathlib import Path
from time import perf_counter

import clingo
from common import ROOT, scratch
from measure import row, table

CALLS = 1000
ENCODING = """
{ has(P,O) : option(P,O,_) } = 1 :- part(P).
:- has(P,O), has(Q,U), clash(P,O,Q,U).
:- has(P,O), needs(P,O,Q,_), not has(Q,U) : needs(P,O,Q,U).
:- budget(B), #sum{ C,P : has(P,O), option(P,O,C) } > B.
#show has/2.
"""
PRICE = "#minimize{ C,P : has(P,O), option(P,O,C) }."
Call = list[tuple[str, bool]]


def product(parts: int, options: int, draw: random.Random) -> str:
    """Each part takes one option. Some options clash, some need one of a few others, and all have a price."""
    lines = [f"part(1..{parts}). budget({7 * parts})."]
    for part in range(1, parts + 1):
        for option in range(1, options + 1):
            lines.append(f"option({part},{option},{draw.randint(1, 12)}).")
            others = draw.sample([other for other in range(1, parts + 1) if other != part], 3)
            lines += [f"clash({part},{option},{other},{draw.randint(1, options)})." for other in others[:2]]
            if draw.random() < 0.3:
                allowed = draw.sample(range(1, options + 1), options // 2)
                lines += [f"needs({part},{option},{others[2]},{value})." for value in allowed]
    return ENCODING + "\n".join(lines)


def wishes(parts: int, options: int, draw: random.Random) -> list[Call]:
    """A customer changes one of up to six wishes before each call."""
    calls: list[Call] = []
    wished: Call = []
    for _ in range(CALLS):
        wished = draw.sample(wished, min(len(wished), 5))
        atom = f"has({draw.randint(1, parts)},{draw.randint(1, options)})"
        wished = [wish for wish in wished if wish[0] != atom] + [(atom, draw.random() < 0.7)]
        calls.append(wished)
    return calls


def ours(question: str, program: Path, calls: list[Call]) -> tuple[float, list[int]]:
    lines = (" ".join(("+" if holds else "-") + atom for atom, holds in call) for call in calls)
    command = ["cargo", "bench", "--quiet", "--bench", "calls", "--", question, str(program)]
    command.append(str(scratch("calls.txt", "\n".join(lines))))
    seconds, *results = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.split()
    return float(seconds), [int(result) for result in results]


def theirs(question: str, program: Path, calls: list[Call]) -> tuple[float, list[int]]:
    flags = {"first": ["1"], "optimum": ["0"], "brave": ["0", "--enum-mode=brave"]}
    control = clingo.Control(flags[question])
    control.load(str(program))
    control.ground([("base", [])])
    parsed = [[(clingo.parse_term(atom), holds) for atom, holds in call] for call in calls]
    results: list[int] = []

    def keep(model: clingo.Model) -> None:
        if question == "optimum":
            results[-1] = sum(model.cost)
        else:
            count = len(list(model.symbols(shown=True)))
            results[-1] = count if question == "brave" else min(count, 1)

    start = perf_counter()
    for assumptions in parsed:
        results.append(-1)
        control.solve(assumptions=assumptions, on_last=keep)
    return perf_counter() - start, results


def calls() -> None:
    """Seconds for 1,000 calls under changing assumptions, without the grounding. The results must agree."""
    table("Question", "Parts", "Calls with an answer", "nfn2dlp", "clingo.Control", "Ours over clingo's")
    for question, parts in (("first", 60), ("first", 300), ("brave", 60), ("optimum", 12)):
        draw = random.Random(parts)
        program = scratch("product.lp", product(parts, 8, draw) + (PRICE if question == "optimum" else ""))
        asked = wishes(parts, 8, draw)
        (own, results), (peer, expected) = ours(question, program, asked), theirs(question, program, asked)
        if results != expected:
            raise SystemExit(f"the results for {question} differ from clingo's")
        answered = sum(result >= 0 for result in results)
        row(question, parts, answered, f"{own:.2f}", f"{peer:.2f}", f"{own / peer:.2f}")

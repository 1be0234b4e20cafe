"""run.py [SECTION ...]: measures nfn2dlp beside its peers and prints Markdown tables.

It needs GNU time, swipl, the Python packages clingo, anthem-cx, clorm, nemo-python, ngo and nfn2dlp,
and clingo 5.8 on the path or in CLINGO.
Some sections read the folders that NFN2DLP_WORKLOADS and NFN2DLP_CORPORA name.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from across_rules import closed, closed_unseen
from common import CLINGO, NFN2DLP, NFNSOLVE, PROBLEMS, ROOT, SCRATCH, scratch
from data import python, tables
from editor import editor
from evaluator import search, wild
from explanations import why
from instances import facts
from many_calls import calls
from measure import Command, Cost, describe, measure, must_measure, row, table
from optimizer import natural, optimized_wild, optimizer, twins
from planning import plans, steps
from queries import queries
from shapes import SHAPES
from symmetry import symmetry
from verification import verification

GROUNDER: Command = [CLINGO, "--mode=gringo", "--text", "--warn=none"]

# The second size has ten times the facts.
NESTED_SIZES = {"repair": 400, "marriage": 100, "triangle": 60, "cert3col": 400, "pairing": 1000, "policy": 100}
BREAKER_SIZES = {"dominance": 60, "variety": 60, "linkage": 100, "shifts": 1000, "access": 500}
# Where clingo needs between half a second and a second for the first answer set.
SOLVING_SIZES = {"repair": 30000, "marriage": 160, "triangle": 60, "cert3col": 550, "pairing": 25000, "policy": 3500}


def instance(problem: str, size: int) -> Path:
    return scratch("instance.lp", facts(problem, size))


def translated(source: Path, *flags: str) -> Path | None:
    run = subprocess.run([NFN2DLP, source, *flags], check=False, capture_output=True, text=True)
    return scratch("translated.lp", run.stdout) if run.returncode == 0 else None


def line_count(path: Path) -> int:
    with path.open("rb") as lines:
        return sum(1 for _ in lines)


def ratio(small: Cost | None, large: Cost | None) -> str:
    return f"{large.seconds / small.seconds:.1f}" if small and large else "-"


def compare(name: str, ours: Cost, peer_name: str, peer: Cost) -> None:
    row(name, describe(ours), peer_name, describe(peer), f"{peer.seconds / ours.seconds:.1f}")


def comparison_table() -> None:
    table("Job", "nfn2dlp", "Peer", "Peer's cost", "Times as fast")


def grounded(encoding: Path | None, data: Path, limit: int) -> tuple[int, float] | None:
    output = scratch("ground.lp")
    cost = encoding and measure([*GROUNDER, encoding, data], output, limit)
    return (line_count(output), cost.seconds) if cost else None


def strategies() -> None:
    """Ground rules, then seconds to ground, then seconds to the first answer set. A dash is past 5 s."""
    table("Problem", "Size", "Flat twin", "auto", "rewrite", "distribute")
    for problem, size in (NESTED_SIZES | BREAKER_SIZES).items():
        data = instance(problem, size)
        cells = []
        for strategy in ("", "auto", "rewrite", "distribute"):
            nested = PROBLEMS / f"{problem}.nfn"
            encoding = translated(nested, "--strategy", strategy) if strategy else nested.with_suffix(".lp")
            ground = grounded(encoding, data, 5)
            solve = measure([CLINGO, "-q", encoding, data], limit=5) if ground and encoding else None
            cells.append(
                f"{ground[0]:,} / {ground[1]:.2f} / {f'{solve.seconds:.2f}' if solve else '-'}" if ground else "-"
            )
        row(problem, size, *cells)


def quality() -> None:
    """The default strategy over the flat twin."""
    table("Problem", "Ground rules", "Grounding time", "Rules at 10 times the facts", "Time at 10 times the facts")
    for problem, size in (NESTED_SIZES | BREAKER_SIZES).items():
        cells = []
        for data in (instance(problem, size * factor) for factor in (1, 10)):
            hand = grounded(PROBLEMS / f"{problem}.lp", data, 300)
            auto = grounded(translated(PROBLEMS / f"{problem}.nfn"), data, 300)
            cells += (
                [f"{ours / theirs:.2f}" for ours, theirs in zip(auto, hand, strict=True)]
                if auto and hand
                else ["-"] * 2
            )
        row(problem, *cells)


def magic() -> None:
    """Ground rules for the query peer(1499,B) on cousins at size 1,500."""
    table("--magic", "Ground rules")
    for mode in ("off", "auto"):
        encoding = translated(PROBLEMS / "cousins.lp", "--query", "peer(1499,B)", "--magic", mode)
        ground = grounded(encoding, instance("cousins", 1500), 60)
        row(mode, f"{ground[0]:,}" if ground else "-")


def translation() -> None:
    """The peer echoes the facts, and reads the output of the rules."""
    comparison_table()
    for count in (100_000, 1_000_000):
        lines = "".join(f"hop({index},n{index * 7919 % count}).\n" for index in range(count))
        source = scratch("facts.nfn", lines + "a(X), b(Y) :- start(X,Y) v start(Y,X).\n")
        output = scratch("output.lp")
        compare(
            f"{count:,} facts", must_measure([NFN2DLP, source], output), "gringo", must_measure([*GROUNDER, output])
        )
    for count in (10_000, 100_000):
        rule = "(a{0}(X), b{0}(Y)) v c{0}(X) :- (d{0}(X,Y) v e{0}(Y,X)), (f{0}(X) v not g{0}(Y)).\n"
        source, output = scratch("rules.nfn", "".join(map(rule.format, range(count)))), scratch("output.lp")
        ours = must_measure([NFN2DLP, source], output)
        compare(f"{count:,} nested rules", ours, "gringo", must_measure([*GROUNDER, output]))


def grounding() -> None:
    """Nemo only computes the model; the others print it too."""
    comparison_table()
    for problem, size in (("closure", 1500), ("cousins", 3000)):
        files: Command = [PROBLEMS / f"{problem}.lp", instance(problem, size)]
        ours = must_measure([NFN2DLP, "ground", *files])
        compare(f"{problem} {size:,}", ours, "gringo", must_measure([*GROUNDER, *files]))
        rules = re.sub(r"\b([A-Z])\b", r"?\1", Path(files[0]).read_text()) + facts(problem, size)
        script = "import sys, nmo_python as n; n.NemoEngine(n.load_file(sys.argv[1])).reason()"
        compare(
            f"{problem} {size:,}", ours, "Nemo", must_measure([sys.executable, "-c", script, scratch("a.rls", rules)])
        )


def solving() -> None:
    """nfnsolve -n 1 on the nested encoding, and clingo on its flat twin."""
    comparison_table()
    for problem, size in SOLVING_SIZES.items():
        data = instance(problem, size)
        ours = must_measure([NFNSOLVE, "-n", "1", PROBLEMS / f"{problem}.nfn", data])
        compare(f"{problem} {size:,}", ours, "clingo", must_measure([CLINGO, PROBLEMS / f"{problem}.lp", data]))


def well_founded() -> None:
    """Size 100,000. gringo only grounds, and SWI-Prolog tables the whole model."""
    comparison_table()
    for problem in ("chain", "loops", "win"):
        files: Command = [PROBLEMS / f"{problem}.lp", instance(problem, 100_000)]
        ours = must_measure([NFN2DLP, "wfs", *files])
        compare(problem, ours, "gringo", must_measure([*GROUNDER, *files]))
        rules = re.sub(r"not (wins\(\w\))", r"tnot(\1)", Path(files[0]).read_text())
        prolog = scratch("a.pl", f":- table wins/1.\n{rules}{facts(problem, 100_000)}")
        goal = "forall(call_delays(wins(X), _), (print(X), nl))"
        compare(
            problem,
            ours,
            "SWI-Prolog",
            must_measure(["swipl", "--stack-limit=4g", "-q", "-g", goal, "-t", "halt", prolog]),
        )


def scaling() -> None:
    """Seconds for wfs at sizes 100,000 and 1,000,000, and their ratio."""
    methods = ("remainder", "alternating", "top-down", "slg")
    table("Problem", *methods)
    for problem in ("chain", "loops", "win"):
        data = [scratch(f"{size}.lp", facts(problem, size)) for size in (100_000, 1_000_000)]
        cells = []
        for method in methods:
            command: Command = [NFN2DLP, "wfs", "--method", method, PROBLEMS / f"{problem}.lp"]
            # The best of five against a single run would overstate the ratio.
            costs = [measure([*command, path], runs=5) for path in data]
            seconds = " / ".join(f"{cost.seconds:.2f}" if cost else "-" for cost in costs)
            cells.append(f"{seconds} ({ratio(*costs)})")
        row(problem, *cells)


def growth() -> None:
    """Time at size 15,000 over time at size 1,500, start-up included. A dash is past 20 s or past a limit."""
    commands: dict[str, Command] = {
        "translate": [NFN2DLP],
        "check": [NFN2DLP, "check"],
        "fmt": [NFN2DLP, "fmt"],
        "ground": [NFN2DLP, "ground"],
        "solve": [NFNSOLVE, "-n", "1"],
        "verify": [NFN2DLP, "verify", "--trials", "0"],
    }
    table("Shape", *commands)
    for name, shape in SHAPES.items():
        cells = []
        for command in commands.values():
            costs = [measure([*command, scratch("shape.nfn", shape(size))], limit=20) for size in (1_500, 15_000)]
            cells.append(ratio(*costs))
        row(name, *cells)


def checking() -> None:
    """The peer is started once for each file, on an empty program."""
    comparison_table()
    count = len(list(PROBLEMS.iterdir()))
    loop = f'for _ in $(seq {count}); do "$0" --text /dev/null; done'
    compare(
        f"{count} encodings",
        must_measure([NFN2DLP, "check", PROBLEMS]),
        "clingo",
        must_measure(["sh", "-c", loop, CLINGO]),
    )


SECTIONS: list[Callable[[], None]] = [
    quality,
    strategies,
    optimizer,
    twins,
    natural,
    closed,
    closed_unseen,
    symmetry,
    optimized_wild,
    magic,
    queries,
    translation,
    grounding,
    solving,
    search,
    plans,
    steps,
    calls,
    tables,
    python,
    wild,
    well_founded,
    scaling,
    growth,
    verification,
    checking,
    editor,
    why,
]


def main() -> None:
    names = [section.__name__ for section in SECTIONS]
    if not set(sys.argv[1:]) <= set(names):
        sys.exit(f"{__doc__}\nsections: {' '.join(names)}")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    for section in SECTIONS:
        if section.__name__ in (sys.argv[1:] or names):
            print(f"\n## {section.__name__}\n\n{section.__doc__}")
            section()


if __name__ == "__main__":
    try:
        main()
    finally:
        shutil.rmtree(SCRATCH)

"""Facts from a table and from Python. The second needs the Python packages nfn2dlp, clingo and clorm."""

import importlib
from collections.abc import Callable
from time import perf_counter

import clingo
from common import NFN2DLP, NFNSOLVE, scratch
from measure import describe, must_measure, row, table

RULES = "large(I) :- item(I,red,W), W > 998.\n#show large/1.\n"
COLOURS = ["red", "green", "blue"]
Rows = list[tuple[int, str, int]]


def items(count: int, name: Callable[[int], str] = str) -> list[tuple[str, str, int]]:
    return [(name(number), COLOURS[number % 3], number * 7919 % 1000) for number in range(count)]


def tables() -> None:
    """A table of three columns beside the same facts as text. The ratios are the table's over the text's."""
    table("First column", "Rows", "Command", "Table", "Text", "Time", "Memory")
    rules = scratch("rules.lp", RULES)
    for kind, count in [("Integers", 100_000), ("Integers", 1_000_000), ("Strings", 1_000_000)]:
        rows, quote = (items(count), "") if kind == "Integers" else (items(count, "Item {}".format), '"')
        csv = scratch("item.csv", "id,colour,weight\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
        text = scratch("item.lp", "".join(f"item({quote}{a}{quote},{b},{c}).\n" for a, b, c in rows))
        for program in (NFN2DLP, NFNSOLVE):
            ours, peer = must_measure([program, rules, csv]), must_measure([program, rules, text])
            ratios = f"{ours.seconds / peer.seconds:.2f}", f"{ours.megabytes / peer.megabytes:.2f}"
            row(kind, f"{count:,}", f"`{program.name}`", describe(ours), describe(peer), *ratios)


ECHO = "out(I,C,W) :- item(I,C,W). #show out/3."


def by_nfn2dlp(rows: Rows) -> Rows:
    program = importlib.import_module("nfn2dlp").Program.from_text(ECHO)
    return list(next(program.ground({"item": rows}).solve())["out"])


def atoms_as_rows(control: clingo.Control) -> Rows:
    control.add("base", [], ECHO)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        atoms = (symbol.arguments for symbol in next(iter(models)).symbols(shown=True))
        return [(a.number, b.name, c.number) for a, b, c in atoms]


def by_clingo_s_symbols(rows: Rows) -> Rows:
    control = clingo.Control()
    with control.backend() as backend:
        for a, b, c in rows:
            atom = clingo.Function("item", [clingo.Number(a), clingo.Function(b), clingo.Number(c)])
            backend.add_rule([backend.add_atom(atom)])
    return atoms_as_rows(control)


def by_clingo_s_text(rows: Rows) -> Rows:
    control = clingo.Control()
    control.add("base", [], "".join(f"item({a},{b},{c})." for a, b, c in rows))
    return atoms_as_rows(control)


def by_clorm(rows: Rows) -> Rows:
    clorm = importlib.import_module("clorm")
    fields = [clorm.IntegerField, clorm.ConstantField, clorm.IntegerField]
    item, out = (type(name, (clorm.Predicate,), dict(zip("abc", fields, strict=True))) for name in ("Item", "Out"))
    control = importlib.import_module("clorm.clingo").Control(unifier=[out])
    control.add_facts([item(*values) for values in rows])
    control.add("base", [], ECHO)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return [(it.a, it.b, it.c) for it in next(iter(models)).facts(shown=True)]


def python() -> None:
    """100,000 tuples go in as facts, and as many atoms come back as tuples. The best of three."""
    rows = [(int(a), b, c) for a, b, c in items(100_000)]
    ways = {
        "nfn2dlp": by_nfn2dlp,
        "clingo, facts as symbols": by_clingo_s_symbols,
        "clingo, facts as text": by_clingo_s_text,
        "clorm": by_clorm,
    }
    table("Through", "Seconds", "Over ours")
    seconds = {}
    for name, way in ways.items():
        times = []
        for _ in range(3):
            start = perf_counter()
            found = way(rows)
            times.append(perf_counter() - start)
            assert sorted(found) == rows
        seconds[name] = min(times)
        row(name, f"{seconds[name]:.2f}", f"{seconds[name] / seconds['nfn2dlp']:.1f}")

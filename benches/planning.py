"""Programs with steps."""

import sys
from pathlib import Path

from common import CLINGO, NFN2DLP, NFNSOLVE, ROOT, folder_named_by, mean, scratch
from measure import describe, must_measure, row, table
from optimizer import output_of, seconds_to_answer

# Nothing is left to search for, so the time is that of grounding and of handing the rules over.
LAMPS = """#include <incmode>.
lamp(1..100). lit(1,0).
#program step(t).
{ press(L,t) } :- lamp(L).
lit(L,t) :- press(L,t).
lit(L,t) :- lit(L,t-1), not press(L,t).
#program check(t).
:- query(t), t < last.
#show.
"""


def robots() -> tuple[Path, Path]:
    folder = folder_named_by("NFN2DLP_WORKLOADS")
    return folder / "steps/robots.lp", output_of("facts.lp", [sys.executable, folder / "facts", "robots", "12"])


def plans() -> None:
    """The first plan. The ratios are ours over clingo's."""
    table("Problem", "nfnsolve", "clingo", "Time", "Memory")
    times, memories = [], []
    for files in [robots(), *((path,) for path in sorted((ROOT / "benches/plans").glob("*.lp")))]:
        ours, peer = must_measure([NFNSOLVE, "-n", "1", *files]), must_measure([CLINGO, "-q", *files])
        times.append(ours.seconds / peer.seconds)
        memories.append(ours.megabytes / peer.megabytes)
        row(files[0].stem, describe(ours), describe(peer), f"{times[-1]:.2f}", f"{memories[-1]:.2f}")
    row("Geometric mean", "", "", mean(times), mean(memories))


def steps() -> None:
    """Seconds for clingo on robots, and for nfnsolve on ever more steps."""
    source, facts = robots()
    ways = source, output_of("optimized.lp", [NFN2DLP, "-O", source]), source.with_suffix(".tuned.lp")
    table("As written", "-O", "Tuned twin")
    row(*(f"{seconds_to_answer(way, facts, limit=30):.2f}" for way in ways))
    table("Steps", "nfnsolve", "clingo")
    for last in (100, 1000):
        lamps = scratch("lamps.lp", f"#const last={last}.\n{LAMPS}")
        row(f"{last:,}", *(describe(must_measure([solver, "-n", "1", lamps])) for solver in (NFNSOLVE, CLINGO)))

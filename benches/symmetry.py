"""The time to an answer with and without `--break-symmetry`."""

import sys

from common import NFN2DLP, folder_named_by, mean, public_runs
from measure import row, table
from optimizer import output_of, seconds_to_answer

LIMIT = 10
PUBLIC_LIMIT = 3
SIZES = {"colours": 35, "vans": 14, "desks": 21}


def symmetry() -> None:
    """Seconds for clingo, and on public programs the time under --break-symmetry over that under --closed."""
    folder = folder_named_by("NFN2DLP_WORKLOADS")
    table("Workload", "Size", "As written", "--break-symmetry", "With the twin's order")
    for name, size in SIZES.items():
        source = folder / "symmetric" / f"{name}.lp"
        facts = output_of("facts.lp", [sys.executable, folder / "facts", name, str(size), "7"])
        ordered = output_of("ordered.lp", [NFN2DLP, "--break-symmetry", source])
        ways = [source], [ordered], [source, source.with_suffix(".order.lp")]
        times = [seconds_to_answer(*way, facts, limit=LIMIT) for way in ways]
        row(name, size, *(f"over {LIMIT}" if time == LIMIT else f"{time:.2f}" for time in times))

    ratios = {}
    for name, arguments in public_runs():
        ordered = output_of("ordered.lp", [NFN2DLP, "--break-symmetry", *arguments])
        if "aux_tied" in ordered.read_text():
            closed = output_of("closed.lp", [NFN2DLP, "--closed", *arguments])
            before, after = (seconds_to_answer(way, limit=PUBLIC_LIMIT) for way in (closed, ordered))
            ratios[name] = after / before
            print(f"{name}: {before:.2f} to {after:.2f}", file=sys.stderr)
    values = list(ratios.values())
    table("Public runs that change", "Geometric mean", "Best", "Worst", "Twice as fast", "Twice as slow")
    counts = sum(ratio <= 0.5 for ratio in values), sum(ratio >= 2 for ratio in values)
    row(len(values), mean(values), f"{min(values):.2f}", f"{max(values):.2f}", *counts)

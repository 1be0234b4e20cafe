"""The time to an answer under `--closed` and after `tune`, beside the other ways. Some of it needs the Python package ngo."""

import shlex
import subprocess
import sys
from pathlib import Path

from common import CLINGO, NFN2DLP, ROOT, folder_named_by, mean, scratch
from measure import row, table
from optimizer import output_of, seconds_to_answer

LIMIT = 10
SIZES = {
    "loads": 40,
    "shop": 6,
    "masts": 50,
    "roster": 60,
    "tiles": 20,
    "circuit": 300,
    "halves": 50,
    "lines": 11,
    "feuds": 60,
    "tags": 1500,
}


def tuned(source: Path, facts: Path) -> list[str | Path]:
    """The arguments that `tune` gives for clingo."""
    output = scratch("tuned.lp")
    flags: list[str | Path] = ["--closed", "--clingo", CLINGO, "--time-limit", "3", "--seeds", "2", "-o", output]
    subprocess.run([NFN2DLP, "tune", source, "--on", facts, *flags], check=False, capture_output=True)
    command = output.read_text().splitlines()[0].partition("Run it as: ")[2]
    return [*shlex.split(command)[1:-1]]


def closed() -> None:
    """Seconds to the first or best answer set in clingo. Only `tune` sees facts: those of another seed."""
    folder = folder_named_by("NFN2DLP_WORKLOADS")
    table("Workload", "Size", "As written", "ngo", "-O", "--closed", "tune", "Tuned twin")
    for name, size in SIZES.items():
        source = folder / "closed" / f"{name}.lp"
        facts = output_of("facts.lp", [sys.executable, folder / "facts", name, str(size)])
        other_facts = output_of("other.lp", [sys.executable, folder / "facts", name, str(size), "1"])
        ways: list[list[str | Path]] = [
            [source],
            [output_of("ngo.lp", [sys.executable, "-m", "ngo"], source.read_text())],
            [output_of("optimized.lp", [NFN2DLP, "-O", source])],
            [output_of("closed.lp", [NFN2DLP, "--closed", source])],
            tuned(source, other_facts),
            [source.with_suffix(".tuned.lp")],
        ]
        times = [seconds_to_answer(*way, facts, limit=LIMIT) for way in ways]
        row(name, f"{size:,}", *(f"over {LIMIT}" if time == LIMIT else f"{time:.2f}" for time in times))


def closed_unseen() -> None:
    """Encodings that were written without a look at the optimiser: the time as written over that under --closed. Higher is better."""
    table("Folder", "Encodings", "Geometric mean", "Best", "Worst", "Ten times or more", "Less than twice")
    for folder in ("benches/natural", "benches/across", "benches/blind"):
        ratios = []
        for facts in sorted((ROOT / folder).glob("*.facts.lp")):
            source = facts.with_name(facts.name.replace(".facts", ""))
            output = output_of("closed.lp", [NFN2DLP, "--closed", source])
            is_changed = "% -O:" in output.read_text()
            ratios.append(seconds_to_answer(source, facts) / seconds_to_answer(output, facts) if is_changed else 1.0)
            print(f"{source.stem}: {ratios[-1]:.2f}", file=sys.stderr)
        counts = sum(ratio >= 10 for ratio in ratios), sum(ratio < 2 for ratio in ratios)
        row(f"`{folder}`", len(ratios), mean(ratios), f"{max(ratios):.0f}", f"{min(ratios):.2f}", *counts)

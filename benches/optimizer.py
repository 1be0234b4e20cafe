"""`-O` beside the encodings as written, ngo and the tuned twins. Some of it needs the Python package ngo."""

import resource
import statistics
import subprocess
import sys
from pathlib import Path

from common import CLINGO, NFN2DLP, ROOT, folder_named_by, mean, public_runs, scratch
from measure import Command, measure, must_measure, row, table

GROUNDER: Command = [CLINGO, "--mode=gringo", "--warn=none"]
ANSWER_LIMIT = 5
# No run counts as quicker, so that the noise in starting clingo makes no large ratio.
QUICKEST = 0.02
# The listed size of each workload, and a larger one.
SIZES = {
    "queens": (60, 120),
    "racks": (36, 100),
    "exams": (40, 80),
    "rivals": (36, 60),
    "cycles": (40, 70),
    "jobs": (50, 100),
    "grid": (36, 100),
    "basket": (26, 2000),
    "sparse": (20_000, 50_000),
}


def output_of(name: str, command: Command, source: str = "") -> Path:
    return scratch(name, subprocess.run(command, check=True, input=source, capture_output=True, text=True).stdout)


def workload(name: str, size: int) -> tuple[Path, Path, Path, Path]:
    """The encoding as written, under -O and tuned, and the facts. Only a whole program shows those to the optimiser."""
    folder = folder_named_by("NFN2DLP_WORKLOADS")
    source = folder / "plain" / f"{name}.lp"
    facts = output_of("facts.lp", [sys.executable, folder / "facts", name, str(size)])
    whole: Command = ["--whole-program", facts] if name == "basket" else []
    optimized = output_of("optimized.lp", [NFN2DLP, "-O", source, *whole])
    return source, optimized, source.with_suffix(".tuned.lp"), facts


def grounded(*arguments: str | Path) -> tuple[int, float]:
    """The bytes of the rules and costs in aspif, and the seconds."""
    output = scratch("ground.aspif")
    seconds = must_measure([*GROUNDER, *arguments], output).seconds
    with output.open("rb") as lines:
        return sum(len(line) for line in lines if line[:2] in (b"1 ", b"2 ")), seconds


def optimizer() -> None:
    """Megabytes of ground rules in aspif / seconds to ground / seconds to the first or best answer set, in clingo."""
    table("Workload", "Size", "As written", "ngo", "-O", "Tuned")
    for name, (size, _) in SIZES.items():
        source, optimized, tuned, facts = workload(name, size)
        by_ngo = output_of("ngo.lp", [sys.executable, "-m", "ngo"], source.read_text())
        cells = []
        for encoding in (source, by_ngo, optimized, tuned):
            size_in_bytes, seconds = grounded(encoding, facts)
            solved = measure([CLINGO, "-q", "--warn=none", encoding, facts], limit=20)
            cells.append(f"{size_in_bytes / 2**20:.2f} / {seconds:.2f} / {f'{solved.seconds:.2f}' if solved else '-'}")
        row(name, f"{size:,}", *cells)


def twins() -> None:
    """-O over the tuned twin, in ground size and grounding time: at the listed size, and at a larger one."""
    table("Workload", "Size", "Time", "Larger instance", "Size", "Time")
    for name, sizes in SIZES.items():
        cells = []
        for size in sizes:
            _, optimized, tuned, facts = workload(name, size)
            pairs = zip(grounded(optimized, facts), grounded(tuned, facts), strict=True)
            cells += [f"{size:,}", *(f"{ours / theirs:.2f}" for ours, theirs in pairs)]
        row(name, *cells[1:])


def seconds_to_answer(*arguments: str | Path, limit: int = ANSWER_LIMIT) -> float:
    """CPU time, as the median over three seeds. A run that is cut off counts as its limit."""
    seconds: list[float] = []
    for seed in (1, 2, 3):
        flags = ["-q", "--warn=none", f"--seed={seed}", "--rand-freq=0.001"]
        before = cpu_seconds_of_children()
        subprocess.run(["prlimit", f"--cpu={limit}", CLINGO, *flags, *arguments], check=False, capture_output=True)
        used = cpu_seconds_of_children() - before
        seconds.append(limit if used > 0.98 * limit else max(used, QUICKEST))
        if seconds == [limit, limit]:
            break
    return statistics.median(seconds)


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def natural() -> None:
    """Encodings that were written without a look at the optimiser: as written over -O, which does not see the facts. Higher is better."""
    ratios: dict[str, list[float]] = {"Ground size": [], "Grounding time": [], "Time to an answer": []}
    for facts in sorted((ROOT / "benches/natural").glob("*.facts.lp")):
        source = facts.with_name(facts.name.replace(".facts", ""))
        optimized = output_of("optimized.lp", [NFN2DLP, "-O", source])
        if "% -O:" not in optimized.read_text():
            for own in ratios.values():
                own.append(1.0)
            continue
        before, after = ((*grounded(file, facts), seconds_to_answer(file, facts)) for file in (source, optimized))
        for own, old, new in zip(ratios.values(), before, after, strict=True):
            own.append(old / new)
    table("Measure", "Encodings", "Geometric mean", "Best", "Worst")
    for name, own in ratios.items():
        row(name, len(own), mean(own), f"{max(own):.2f}", f"{min(own):.2f}")


def optimized_wild() -> None:
    """Public programs with their facts: under -O over as written, on the runs that it changes."""
    sizes, times = [], []
    for _, arguments in public_runs():
        optimized = output_of("optimized.lp", [NFN2DLP, "-O", *arguments])
        if "% -O:" in optimized.read_text():
            (new_size, new_time), (old_size, old_time) = grounded(optimized), grounded(*arguments)
            sizes.append(max(new_size, 1) / max(old_size, 1))
            times.append(new_time / old_time)
    table("Measure", "Runs", "Geometric mean", "Best", "Worst")
    for name, ratios in (("Ground size", sizes), ("Grounding time", times)):
        row(name, len(ratios), mean(ratios), f"{min(ratios):.2f}", f"{max(ratios):.2f}")
    spack = folder_named_by("NFN2DLP_CORPORA") / "wild/spack/concretize.lp"
    print(f"\nSpack's concretize.lp is optimised in {must_measure([NFN2DLP, '-O', spack]).seconds:.2f} s.")

"""verification.py NFN2DLP [FLAG ...]: whether `verify` finds small changes to encodings without their facts.

It fails if fewer than 95 in 100 are found, if clingo does not confirm a difference, or if a program differs from itself.
"""

import json
import re
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import clingo
from changes import Subject, changes, disguised, public_programs, puzzles, workloads
from common import NFN2DLP, SCRATCH, scratch
from differences import differ
from measure import Command, row, table

# How many changes each encoding of a group gets.
CHANGES = {"workloads": 4, "public encodings": 6, "public puzzles": 1}
SEED = 0
PEER_SECONDS = 10


@dataclass
class Trial:
    group: str
    source: Subject
    changed: Subject
    # None if the change was not found.
    seconds: float | None


def subjects() -> list[tuple[str, Subject]]:
    groups = [list(workloads()), list(public_programs()), list(puzzles())[::3]]
    return [(name, subject) for name, group in zip(CHANGES, groups, strict=True) for subject in group]


def files_of(source: Subject, other: Subject) -> tuple[Path, Path]:
    return scratch("source.lp", source.text()), scratch("other.lp", other.text())


def verify(program: Command, source: Subject, other: Subject) -> tuple[dict[str, Any], float]:
    first, second = files_of(source, other)
    start = perf_counter()
    command = [program[0], "verify", first, "--closed", "--against", second, "--format", "json", *program[1:]]
    run = subprocess.run(command, check=False, capture_output=True, text=True)
    if run.returncode not in (0, 1, 3):
        sys.exit(f"verify failed on {source.name}:\n{run.stderr}")
    return json.loads(run.stdout or '{"verdict": "unknown"}'), perf_counter() - start


def is_confirmed(report: dict[str, Any], source: Subject, other: Subject) -> bool:
    facts = "".join(f"{fact}.\n" for fact in report["facts"])
    lines = [line for line in report["only_in_source"] + report["only_in_other"] if line.startswith("{")]
    hints = [frozenset(clingo.parse_term(f"set({line[1 : line.rindex('}')]})").arguments) for line in lines[:10]]
    return differ(source.text() + facts, other.text() + facts, hints)


def trials(program: Command) -> list[Trial]:
    done = []
    for group, source in subjects():
        for change, changed in changes(source, CHANGES[group], SEED):
            report, seconds = verify(program, source, changed)
            is_found = report["verdict"] == "different"
            if is_found and not is_confirmed(report, source, changed):
                sys.exit(f"clingo does not confirm {source.name}: {change}\n{report}")
            if not is_found:
                print(f"missed in {source.name}: {change}", file=sys.stderr)
            done.append(Trial(group, source, changed, seconds if is_found else None))
    return done


def found(seconds: list[float | None]) -> str:
    times = [it for it in seconds if it is not None]
    return f"{len(times)}, {statistics.median(times):.2f} s" if times else "0"


def user_guide(source: Subject) -> str:
    """The peer must be told the inputs and the outputs."""
    control = clingo.Control(["--warn=none"])
    control.add(source.facts)
    control.ground([("base", [])])
    inputs = {f"{name}/{arity}" for name, arity, _ in control.symbolic_atoms.signatures}
    outputs = set(re.findall(r"^#show (\w+/\d+)\.$", source.text(), re.MULTILINE)) - inputs
    return "".join([f"input: {it}.\n" for it in sorted(inputs)] + [f"output: {it}.\n" for it in sorted(outputs)])


def without(subject: Subject, *directives: str) -> Subject:
    return Subject(subject.name, [it for it in subject.statements if not it.startswith(directives)], subject.facts)


def with_peer(trial: Trial) -> float | None | str:
    """The seconds to a counterexample, None if it finds none in time, or its complaint."""
    # It reads both sides as one program, in which a constant may be defined only once.
    sides = [without(trial.source, "#show"), without(trial.changed, "#show", "#const")]
    command: Command = [sys.executable, "-m", "anthem_cx", *files_of(*sides), scratch("a.ug", user_guide(trial.source))]
    start = perf_counter()
    try:
        run = subprocess.run(command, check=False, capture_output=True, text=True, timeout=PEER_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    if "Found a counterexample" in run.stdout:
        return perf_counter() - start
    return run.stderr if run.returncode else None


def verification() -> None:
    """How many changes each tool finds without the facts, and the median time for those."""
    done = trials([NFN2DLP])
    table("Encodings", "Changes", "verify finds", "anthem-cx runs on", "Of those, it finds", "Of those, verify finds")
    for group in CHANGES:
        own = [trial for trial in done if trial.group == group]
        both = [(trial.seconds, peer) for trial in own if not isinstance(peer := with_peer(trial), str)]
        peers, ours = [peer for _, peer in both], [seconds for seconds, _ in both]
        row(group, len(own), found([trial.seconds for trial in own]), len(both), found(peers), found(ours))


def main() -> None:
    program: Command = [*sys.argv[1:]]
    seconds = [trial.seconds for trial in trials(program)]
    print(f"of {len(seconds)} changes, found {found(seconds)}")
    if len(seconds) < 100 or seconds.count(None) > 0.05 * len(seconds):
        sys.exit("too few changes were found")
    for _, source in subjects():
        report, _ = verify([program[0], "--time-limit", "1"], source, disguised(source))
        if report["verdict"] == "different":
            sys.exit(f"{source.name} differs from itself:\n{report}")


if __name__ == "__main__":
    try:
        main()
    finally:
        shutil.rmtree(SCRATCH)

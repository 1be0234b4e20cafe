"""Small changes to encodings, each of which clingo shows to matter on the encoding's own facts."""

import random
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from clingo import ast
from common import folder_named_by, public_runs
from differences import differ

# With sizes at which clingo can list many of the answer sets.
WORKLOADS = {
    "plain": "basket=6 cycles=6 exams=5 grid=4 jobs=4 queens=5 racks=5 rivals=5 sparse=12",
    "closed": "circuit=7 feuds=4 halves=10 lines=2 loads=8 masts=4 roster=4 shop=2 tags=3 tiles=3",
    "symmetric": "colours=5 desks=5 vans=5",
}
# The smallest satisfiable run of each public encoding that has its facts in a file of their own.
PUBLIC_INSTANCES = ("x2_y2_n4_r2_s2_ps1_pr2_u4_o2_N1.lp", "toy.lp", "histogram.lp")

STRING = r'"(?:[^"\\]|\\.)*"'
OTHER_RELATION = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "=": "!=", "!=": "<"}
EDITS: dict[str, Callable[[str], str]] = {
    r"(?<= )(?:[<>]=?|!?=)(?= )": OTHER_RELATION.__getitem__,
    r"\b\d+\b": lambda number: str(int(number) + 1),
    r"\bnot ": lambda _: "",
    r"(?<=[\w)])[+-](?=[\w(])": {"+": "-", "-": "+"}.__getitem__,
    r"; (?:not )?[a-z]\w*\([^;:{}]*\)(?=;|\.)": lambda _: "",
}


@dataclass
class Subject:
    name: str
    statements: list[str]
    facts: str

    def text(self) -> str:
        return "\n".join(self.statements) + "\n"


def parsed(files: list[str]) -> list[ast.AST]:
    trees: list[ast.AST] = []
    ast.parse_files(files, trees.append, logger=lambda _code, _message: None)
    return [tree for tree in trees if tree.ast_type not in (ast.ASTType.Comment, ast.ASTType.Program)]


def statements_of(files: list[str]) -> list[str]:
    return [str(tree) for tree in parsed(files)]


def workloads() -> Iterator[Subject]:
    folder = folder_named_by("NFN2DLP_WORKLOADS")
    for group, sizes in WORKLOADS.items():
        for name, size in (entry.split("=") for entry in sizes.split()):
            facts = subprocess.check_output([sys.executable, folder / "facts", name, size], text=True)
            yield Subject(name, statements_of([str(folder / group / f"{name}.lp")]), facts)


def public_programs() -> Iterator[Subject]:
    for name, arguments in public_runs("SAT"):
        files = [argument for argument in arguments if argument.endswith(".lp")]
        if len(files) > 1 and files[-1].endswith(PUBLIC_INSTANCES):
            constants = [f"#const {argument}. [override]" for argument in arguments if "=" in argument]
            title = " ".join(name.split()[:2])
            yield Subject(title, constants + statements_of(files[:-1]), "\n".join(statements_of(files[-1:])))


def puzzles() -> Iterator[Subject]:
    """Public programs in one file, without the predicates for which they have only facts."""
    for name, arguments in public_runs("SAT"):
        if len(arguments) > 1:
            continue
        statements = statements_of(arguments)
        is_fact = {it: bool(re.fullmatch(r"[a-z]\w*\([^:|{]*\)\.", it)) and "); " not in it for it in statements}
        heads = " ".join(it.split(":-")[0] for it in statements if not is_fact[it] and not it.startswith(("#", ":~")))
        derived = set(re.findall(r"\w+", re.sub(r": [^;}]*", "", heads)))
        facts = [it for it in statements if is_fact[it] and it.split("(")[0] not in derived]
        if facts:
            yield Subject(name, [it for it in statements if it not in facts], "\n".join(facts))


def edits_of(statement: str) -> list[str]:
    """The statement deleted, and with each small edit outside its strings."""
    masked = re.sub(STRING, lambda string: '"' * len(string[0]), statement)
    edited = [""]
    for pattern, replace in EDITS.items():
        for found in re.finditer(pattern, masked):
            edited.append(statement[: found.start()] + replace(found[0]) + statement[found.end() :])
    return edited


def changes(subject: Subject, count: int, seed: int) -> Iterator[tuple[str, Subject]]:
    """Up to `count` changed programs, each after its change in words."""
    rules = [(place, rule) for place, rule in enumerate(subject.statements) if ":-" in rule or ":~" in rule]
    edits = [(place, edited) for place, rule in rules for edited in edits_of(rule)]
    random.Random(f"{seed} {subject.name}").shuffle(edits)
    for place, edited in edits[: 8 * count]:
        statements = [*subject.statements[:place], edited, *subject.statements[place + 1 :]]
        changed = Subject(subject.name, statements, subject.facts)
        try:
            matters = differ(subject.text() + subject.facts, changed.text() + subject.facts)
        except RuntimeError:
            continue
        if matters:
            yield f"{subject.statements[place]} -> {edited or 'deleted'}", changed
            count -= 1
        if count == 0:
            return


def disguised(subject: Subject) -> Subject:
    """The same rules in another order, with other names for their variables."""

    def renamed(word: re.Match[str]) -> str:
        return word[0] if word[0].startswith('"') else f"V{word[0][::-1]}"

    statements = [re.sub(STRING + r"|\b[A-Z]\w*", renamed, statement) for statement in subject.statements]
    random.Random(0).shuffle(statements)
    return Subject(subject.name, statements, subject.facts)

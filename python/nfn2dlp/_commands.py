"""The commands of `nfn2dlp`. Each takes a `Program`, or a text in a `dialect`."""

import json
from collections.abc import Mapping, Sequence
from typing import Unpack

from . import _native
from ._program import Dialect, Facts, Options, Program, Settings, Target, input_of, with_data
from ._reports import Comparison, Diagnostic, Explanation
from ._values import Value


def translate(
    source: str | Program,
    dialect: Dialect = "nfn",
    *,
    to: Target = "portable",
    facts: Facts | None = None,
    constants: Mapping[str, Value] | None = None,
    horizon: int | None = None,
    query: str | None = None,
    time_limit: float | None = None,
    **options: Unpack[Options],
) -> str:
    """The plain safe program for a solver, as `Program.translate` gives it."""
    program = source if isinstance(source, Program) else Program.from_text(source, dialect)
    return program.translate(
        to=to, facts=facts, constants=constants, horizon=horizon, query=query, time_limit=time_limit, **options
    )


def check(
    source: str | Program,
    dialect: Dialect = "nfn",
    *,
    facts: Facts | None = None,
    warn: Sequence[str] = (),
    deny: Sequence[str] = (),
    allow: Sequence[str] = (),
) -> list[Diagnostic]:
    """The errors and the lints' findings, in the order of their places. Nothing is grounded."""
    return with_data(input_of(source, dialect), facts, None, None).check(warn, deny, allow)


def format(source: str, dialect: Dialect = "nfn") -> str:
    """The text in the default style. Only white space changes."""
    return _native.format(source, dialect)


def verify(
    source: str | Program,
    against: str | Program | None = None,
    *,
    dialect: Dialect = "nfn",
    instance: Facts | None = None,
    constants: Mapping[str, Value] | None = None,
    horizon: int | None = None,
    scope: int | None = None,
    time_limit: float | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Seeks facts on which the source differs from its translation, or from the program `against`.

    With `closed`, two encodings are compared on what they show. Both sides get the facts of `instance` too.
    """
    own = with_data(input_of(source, dialect), None, constants, horizon)
    other = None if against is None else with_data(input_of(against, dialect, "<against>"), None, constants, horizon)
    facts = None if instance is None else with_data(input_of("", dialect, "<instance>"), instance, None, None)
    text, report = own.verify(other, facts, Settings(**options), scope, time_limit)
    details = json.loads(report)
    return Comparison(details["verdict"], details["facts"], text, details)


def why(
    source: str | Program,
    atom: str | None = None,
    *,
    dialect: Dialect = "nfn",
    facts: Facts | None = None,
    constants: Mapping[str, Value] | None = None,
    horizon: int | None = None,
    time_limit: float | None = None,
) -> Explanation:
    """Why there is no answer set, or why the atom is true or false."""
    text, report = with_data(input_of(source, dialect), facts, constants, horizon).why(atom, time_limit)
    return Explanation(text, json.loads(report))

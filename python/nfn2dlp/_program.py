"""A program, and the data and options that its calls take."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias, TypedDict, Unpack

from . import _native
from ._reports import warn_of
from ._solver import Solver
from ._values import Value

Dialect: TypeAlias = Literal["nfn", "clingo", "dlv"]
Target: TypeAlias = Literal["portable", "clingo", "dlv", "dlv2"]
Facts: TypeAlias = Mapping[str, Iterable[object]]


class Options(TypedDict, total=False):
    """Each is named after its flag. `optimize` is `-O`, and `inputs` are those of `--input`."""

    strategy: Literal["auto", "rewrite", "distribute", "labels"]
    magic: Literal["auto", "fr", "adorned", "off"]
    optimize: bool
    closed: bool
    whole_program: bool
    break_symmetry: bool
    inputs: Sequence[str]


@dataclass(frozen=True)
class Settings:
    to: str = "portable"
    strategy: str = "auto"
    magic: str = "auto"
    optimize: bool = False
    closed: bool = False
    whole_program: bool = False
    break_symmetry: bool = False
    inputs: Sequence[str] = ()


class Control(Protocol):
    """What is needed of a `clingo.Control`."""

    def add(self, name: str, parameters: Sequence[str], program: str, /) -> None: ...


class Program:
    """Rules without syntax errors. It never changes, so threads may share it.

    Its calls take `facts`, the rows of each predicate; `constants`, as `-c` does; and a `horizon` for steps. A row is
    a sequence of values, or one value. A text is read like a table's cell, unless it is a `String`.
    """

    def __init__(self, source: _native.Input) -> None:
        source.read()
        self._input = source

    @classmethod
    def from_text(cls, source: str, dialect: Dialect = "nfn", *, name: str = "<input>") -> "Program":
        """`name` stands in messages."""
        return cls(_native.Input.from_text(name, source, dialect))

    @classmethod
    def from_files(
        cls,
        path: str | os.PathLike[str],
        *more: str | os.PathLike[str],
        dialect: Dialect | None = None,
        header: bool = True,
    ) -> "Program":
        """Reads programs, tables and JSON files as the command line does. `header=False` is `--no-header`."""
        return cls(_native.Input.from_files([path, *more], dialect, header))

    def translate(
        self,
        *,
        to: Target = "portable",
        facts: Facts | None = None,
        constants: Mapping[str, Value] | None = None,
        horizon: int | None = None,
        query: str | None = None,
        time_limit: float | None = None,
        **options: Unpack[Options],
    ) -> str:
        """The plain safe program for that solver, with the facts."""
        source = with_data(self._input, facts, constants, horizon)
        if query is not None:
            source = source.with_query(query)
        text, warnings = source.translate(Settings(to, **options), time_limit)
        warn_of(warnings)
        return text

    def load_into(
        self,
        control: Control,
        *,
        facts: Facts | None = None,
        constants: Mapping[str, Value] | None = None,
        horizon: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        """Adds the translation to a `clingo.Control`. Its parts stay, and `#show` hides the generated atoms."""
        text = self.translate(to="clingo", facts=facts, constants=constants, horizon=horizon, **options)
        control.add("base", [], text)

    def ground(
        self,
        facts: Facts | None = None,
        *,
        constants: Mapping[str, Value] | None = None,
        horizon: int | None = None,
        optimize: bool = False,
        max_atoms: int | None = None,
        time_limit: float | None = None,
    ) -> Solver:
        """Grounds the program once, for the built-in solver."""
        source = with_data(self._input, facts, constants, horizon)
        solver, warnings = source.ground(Settings(optimize=optimize), max_atoms, time_limit)
        warn_of(warnings)
        return Solver(solver)


def input_of(source: str | Program, dialect: Dialect, name: str = "<input>") -> _native.Input:
    return source._input if isinstance(source, Program) else _native.Input.from_text(name, source, dialect)


def with_data(
    source: _native.Input, facts: Facts | None, constants: Mapping[str, Value] | None, horizon: int | None
) -> _native.Input:
    for predicate, rows in (facts or {}).items():
        source = source.with_facts(predicate, rows)
    for name, value in (constants or {}).items():
        source = source.with_constant(name, value)
    return source if horizon is None else source.with_horizon(horizon)

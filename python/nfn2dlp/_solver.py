"""A ground program, and its answers."""

import time
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from . import _native
from ._reports import TimeLimitError
from ._values import Function

Assumptions: TypeAlias = Mapping[str, bool | None] | Mapping[Function, bool | None]


class Answer:
    """The shown atoms of an answer set.

    `answer["at"]` or `answer["at/3"]` gives a predicate's rows, sorted as clingo sorts terms, or `[]` if it has none.
    Iteration and `in` go by the atoms' texts.
    """

    def __init__(self, atoms: _native.Answer, is_optimal: bool) -> None:
        self._atoms = atoms
        self.costs: list[int] = atoms.costs()
        """One for each level, the highest first."""
        self.is_optimal = is_optimal
        """False if a cheaper answer set may exist."""

    @cached_property
    def _tables(self) -> list[tuple[str, int, list[tuple[Any, ...]]]]:
        return self._atoms.tables()

    def __getitem__(self, predicate: str) -> list[tuple[Any, ...]]:
        return [row for name, arity, rows in self._tables if predicate in (name, f"{name}/{arity}") for row in rows]

    def __iter__(self) -> Iterator[str]:
        return iter(self._atoms.atoms())

    def __repr__(self) -> str:
        return "{" + ", ".join(self) + "}"


class Solver:
    """A program that is ground once and solved many times, also from several threads. `Program.ground` makes one."""

    def __init__(self, solver: _native.Solver) -> None:
        self._solver = solver

    def solve(
        self,
        *,
        assume: Assumptions | None = None,
        limit: int | None = None,
        time_limit: float | None = None,
        any_cost: bool = False,
    ) -> Iterator[Answer]:
        """The answer sets, each searched for when it is asked for. With costs they are the optimal ones.

        `assume` says which atoms must hold or must not, for this call alone. It sets an `#external` atom, and `None`
        leaves one free. `limit` is the most answers, where `None` and 0 mean all. `any_cost` lists those that are not
        optimal too.

        After `time_limit` seconds of search, the best answer so far comes with `is_optimal` false, if there is one.
        To ask for more raises `TimeLimitError`.
        """
        if limit is not None and limit < 0:
            raise ValueError("limit cannot be negative")
        clock = _Clock(time_limit)
        with clock:
            search = self._solver.search(_pairs(assume), any_cost, time_limit)
        return _answers(search, limit or None, clock, any_cost)

    def brave(self, *, assume: Assumptions | None = None, time_limit: float | None = None) -> Answer | None:
        """The atoms of some of the answers that `solve` would give, or `None` if there is no answer."""
        atoms = self._solver.consequences(_pairs(assume), True, time_limit)
        return None if atoms is None else Answer(atoms, True)

    def cautious(self, *, assume: Assumptions | None = None, time_limit: float | None = None) -> Answer | None:
        """The atoms of all of the answers that `solve` would give, or `None` if there is no answer."""
        atoms = self._solver.consequences(_pairs(assume), False, time_limit)
        return None if atoms is None else Answer(atoms, True)


class _Clock:
    """It runs only inside `with`, so that the time between two answers is the caller's own."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds_left = seconds

    def __enter__(self) -> None:
        self._start = time.monotonic()

    def __exit__(self, *_: object) -> None:
        if self.seconds_left is not None:
            self.seconds_left = max(0.0, self.seconds_left - (time.monotonic() - self._start))


def _pairs(assume: Assumptions | None) -> list[tuple[str | Function, bool | None]]:
    return [] if assume is None else [*assume.items()]


def _answers(search: _native.Search, limit: int | None, clock: _Clock, any_cost: bool) -> Iterator[Answer]:
    count, is_complete = 0, True
    while count != limit:
        if not is_complete or (count > 0 and clock.seconds_left == 0):
            raise TimeLimitError("the time limit was reached")
        with clock:
            found = search.next(clock.seconds_left)
        if found is None:
            return
        atoms, is_complete = found
        count += 1
        yield Answer(atoms, is_complete and not (any_cost and atoms.costs()))

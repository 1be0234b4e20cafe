"""What the calls raise, warn of and report."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a note. `str` gives it as the command line prints it.

    `code` is the name of a lint or a kind of error. Lines and columns count from 1.
    """

    code: str
    severity: Literal["error", "warning", "note"]
    message: str
    file: str | None
    line: int | None
    column: int | None
    help: Sequence[str]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


class Error(Exception):
    """A fault of the program, of its data or of the call, or a limit that was reached."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        unplaced = Diagnostic("call", "error", message, None, None, None, [], message)
        self.diagnostics = list(diagnostics) or [unplaced]


class TimeLimitError(Error, TimeoutError):
    """The call's `time_limit` has passed."""


class ProgramWarning(UserWarning):
    """The answers may not be the ones that were meant, as when a value misses a join."""


@dataclass(frozen=True)
class Comparison:
    """What `verify` has found. `facts` show a difference, and `str` gives the whole report."""

    verdict: Literal["same", "different", "unknown"]
    facts: list[str]
    text: str = field(repr=False)
    details: dict[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Explanation:
    """What `why` has found. `str` gives it in words, and `details` as `--format json` does."""

    text: str
    details: dict[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return self.text


def warn_of(diagnostics: Sequence[Diagnostic]) -> None:
    """Notes are left out: they speak only of speed."""
    for diagnostic in diagnostics:
        if diagnostic.severity == "warning":
            warnings.warn(diagnostic.text, ProgramWarning, stacklevel=3)

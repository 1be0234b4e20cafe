"""The terms that Python has no value for."""

from dataclasses import dataclass
from typing import TypeAlias


class String(str):
    """A text that stays a quoted string, even if it spells a constant or a number."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Function:
    """The term `name(arguments)`. A `-` before the name negates it.

    `#inf`, `#sup` and the empty list `[]` have those names, and `[H|T]` has the name `[|]`.
    """

    name: str
    arguments: "tuple[Value, ...]" = ()


Value: TypeAlias = int | str | Function | tuple["Value", ...]

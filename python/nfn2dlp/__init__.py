"""Compiles, solves, checks and explains answer set programs.

>>> program = Program.from_text("1 { at(M,T) : slot(T) } 1 :- meeting(M).")
>>> solver = program.ground(facts={"meeting": ["a"], "slot": [1, 2]})
>>> [answer["at"] for answer in solver.solve(assume={"at(a,1)": False})]
[[('a', 2)]]
"""

from ._commands import check, format, translate, verify, why
from ._program import Program
from ._reports import Comparison, Diagnostic, Error, Explanation, ProgramWarning, TimeLimitError
from ._solver import Answer, Solver
from ._values import Function, String, Value

__all__ = [
    "Answer",
    "Comparison",
    "Diagnostic",
    "Error",
    "Explanation",
    "Function",
    "Program",
    "ProgramWarning",
    "Solver",
    "String",
    "TimeLimitError",
    "Value",
    "check",
    "format",
    "translate",
    "verify",
    "why",
]

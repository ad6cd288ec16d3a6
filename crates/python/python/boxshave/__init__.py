"""Finds every real solution of a nonlinear system, and proves what it finds.

>>> import boxshave
>>> boxshave.solve(["x**2 + y**2 == 25", "x*y == 12"]).verdict
'Exactly 4 solutions, each proved.'
"""

from ._draft import Quantifier
from ._expression import Expr, Formula, TraceError, Variable, call, variables
from ._model import Model, ModelWarning, exists, forall
from ._native import Interval, ModelError, SolveError
from ._result import Piece, Result
from ._search import Progress, propagate, resume, solve

__all__ = [
    "Expr",
    "Formula",
    "Interval",
    "Model",
    "ModelError",
    "ModelWarning",
    "Piece",
    "Progress",
    "Quantifier",
    "Result",
    "SolveError",
    "TraceError",
    "Variable",
    "call",
    "exists",
    "forall",
    "propagate",
    "resume",
    "solve",
    "variables",
]

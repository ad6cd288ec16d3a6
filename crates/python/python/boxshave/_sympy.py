"""Converts SymPy's trees. It is imported only once one is met."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from ._expression import PI, UNDEFINED, Expr, Formula, Node, TraceError, Variable, as_expr, call, choose
from ._native import ModelError
from ._ufuncs import UFUNCS, bessel, lambert

_ALIKE = (
    "sin cos tan cot sec csc asin acos atan atan2 sinh cosh tanh coth asinh acosh atanh exp log sign floor "
    "ceiling sinc erf erfc erfinv gamma digamma Abs Min Max"
)
# By the name of the class.
FUNCTIONS: dict[str, Callable[..., Node]] = {
    **{name: partial(call, name) for name in _ALIKE.split()},
    **{f"bessel{kind}": partial(bessel, kind) for kind in "jyik"},
    **{name: UFUNCS[name] for name in ("loggamma", "erfcinv")},
    "Add": partial(Expr, "+"),
    "Mul": partial(Expr, "*"),
    "Pow": partial(call, "pow"),
    "And": partial(Formula, "&"),
    "Or": partial(Formula, "|"),
    "Not": partial(Formula, "~"),
    "LambertW": lambert,
    "sech": lambda x: 1 / call("cosh", x),
    "csch": lambda x: 1 / call("sinh", x),
    "factorial": lambda x: call("gamma", x + 1),
    "lowergamma": lambda a, x: call("gamma", a) * call("gammainc", a, x),
}
ATOMS: dict[Any, Node] = {
    sympy.pi: PI,
    sympy.E: call("exp", 1),
    sympy.true: as_expr(0) <= 1,
    sympy.false: as_expr(1) <= 0,
}
# What `dynamicsymbols` are functions of.
TIME = sympy.Symbol("t")


class Converter:
    """Converts the trees of one model, and each shared subtree once."""

    def __init__(self) -> None:
        # By identity, since SymPy recurses to compare trees. Each tree is kept, so that its identity is.
        self._converted: dict[int, tuple[Any, Node]] = {}
        self._symbols: dict[str, Any] = {}

    def convert(self, root: Any) -> Node:
        """An `Expr` or a `Formula`."""
        work = [(root, *self._recipe(root))]
        while work:
            tree, make, operands = work[-1]
            if id(tree) in self._converted:
                work.pop()
            elif waiting := [it for it in operands if id(it) not in self._converted]:
                work += [(it, *self._recipe(it)) for it in waiting]
            else:
                self._converted[id(tree)] = tree, make(*(self._converted[id(it)][1] for it in operands))
        return self._converted[id(root)][1]

    def assumptions(self, quantified: Iterable[Any], warn: Callable[[str], None]) -> dict[str, list[Formula]]:
        """What each symbol was declared to be. SymPy has simplified by that, so it must hold."""
        found = {name: _facts(name, symbol, warn) for name, symbol in self._symbols.items()}
        for symbol in quantified:
            if (name := str(symbol)) not in found or self._symbols.get(name) != symbol:
                found[name] = found.get(name, []) + _facts(name, symbol, warn)
        return found

    def _recipe(self, tree: Any) -> tuple[Callable[..., Node], tuple[Any, ...]]:
        """A function that makes the node from some converted trees, and those trees."""
        name = type(tree).__name__
        if _is_unknown(tree):
            if self._symbols.setdefault(str(tree), tree) != tree:
                raise ModelError(f"two different symbols are named `{tree}`")
            return partial(Variable, str(tree)), ()
        if tree.is_Rational or tree.is_Float:
            exact = sympy.Rational(tree)
            return partial(
                as_expr, int(exact.p) if exact.q == 1 else Fraction(int(exact.p), int(exact.q))
            ), ()
        if tree is sympy.I:
            return partial(as_expr, 1j), ()
        if tree.is_Atom and tree in ATOMS:
            return lambda: ATOMS[tree], ()
        if tree.is_Relational:
            return partial(Formula, tree.rel_op), tree.args
        if isinstance(tree, sympy.Piecewise):
            pieces = tuple(it for piece in tree.args for it in piece.args)
            return _piecewise, pieces[:-1] if pieces[-1] is sympy.true else pieces
        if tree.is_Pow and tree.exp.is_Rational and abs(tree.exp) == sympy.S.Half:
            return lambda base: call("sqrt", base) if tree.exp > 0 else 1 / call("sqrt", base), (tree.base,)
        if name == "polygamma" and tree.args[0] == 0:
            return FUNCTIONS["digamma"], tree.args[1:]
        if name == "LambertW" and len(tree.args) == 2:
            return partial(_lambert, tree.args[1]), tree.args[:1]
        if name not in FUNCTIONS or isinstance(tree, AppliedUndef):
            raise ModelError(f"boxshave has no counterpart of SymPy's `{name}`, in `{_shown(tree)}`")
        if name.startswith("bessel") and tree.args[0].is_Integer:
            return partial(FUNCTIONS[name], int(tree.args[0])), tree.args[1:]
        return FUNCTIONS[name], tree.args


def _is_unknown(tree: Any) -> bool:
    """A coordinate `q(t)` is an unknown, and so is each of its derivatives."""
    if isinstance(tree, sympy.Derivative) and set(tree.variables) == {TIME}:
        return isinstance(tree.expr, AppliedUndef) and tree.expr.args == (TIME,)
    return isinstance(tree, sympy.Symbol | sympy.Indexed) or (
        isinstance(tree, AppliedUndef) and tree.args == (TIME,)
    )


def _facts(name: str, symbol: Any, warn: Callable[[str], None]) -> list[Formula]:
    if symbol.is_extended_real is False or symbol.is_finite is False:
        raise ModelError(f"boxshave solves over the reals, but `{name}` is declared not to be real")
    kinds = ["prime", "composite"] if symbol.is_integer else ["rational", "irrational", "algebraic"]
    if kind := next((it for it in kinds if getattr(symbol, f"is_{it}")), None):
        warn(f"boxshave cannot require `{name}` to be {kind}, so it may take other values too")
    x = Variable(name)
    is_whole, is_even = Formula("#integer", x), Formula("#integer", x / 2)
    facts = [
        (symbol.is_extended_negative is False or symbol.is_negative is False, x >= 0),
        (symbol.is_extended_positive is False or symbol.is_positive is False, x <= 0),
        (symbol.is_zero is False, x != 0),
        (symbol.is_integer, is_whole),
        (symbol.is_integer is False, ~is_whole),
        (symbol.is_even, is_even),
        (symbol.is_odd, Formula("#integer", (x + 1) / 2)),
    ]
    return [formula for is_so, formula in facts if is_so]


def _piecewise(*pieces: Node) -> Node:
    """Takes each value and its condition. A last value may have none."""
    value = pieces[-1] if len(pieces) % 2 else UNDEFINED
    for then, condition in reversed(list(zip(pieces[::2], pieces[1::2], strict=False))):
        value = choose(condition, then, value)
    return value


def _lambert(branch: Any, x: Node) -> Node:
    try:
        return lambert(x, branch)
    except TraceError as error:
        raise ModelError(str(error)) from None


def _shown(tree: Any) -> str:
    try:
        return f"{tree!s:.200}"
    except RecursionError:
        return f"{type(tree).__name__}(…)"

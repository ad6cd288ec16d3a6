"""Converts SymPy's trees. It is imported only once one is met."""

from fractions import Fraction
from typing import Any

import sympy

from ._expression import Expr, Formula, Variable, apply, as_expr, call, joined
from ._native import ModelError

_ALIKE = "sin cos tan cot sec csc asin acos atan atan2 sinh cosh tanh coth asinh acosh atanh exp log sign floor sinc"
FUNCTIONS = {name: name for name in (*_ALIKE.split(), "erf", "erfc", "gamma")} | {
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "ceiling": "ceil",
}
BESSEL = {"besselj": "j", "bessely": "y", "besseli": "i", "besselk": "k"}
RELATIONS = {
    "==": "equal",
    "!=": "not_equal",
    "<=": "less_equal",
    ">=": "greater_equal",
    "<": "less",
    ">": "greater",
}


class Converter:
    """Converts the trees of one model, and each shared subtree once."""

    def __init__(self) -> None:
        self._converted: dict[Any, Any] = {}
        self._symbols: dict[str, Any] = {}

    def convert(self, tree: Any) -> Any:
        """An `Expr` or a `Formula`."""
        if tree not in self._converted:
            self._converted[tree] = self._convert(tree)
        return self._converted[tree]

    def assumptions(self) -> dict[str, list[Formula]]:
        """What each symbol was declared to be. SymPy has simplified by that, so it must hold."""
        found = {}
        for name, symbol in self._symbols.items():
            x = Variable(name)
            facts = [
                (symbol.is_nonnegative, x >= 0),
                (symbol.is_nonpositive, x <= 0),
                (symbol.is_zero is False, x != 0),
                (symbol.is_integer, Formula("integer({})", x)),
                (symbol.is_even, Formula("integer({}/2)", x)),
                (symbol.is_odd, Formula("integer(({} + 1)/2)", x)),
            ]
            found[name] = [formula for is_so, formula in facts if is_so]
        return found

    def _convert(self, tree: Any) -> Any:
        if isinstance(tree, sympy.Symbol | sympy.Indexed):
            if self._symbols.setdefault(str(tree), tree) != tree:
                raise ModelError(f"two different symbols are named `{tree}`")
            return Variable(str(tree))
        if tree.is_Rational or tree.is_Float:
            exact = sympy.Rational(tree)
            return as_expr(Fraction(int(exact.p), int(exact.q)))
        constants = {sympy.pi: Expr("pi"), sympy.E: Expr("exp(1)")}
        truths = {sympy.true: Formula("0 <= 1"), sympy.false: Formula("1 <= 0")}
        if tree.is_Atom and tree in constants | truths:
            return (constants | truths)[tree]
        if tree is sympy.I:
            return as_expr(1j)
        if isinstance(tree, sympy.Piecewise):
            return self._piecewise(tree.args)
        return self._operation(tree)

    def _operation(self, tree: Any) -> Any:
        name = type(tree).__name__
        if tree.is_Pow and abs(tree.exp) == sympy.S.Half:
            root = call("sqrt", self.convert(tree.base))
            return root if tree.exp > 0 else 1 / root
        if name in BESSEL and tree.args[0] in (0, 1):
            return call(f"{BESSEL[name]}{tree.args[0]}", self.convert(tree.args[1]))
        is_known = name in (*FUNCTIONS, "Add", "Mul", "Pow", "And", "Or", "Not") or tree.is_Relational
        if not is_known or isinstance(tree, sympy.core.function.AppliedUndef):
            raise ModelError(f"boxshave has no counterpart of SymPy's `{name}`, in `{tree}`")
        operands = [self.convert(operand) for operand in tree.args]
        match name:
            case "Add" | "Mul":
                return Expr(f"({(' + ' if name == 'Add' else '*').join(['{}'] * len(operands))})", *operands)
            case "Pow":
                return apply("power", *operands)
            case "And" | "Or":
                return joined(name.lower(), operands)
            case "Not":
                return ~operands[0]
        return (
            apply(RELATIONS[tree.rel_op], *operands)
            if tree.is_Relational
            else call(FUNCTIONS[name], *operands)
        )

    def _piecewise(self, pieces: Any) -> Any:
        """`chi(a, b, c)` is `b` where `a <= 0`, and `c` elsewhere."""
        if not pieces:
            return Expr("sqrt(-1)")
        value, condition = self.convert(pieces[0].expr), pieces[0].cond
        if condition is sympy.true:
            return value
        if getattr(condition, "rel_op", "") not in ("<=", ">=", "<", ">"):
            raise ModelError(f"the condition of a piece must be one inequality, not `{condition}`")
        small, large, rest = (
            self.convert(condition.lts),
            self.convert(condition.gts),
            self._piecewise(pieces[1:]),
        )
        if "=" in condition.rel_op:
            return call("chi", small - large, value, rest)
        return call("chi", large - small, rest, value)

"""Expressions as text: for people, and for a constant that text equations use."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from ._expression import COMPARISONS, Expr, Linear, Node, Number, Variable
from ._native import ModelError

# Written out, an expression that shares its parts can be of any length.
LONGEST_SHOWN = 2000
LONGEST_CONSTANT = 1_000_000

LOGIC, SUM, PRODUCT, POWER, ATOM = range(5)
BINDINGS = dict.fromkeys((*COMPARISONS, "&", "|"), LOGIC) | {
    "+": SUM,
    "-": SUM,
    "#linear": SUM,
    "*": PRODUCT,
    "/": PRODUCT,
    "pow": POWER,
}


def shown(node: Node) -> str:
    """The text for people, which is cut if it is long."""
    text = _written(node, LONGEST_SHOWN, _short_name)
    return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN] + "…"


def exact_text(node: Node, spell: Callable[[Node], str | None]) -> str:
    """Text that reads back as the same value. `spell` may give the name of a variable or a function."""
    text = _written(node, LONGEST_CONSTANT, lambda it: spell(it) or _exact_name(it))
    if len(text) > LONGEST_CONSTANT:
        raise ModelError(f"a constant or a bound takes more than {LONGEST_CONSTANT} characters to write")
    return text


def _short_name(node: Node) -> str:
    if isinstance(node, Number):
        return node.value if isinstance(node.value, str) else repr(node.value).removesuffix(".0")
    return node.name if isinstance(node, Variable) else node.operation.removeprefix("#")


def _exact_name(node: Node) -> str:
    # The short digits of a float would mean the decimal.
    if (
        isinstance(node, Number)
        and isinstance(node.value, float)
        and Fraction(repr(node.value)) != node.value
    ):
        return str(Decimal(node.value))
    return _short_name(node)


def _written(root: Node, longest: int, name: Callable[[Node], str]) -> str:
    """Stops soon after `longest` characters."""
    texts: list[str] = []
    work: list[Node | str] = [root]
    while work and longest >= 0:
        piece = work.pop()
        if isinstance(piece, str):
            texts.append(piece)
            longest -= len(piece)
        else:
            work.extend(reversed(_pieces(piece, name)))
    return "".join(texts)


def _pieces(node: Node, name: Callable[[Node], str]) -> list[Node | str]:
    operation, operands = node.operation, node.operands
    if not operands:
        return [name(node)]
    if isinstance(node, Linear):
        return [
            Expr("+", *(Expr("*", Number(c), it) for c, it in zip(node.coefficients, operands, strict=True)))
        ]
    if operation == "#determinant":
        return ["(", operands[0], ")"]
    if operation in ("-", "~") and len(operands) == 1:
        return [operation, *_bracketed(operands[0], PRODUCT)]
    if operation not in BINDINGS:
        return [f"{name(node)}(", *[piece for it in operands for piece in (", ", it)][1:], ")"]
    binding = BINDINGS[operation]
    sign = "**" if binding == POWER else operation if binding == PRODUCT else f" {operation} "
    rest = [piece for it in operands[1:] for piece in (sign, *_bracketed(it, binding + 1))]
    return [*_bracketed(operands[0], binding if binding in (SUM, PRODUCT) else binding + 1), *rest]


def _bracketed(node: Node, least: int) -> list[Node | str]:
    binding = BINDINGS.get(node.operation, ATOM)
    if isinstance(node, Number):
        digits = str(node.value)
        binding = SUM if digits.startswith("-") else PRODUCT if "/" in digits else ATOM
    return [node] if binding >= least else ["(", node, ")"]

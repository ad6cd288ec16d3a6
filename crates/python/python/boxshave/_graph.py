"""Expressions as flat arrays, for the native module and for pickles."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ._expression import FORMULAS, Expr, Formula, Linear, Node, Number, Variable

FEWEST_FOLDED = 16


class Graph(NamedTuple):
    """Nodes, each after its operands. In turn, each takes what it needs from the last three lists."""

    operations: list[str]
    # How many operands each node has.
    counts: list[int]
    # The positions of earlier nodes.
    operands: list[int]
    # The value of a `#float`, and the coefficients of a `#linear`.
    floats: list[float]
    # The name of a `#variable`, and the digits of a `#number`.
    texts: list[str]

    def names(self) -> set[str]:
        """The names of the variables."""
        written = (operation for operation in self.operations if operation in ("#variable", "#number"))
        return {text for operation, text in zip(written, self.texts, strict=True) if operation == "#variable"}


def flatten(roots: Sequence[Node]) -> tuple[Graph, list[int]]:
    """The graph, and the position of each root. A shared node is there once."""
    graph = Graph([], [], [], [], [])
    # By the identity of a node. Leaves that are written alike have one position.
    positions: dict[int, int] = {}
    leaves: dict[tuple[str, float | str], int] = {}
    folded: set[int] = set()
    # A node, and once it has been looked at, what is written for it.
    work: list[tuple[Node, Node | None]] = [(root, None) for root in reversed(roots)]
    while work:
        source, node = work.pop()
        if id(source) in positions:
            continue
        node = _with_sum_folded(source, folded) if node is None else node
        if isinstance(node, Variable | Number):
            content = node.name if isinstance(node, Variable) else node.value
            positions[id(node)] = position = leaves.setdefault((node.operation, content), len(graph.counts))
            if position < len(graph.counts):
                continue
            if isinstance(content, str):
                graph.texts.append(content)
            else:
                graph.floats.append(content)
        elif waiting := [operand for operand in node.operands if id(operand) not in positions]:
            work += [(source, node), *((operand, None) for operand in reversed(waiting))]
            continue
        else:
            positions[id(source)] = len(graph.counts)
            graph.operands.extend(map(positions.__getitem__, map(id, node.operands)))
            if isinstance(node, Linear):
                graph.floats.extend(node.coefficients)
        graph.operations.append(node.operation)
        graph.counts.append(len(node.operands))
    return graph, [positions[id(root)] for root in roots]


def _with_sum_folded(node: Node, folded: set[int]) -> Node:
    """A long sum of multiples of variables, as NumPy's `dot` of objects builds it, becomes one node.

    Each addition is `folded` at most once, so partial sums that are shared cost no more than twice.
    """
    coefficients: list[float] = []
    operands: list[Node] = []
    rest = node
    while rest.operation == "+" and len(rest.operands) == 2 and id(rest) not in folded:
        earlier, term = rest.operands
        if term.operation != "*" or len(term.operands) != 2:
            break
        factor, variable = term.operands if term.operands[1].operation == "#variable" else term.operands[::-1]
        if not (
            isinstance(factor, Number) and isinstance(factor.value, float) and isinstance(variable, Variable)
        ):
            break
        folded.add(id(rest))
        coefficients.append(factor.value)
        operands.append(variable)
        rest = earlier
    if len(operands) < FEWEST_FOLDED:
        return node
    return Linear([1.0, *reversed(coefficients)], (rest, *reversed(operands)))


def last_node(graph: Graph) -> Node:
    """Undoes `flatten` of one root."""
    nodes: list[Node] = []
    positions, floats, texts = iter(graph.operands), iter(graph.floats), iter(graph.texts)
    for operation, count in zip(graph.operations, graph.counts, strict=True):
        operands = tuple(nodes[position] for position in islice(positions, count))
        if operation == "#variable":
            nodes.append(Variable(next(texts)))
        elif operation in ("#float", "#number"):
            nodes.append(Number(next(floats) if operation == "#float" else next(texts)))
        elif operation == "#linear":
            nodes.append(Linear(list(islice(floats, count)), operands))
        else:
            nodes.append((Formula if operation in FORMULAS else Expr)(operation, *operands))
    return nodes[-1]

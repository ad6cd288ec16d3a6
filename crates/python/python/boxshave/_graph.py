"""Expressions as flat arrays, for the native module and for pickles."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ._expression import FORMULAS, Expr, Formula, Linear, Node, Number, Variable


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
    work = list(reversed(roots))
    while work:
        node = work.pop()
        if id(node) in positions:
            continue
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
            work += [node, *reversed(waiting)]
            continue
        else:
            positions[id(node)] = len(graph.counts)
            graph.operands.extend(map(positions.__getitem__, map(id, node.operands)))
            if isinstance(node, Linear):
                graph.floats.extend(node.coefficients)
        graph.operations.append(node.operation)
        graph.counts.append(len(node.operands))
    return graph, [positions[id(root)] for root in roots]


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

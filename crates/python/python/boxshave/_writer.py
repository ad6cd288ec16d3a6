"""Turns expressions into text, with an alias for each part that is shared or deep."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from ._expression import Expr, Node, Variable

# The reader allows 256 levels, and its speed does not depend on them.
DEEPEST = 40


class Writer:
    """Writes expressions for one model."""

    def __init__(self, spelling: Callable[[str], str]) -> None:
        self._spelling = spelling
        self.aliases: list[str] = []

    def texts(self, roots: Sequence[Node]) -> list[str]:
        """The text of each root, in time linear in the number of distinct nodes."""
        nodes = list(_operands_first(roots))
        uses = Counter(id(operand) for node in nodes for operand in node.operands)
        written: dict[int, tuple[str, int]] = {}
        for node in nodes:
            operands = [written[id(operand)] for operand in node.operands]
            depth = max((depth + 1 for _, depth in operands), default=0)
            if isinstance(node, Variable):
                text = self._spelling(node.name)
            else:
                text = node.template.format(*(text for text, _ in operands))
            if isinstance(node, Expr) and operands and (uses[id(node)] > 1 or depth > DEEPEST):
                name = f"_part{len(self.aliases) + 1}_"
                self.aliases.append(f"{name} = {text}")
                text, depth = name, 0
            written[id(node)] = (text, depth)
        return [written[id(root)][0] for root in roots]


def _operands_first(roots: Sequence[Node]) -> Iterator[Node]:
    seen: set[int] = set()
    work = [(root, False) for root in reversed(roots)]
    while work:
        node, is_ready = work.pop()
        if is_ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            work.append((node, True))
            work.extend((operand, False) for operand in reversed(node.operands))

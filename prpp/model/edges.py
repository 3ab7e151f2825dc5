"""A bare list of edges, with no geometry."""

import unicodedata
from dataclasses import dataclass

from prpp.model.arrays import Bools, Floats, Ints, freeze


def node_key(name: str) -> str:
    """What all spellings of a name share that look the same, such as é as one letter or two."""
    return unicodedata.normalize("NFC", name)


@dataclass(frozen=True, eq=False, kw_only=True)
class EdgeList:
    """One entry per data row of the file."""

    title: str
    nodes: tuple[str, ...]  # as the file first spells them; u and v are positions in it
    rows: tuple[int, ...]  # as an editor numbers them, for messages
    u: Ints
    v: Ints
    cost: Floats
    frequency: Ints
    oneway: Bools
    demand: Floats | None
    patterns: tuple[tuple[int, ...], ...]  # masks of the days open to it; none if equally spaced
    notes: tuple[str, ...] = ()  # guesses that the user should see

    def __post_init__(self) -> None:
        freeze(self)

    def node(self, name: str) -> int | None:
        """The position of a node in any of its spellings."""
        key = node_key(name)
        return next((at for at, node in enumerate(self.nodes) if node_key(node) == key), None)

    def label(self, edge: int) -> str:
        """An edge as messages name it."""
        return f"Row {self.rows[edge]} ({self.nodes[self.u[edge]]} to {self.nodes[self.v[edge]]})"

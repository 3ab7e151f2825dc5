"""Junctions, named after the streets that meet there."""

from prpp.model.town.network import Network
from prpp.model.words import UNNAMED

DEAD_END = "dead end"
_MOST_BLOCKS_AWAY = 4


class Junctions:
    """The streets at each junction; a loop counts twice."""

    def __init__(self, network: Network) -> None:
        self._network, self._names = network, network.names
        self.streets: list[list[int]] = [[] for _ in network.node_id]
        for arc, junction in enumerate(network.tail.tolist()):
            self.streets[junction].append(arc >> 1)

    def cross_street(self, junction: int, street: int) -> str:
        """What a street meets at one of its ends; empty if only more of itself."""
        if len(self.streets[junction]) == 1:
            return DEAD_END
        others = {self._names[s] for s in self.streets[junction]} - {self._names[street]}
        return " / ".join(sorted(others - {""})[:2]) or (UNNAMED if others else "")

    def landmark(self, junction: int, street: int) -> str:
        """The cross street, or where there is none, one a few blocks away: 'near Mill Lane'."""
        if crossing := self.cross_street(junction, street):
            return crossing
        u, v, reached = self._network.u, self._network.v, {junction}
        for _ in range(_MOST_BLOCKS_AWAY):
            reached = {int(end[s]) for j in reached for s in self.streets[j] for end in (u, v)}
            names = {self._names[s] for j in reached for s in self.streets[j]}
            if others := names - {self._names[street], ""}:
                return f"near {min(others)}"
        return ""

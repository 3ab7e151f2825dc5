"""Junctions and unnamed streets, told by the named streets around them."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from prpp.exports.languages import Language
from prpp.model.town.network import Network

_MOST_BLOCKS_AWAY = 4
_BESIDE_M = 40.0  # how near a house must be to a junction to name it


class Kind(Enum):
    """What a landmark is."""

    NOTHING = auto()  # the street only meets more of itself
    STREET = auto()
    UNNAMED = auto()
    DEAD_END = auto()
    ROUNDABOUT = auto()
    HOUSE = auto()
    NEAR = auto()  # some blocks from a named street
    OFF = auto()  # an unnamed street that leaves a named one


class Landmark(NamedTuple):
    """A street or a place on one, as a code with its values."""

    kind: Kind = Kind.NOTHING
    name: str = ""
    house: int = 0  # its number, or the one beside which an unnamed street leaves the named one

    def __bool__(self) -> bool:
        return self.kind != Kind.NOTHING

    def label(self, say: Language) -> str:
        """The landmark on its own, as in a table or a heading."""
        match self.kind:
            case Kind.UNNAMED:
                return say("unnamed street")
            case Kind.DEAD_END:
                return say("dead end")
            case Kind.HOUSE:
                return say("no. {house}", house=self.house)
            case Kind.NEAR:
                return say("near {street}", street=self.name)
            case Kind.OFF if self.house:
                return say("lane off {street} by no. {house}", street=self.name, house=self.house)
            case Kind.OFF:
                return say("lane off {street}", street=self.name)
        return self.name

    def phrase(self, say: Language) -> str:
        """The landmark inside a sentence."""
        match self.kind:
            case Kind.UNNAMED | Kind.OFF:
                return say("an unnamed street")
            case Kind.DEAD_END:
                return say("the dead end")
            case Kind.ROUNDABOUT:
                return say("the roundabout")
        return self.label(say)


class Junctions:
    """The arcs that leave each junction; a loop counts twice."""

    def __init__(self, network: Network) -> None:
        self._network, self._names = network, network.names
        self.leaving: list[list[int]] = [[] for _ in network.node_id]
        for arc, junction in enumerate(network.tail.tolist()):
            self.leaving[junction].append(arc)

    def cross_street(self, junction: int, street: int) -> Landmark:
        """What a street meets at one of its ends."""
        if len(self.leaving[junction]) == 1:
            return Landmark(Kind.DEAD_END)
        others = {self._names[arc >> 1] for arc in self.leaving[junction]} - {self._names[street]}
        if named := sorted(others - {""}):
            return Landmark(Kind.STREET, " / ".join(named[:2]))
        return Landmark(Kind.UNNAMED if others else Kind.NOTHING)

    def landmark(self, junction: int, street: int) -> Landmark:
        """The cross street, or where there is none, one a few blocks away."""
        if crossing := self.cross_street(junction, street):
            return crossing
        reached = {junction}
        for _ in range(_MOST_BLOCKS_AWAY):
            reached |= {int(self._network.head[arc]) for j in reached for arc in self.leaving[j]}
            names = {self._names[arc >> 1] for j in reached for arc in self.leaving[j]}
            if others := names - {self._names[street], ""}:
                return Landmark(Kind.NEAR, min(others))
        return Landmark()

    def street(self, arc: int) -> Landmark:
        """An arc's street: its name, or else the nearest named street that it leaves."""
        if name := self._names[arc >> 1]:
            return Landmark(Kind.STREET, name)
        reached = [int(self._network.tail[arc]), int(self._network.head[arc])]
        for _ in range(_MOST_BLOCKS_AWAY):
            onward = [other for junction in reached for other in self.leaving[junction]]
            if named := [other for other in onward if self._names[other >> 1]]:
                return Landmark(Kind.OFF, self._names[named[0] >> 1], self.house_at(named[0]))
            reached = list(dict.fromkeys(int(self._network.head[other]) for other in onward))
        return Landmark(Kind.UNNAMED)

    def house_at(self, arc: int) -> int:
        """The number of the house on an arc's street that is nearest to its start; 0 for none."""
        network, nearest = self._network, (_BESIDE_M, 0)
        for other in self.leaving[network.tail[arc]] if len(network.addresses) else ():
            if self._names[other >> 1] == self._names[arc >> 1]:
                houses = network.addresses.on(other >> 1)
                start_m = network.length_m[other >> 1] if other & 1 else 0.0
                away = np.abs(network.addresses.along_m[houses] - start_m).tolist()
                numbers = network.addresses.number[houses].tolist()
                nearest = min([nearest, *zip(away, numbers, strict=True)])
        return nearest[1]

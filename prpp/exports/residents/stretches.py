"""Stretches: consecutive blocks of one street, told by their cross streets and their side."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from prpp.exports.junctions import Junctions, Kind, Landmark
from prpp.exports.languages import Language
from prpp.model.plans.plan import Plan
from prpp.model.town.marks import LEFT, WHOLE_STREET
from prpp.model.town.network import Network
from prpp.sources.schedules.sides import compass_side

_MOST_BLOCKS = 200  # in one stretch, so that their ids fit into a spreadsheet's cell

Key = TypeVar("Key", bound=Hashable)


class Kerb(NamedTuple):
    """A block, or one side of it."""

    street: int
    side: int  # WHOLE_STREET, LEFT or RIGHT


class Stretch(NamedTuple):
    """Consecutive blocks of one street, on both sides or on one."""

    name: str  # empty for an unnamed street
    start: Landmark
    end: Landmark
    side: str  # a point of the compass; empty for both sides
    numbers: str  # the lowest and the highest of the map's house numbers, such as '1–41'
    kerbs: tuple[Kerb, ...]

    def title(self, say: Language) -> str:
        """The street's name."""
        return self.name or say("unnamed street")

    def in_words(self, say: Language) -> str:
        """Such as 'north side, from Mill Lane to the dead end (about nos. 1–41)'."""
        landmark = self.start or self.end
        if self.start and self.end and self.start != self.end:
            start, end = self.start.phrase(say), self.end.phrase(say)
            words = say("from {start} to {end}", start=start, end=end)
        elif landmark.kind == Kind.NEAR:
            words = landmark.label(say)
        else:
            words = say("at {place}", place=landmark.phrase(say)) if landmark else say("one part")
        if "–" in self.numbers:
            words += f" ({say('about nos. {numbers}', numbers=self.numbers)})"
        elif self.numbers:
            words += f" ({say('about no. {number}', number=self.numbers)})"
        return f"{side_in_words(self.side, say)}, {words}" if self.side else words


def side_in_words(side: str, say: Language) -> str:
    """Such as 'north side', for a point of the compass or for 'both'."""
    return {
        "north": say("north side"),
        "south": say("south side"),
        "east": say("east side"),
        "west": say("west side"),
        "both": say("both sides"),
    }[side]


def side_cell(side: str, say: Language) -> str:
    """A side in a table. In English it is the bare word, which scripts read."""
    return side if say.is_english or not side else side_in_words(side, say)


class Stretcher:
    """Joins a town's blocks into stretches."""

    def __init__(self, network: Network) -> None:
        self._network, self._junctions = network, Junctions(network)

    def grouped(self, alike: Mapping[Key, Iterable[Kerb]]) -> list[tuple[Stretch, Key]]:
        """The stretches of each group of kerbs, all in alphabetical order, unnamed ones last."""
        found = [(stretch, key) for key, kerbs in alike.items() for stretch in self.join(kerbs)]
        return sorted(found, key=lambda pair: (not pair[0].name, alphabetical(pair[0].name)))

    def join(self, kerbs: Iterable[Kerb]) -> Iterator[Stretch]:
        """Some kerbs as stretches that are as long as they can be."""
        network = self._network
        roads: dict[tuple[str, int, str], dict[int, Kerb]] = defaultdict(dict)
        for kerb in kerbs:
            name = network.names[kerb.street]
            # Without a name, only the blocks of one way are known to be one street.
            way = 0 if name else int(network.way_id[kerb.street]) or -1 - kerb.street
            roads[name, way, side_name(network, kerb)][kerb.street] = kerb
        for (name, _, side), blocks in roads.items():
            for arcs in _chains(network, list(blocks)):
                joined = tuple(blocks[arc >> 1] for arc in arcs)
                yield Stretch(
                    name=name,
                    start=self._junctions.landmark(network.tail[arcs[0]], arcs[0] >> 1),
                    end=self._junctions.landmark(network.head[arcs[-1]], arcs[-1] >> 1),
                    side=side,
                    numbers=_house_numbers(network, joined),
                    kerbs=joined,
                )


def side_name(network: Network, kerb: Kerb) -> str:
    """The point of the compass that a kerb faces; empty for a whole block."""
    if kerb.side == WHOLE_STREET:
        return ""
    return compass_side(network, kerb.street, left=kerb.side == LEFT)


def served_names(plan: Plan) -> list[str]:
    """The names of the streets in which anything is collected, in alphabetical order."""
    names = {plan.network.names[street] for street in np.flatnonzero(plan.street_days)}
    return sorted(sorted(names - {""}), key=alphabetical)


def alphabetical(name: str) -> list[str]:
    """Sorts Álamo with the other A's, and 2nd before 10th."""
    letters = unicodedata.normalize("NFD", name.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [part.zfill(9) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", plain))]


def _house_numbers(network: Network, kerbs: Iterable[Kerb]) -> str:
    addresses, numbers = network.addresses, []
    for street, side in kerbs if len(addresses) else ():
        entries = addresses.on(street)
        beside = (addresses.side[entries] == side) | (side == WHOLE_STREET)
        numbers += addresses.number[entries][beside].tolist()
    return "–".join(map(str, sorted({min(numbers), max(numbers)}))) if numbers else ""


def _chains(network: Network, streets: list[int]) -> Iterator[list[int]]:
    """The streets as runs of arcs, each going on as straight as it can."""
    leaving = defaultdict(list)
    for street in streets:
        for arc in (2 * street, 2 * street + 1):
            leaving[network.tail[arc]].append(arc)
    left = set(streets)

    def extend(arcs: list[int]) -> list[int]:
        while len(arcs) < _MOST_BLOCKS:
            onward = [arc for arc in leaving[network.head[arcs[-1]]] if arc >> 1 in left]
            if not onward:
                break
            back = network.heading[arcs[-1] ^ 1]
            arcs.append(min(onward, key=lambda arc: abs((network.heading[arc] - back) % 360 - 180)))
            left.remove(arcs[-1] >> 1)
        return arcs

    for street in streets:
        if street in left:
            left.remove(street)
            yield extend([arc ^ 1 for arc in reversed(extend([2 * street + 1]))])

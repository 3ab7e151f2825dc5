"""Stretches: consecutive blocks of one street, told by their cross streets and their side."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from prpp.exports.junctions import Junctions
from prpp.model.plans.plan import Plan
from prpp.model.town.marks import LEFT, WHOLE_STREET
from prpp.model.town.network import Network
from prpp.model.words import UNNAMED
from prpp.sources.schedules.sides import compass_side

_MOST_BLOCKS = 200  # in one stretch, so that their ids fit into a spreadsheet's cell

Key = TypeVar("Key", bound=Hashable)


class Kerb(NamedTuple):
    """A block, or one side of it."""

    street: int
    side: int  # WHOLE_STREET, LEFT or RIGHT


class Stretch(NamedTuple):
    """Consecutive blocks of one street, on both sides or on one."""

    name: str
    start: str  # the cross street, 'dead end', 'near' and a street, or empty
    end: str
    side: str  # a point of the compass; empty for both sides
    numbers: str  # the lowest and the highest of the map's house numbers, such as '1–41'
    kerbs: tuple[Kerb, ...]

    def __str__(self) -> str:
        """Such as 'north side, from Mill Lane to the dead end (about nos. 1–41)'."""
        start, end = (_LANDMARKS.get(landmark, landmark) for landmark in (self.start, self.end))
        if start and end and start != end:
            between = f"from {start} to {end}"
        elif landmark := start or end:
            between = landmark if landmark.startswith("near ") else f"at {landmark}"
        else:
            between = "one part"
        numbers = f" (about no{'s' * ('–' in self.numbers)}. {self.numbers})"
        return f"{self.side} side, " * bool(self.side) + between + numbers * bool(self.numbers)


_LANDMARKS = {"dead end": "the dead end", UNNAMED: f"an {UNNAMED}"}


class Stretcher:
    """Joins a town's blocks into stretches."""

    def __init__(self, network: Network) -> None:
        self._network, self._junctions = network, Junctions(network)

    def grouped(self, alike: Mapping[Key, Iterable[Kerb]]) -> list[tuple[Stretch, Key]]:
        """The stretches of each group of kerbs, all in alphabetical order, unnamed ones last."""
        found = [(stretch, key) for key, kerbs in alike.items() for stretch in self.join(kerbs)]
        return sorted(found, key=lambda pair: (pair[0].name == UNNAMED, alphabetical(pair[0].name)))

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
                    name=name or UNNAMED,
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

"""Finding the streets that a row of a schedule is about."""

import re
from collections import defaultdict
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.network import Network
from prpp.sources.schedules.blocks import Blocks
from prpp.sources.schedules.names import NameIndex
from prpp.sources.schedules.preview import DOUBTFUL, MATCHED, UNMATCHED
from prpp.sources.tables.text import fold

_DEAD_END = re.compile(r"(dead[ -]?)?end|end of (street|road)|cul[ -]de[ -]sac|ende|sackgasse|fin")


class Found(NamedTuple):
    """The fields of a preview's row that say where it lies."""

    status: str
    streets: tuple[int, ...] = ()
    offer: str = ""
    remark: str = ""


class Finder:
    """Looks up a town's streets by id, or by name and cross streets."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._junctions = network.to_metres(network.node_points)
        self._named: dict[str, list[int]] = defaultdict(list)
        for street, name in enumerate(network.names):
            self._named[name].append(street)
        self.names = NameIndex(self._named)
        self.find = cache(self._find)
        self._blocks = cache(self._blocks_named)

    def with_ids(self, text: str) -> list[int]:
        """The streets of one or more ids; none if any of them is unknown."""
        ids = [text] if text in self._ids else re.findall(r"[^\s,;]+", text)
        if not all(each in self._ids for each in ids):
            return []
        return sorted({street for each in ids for street in self._ids[each]})

    def is_other_street(self, street: int, name: str) -> bool:
        """Whether a name is plainly not that of a street."""
        own = self._network.names[street]
        names = self.names.match(name).names
        return own not in names and bool(name) and bool(own or self.names.exact(name).names)

    def _find(self, ids: str, name: str, start: str, end: str) -> Found:
        """Ids win; the name is the fallback, for a schedule made on an older map."""
        if streets := self.with_ids(ids):
            return self._collectable(Found(MATCHED, tuple(streets)))
        if not self.names.exact(name).names and (streets := self.with_ids(name)):
            return self._collectable(Found(MATCHED, tuple(streets)))
        names, sure = self.names.match(name)
        if not names:
            return Found(
                UNMATCHED, remark=f"the town has no street of this {'name' if name else 'id'}"
            )
        streets_found, placed, remark = self._narrow(self._blocks(names), start, end)
        if not (sure or placed):
            return Found(UNMATCHED, remark="the town has no street of this name")
        if not sure:
            remark = f"the closest name is '{names[0]}'"
        elif ids and not remark:
            remark = "its id is unknown, so it was matched by name"
        status, offer = (MATCHED, "") if sure and placed else (DOUBTFUL, names[0])
        return self._collectable(Found(status, tuple(streets_found.tolist()), offer, remark))

    def _narrow(self, blocks: Blocks, start: str, end: str) -> tuple[Ints, bool, str]:
        """The blocks that a row means, whether it is surely this street, and a remark."""
        a, b = (self._meeting(blocks, cross) for cross in (start, end))
        found = blocks.streets[:0]
        if len(a) and len(b):
            found = blocks.between(a, b)
        elif _DEAD_END.fullmatch(fold(end if len(a) else start)):
            found = blocks.to_dead_end(np.union1d(a, b), self._dead_ends)
        if len(found):
            return found, True, ""
        if len(a) or len(b):
            lost = "its blocks were" if len(a) and len(b) else f"'{end if len(a) else start}' was"
            remark = f"{lost} not found on it, so the whole street is taken"
            return blocks.around(np.union1d(a, b)), True, remark * bool(start and end)
        places = len(set(blocks.place.tolist()))
        if any(cross and not _DEAD_END.fullmatch(fold(cross)) for cross in (start, end)):
            remark = "the street of this name meets neither cross street, and may be another one"
            return blocks.streets, False, remark
        remark = f"the town has {places} separate streets of this name, and all are taken"
        return blocks.streets, True, remark * (places > 1)

    def _meeting(self, blocks: Blocks, cross: str) -> Ints:
        # A near spelling will do: that it meets the street confirms it.
        return blocks.meeting(self._streets(self.names.match(cross).names))

    def _collectable(self, found: Found) -> Found:
        if kept := tuple(s for s in found.streets if self._network.collectable[s]):
            return found._replace(streets=kept)
        return Found(UNMATCHED, remark="it is a motorway, or lies outside the area to be served")

    def _streets(self, names: tuple[str, ...]) -> Ints:
        return np.array(sorted(s for name in names for s in self._named[name]), np.int64)

    def _blocks_named(self, names: tuple[str, ...]) -> Blocks:
        return Blocks(self._network, self._junctions, self._streets(names))

    @cached_property
    def _ids(self) -> dict[str, list[int]]:
        """Each street's id, and the id of each line that was cut into several streets."""
        lines = defaultdict(list)
        for street, own in enumerate(self._network.ids):
            if cut := re.fullmatch(r"(.+)_\d+", own):
                lines[cut[1]].append(street)
        return lines | {own: [street] for own, street in self._network.index.items()}

    @cached_property
    def _dead_ends(self) -> Ints:
        return np.flatnonzero(np.bincount(self._network.tail) == 1)

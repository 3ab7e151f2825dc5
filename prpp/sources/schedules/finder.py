"""Finding the streets that a row of a schedule is about."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.town.network import Network
from prpp.sources.schedules.blocks import Blocks
from prpp.sources.schedules.house_numbers import HouseNumbers
from prpp.sources.schedules.names import NameIndex
from prpp.sources.schedules.rows import DOUBTFUL, MATCHED, UNMATCHED
from prpp.sources.schedules.stretches import Stretch, is_dead_end
from prpp.sources.schedules.tracing import Tracer


class Found(NamedTuple):
    """Where a row lies. The first four fields are those of a preview's row."""

    status: str
    streets: tuple[int, ...] = ()
    offer: str = ""
    remark: str = ""
    # Where the row has a direction: for its streets, whether each is drawn in that direction.
    onward: Mapping[int, bool] = MappingProxyType({})


class Finder:
    """Looks up a town's streets by id, along a line, or by name and stretch."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._junctions = network.to_metres(network.node_points)
        self._named: dict[str, list[int]] = defaultdict(list)
        for street, name in enumerate(network.names):
            self._named[name].append(street)
        self.names = NameIndex(self._named)
        self.find = cache(self._find)
        self._blocks = cache(self._blocks_named)
        self._numbers = cache(lambda blocks: HouseNumbers(network, blocks.streets))

    def with_ids(self, text: str) -> list[int]:
        """The streets of one or more ids; none if any of them is unknown."""
        ids = [text] if text in self._ids else re.findall(r"[^\s,;]+", text)
        if not all(each in self._ids for each in ids):
            return []
        return sorted({street for each in ids for street in self._ids[each]})

    def is_other_street(self, street: int, name: str) -> bool:
        """Whether a name is plainly not that of a street."""
        own = self.network.names[street]
        names = self.names.match(name).names
        return own not in names and bool(name) and bool(own or self.names.exact(name).names)

    def _find(self, ids: str, stretch: Stretch, shape: Any = None) -> Found:
        """Ids win, and then a line. The name is the fallback, as for a schedule of an older map."""
        name = stretch.name
        if streets := self.with_ids(ids):
            return self._collectable(Found(MATCHED, tuple(streets)))
        if not self.names.exact(name).names and (streets := self.with_ids(name)):
            return self._collectable(Found(MATCHED, tuple(streets)))
        names, sure = self.names.match(name)
        if shape is not None and (traced := self._traced(shape, name, names, sure)):
            return self._collectable(traced)
        if not names:
            what = "of this name" if name else "of this id" if shape is None else "along its line"
            return Found(UNMATCHED, remark=f"the town has no street {what}")
        found = self._narrow(self._blocks(names), stretch)
        if not sure and found.status == DOUBTFUL:
            return Found(UNMATCHED, remark="the town has no street of this name")
        remark = found.remark
        if not sure:
            remark = f"the closest name is '{names[0]}'"
        elif shape is not None:
            remark = "; ".join(
                filter(None, ("its line is not along the street of this name", remark))
            )
        elif ids and not remark:
            remark = "its id is unknown, so it was matched by name"
        status, offer = (MATCHED, "") if sure and found.status == MATCHED else (DOUBTFUL, names[0])
        return self._collectable(found._replace(status=status, offer=offer, remark=remark))

    def _traced(self, shape: Any, name: str, names: tuple[str, ...], sure: bool) -> Found | None:
        """The streets along a row's line. Only those of its name count, if there are any."""
        along = self._tracer.streets_along(shape, self._streets(names))
        if along or sure:
            return Found(MATCHED, tuple(along), onward=along) if along else None
        if not (along := self._tracer.streets_along(shape, self._streets(()))):
            return None
        own = self.network.names[max(along, key=self.network.length_m.__getitem__)]
        remark = f"it was placed by its line, on '{own or 'an unnamed street'}'" * bool(name)
        return Found(MATCHED, tuple(along), remark=remark, onward=along)

    def _narrow(self, blocks: Blocks, stretch: Stretch) -> Found:
        """The blocks that a row means. It is doubtful if it may be another street of the name."""
        start, end = stretch.start, stretch.end
        a, b = (self._meeting(blocks, cross) for cross in (start, end))
        found = blocks.streets[:0]
        if len(a) and len(b):
            found = blocks.between(a, b)
        elif is_dead_end(end if len(a) else start):
            found = blocks.to_dead_end(np.union1d(a, b), self._dead_ends)
        if len(found):
            away = blocks.drawn_away_from(a if len(a) else b)
            onward = {s: away[s] == bool(len(a)) for s in found.tolist() if s in away}
            return Found(MATCHED, tuple(found.tolist()), onward=onward)
        if stretch.numbers and len(numbers := self._numbers(blocks)):
            remark = "the map lacks these house numbers, so the block with the closest is taken"
            found = numbers.blocks_with(stretch.numbers, stretch.side)
            return Found(
                MATCHED,
                tuple(found.tolist()),
                remark=remark * (not numbers.has_any(stretch.numbers)),
            )
        if len(a) or len(b):
            lost = "its blocks were" if len(a) and len(b) else f"'{end if len(a) else start}' was"
            remark = f"{lost} not found on it, so the whole street is taken"
            found = blocks.around(np.union1d(a, b))
            return Found(MATCHED, tuple(found.tolist()), remark=remark * bool(start and end))
        return self._whole(blocks, stretch)

    def _whole(self, blocks: Blocks, stretch: Stretch) -> Found:
        """All blocks of a name, with a remark on what could not narrow them."""
        streets = tuple(blocks.streets.tolist())
        if any(cross and not is_dead_end(cross) for cross in (stretch.start, stretch.end)):
            remark = "the street of this name meets neither cross street, and may be another one"
            return Found(DOUBTFUL, streets, remark=remark)
        remarks = []
        if stretch.numbers:
            remarks.append(
                "the map has no addresses on it, so the house numbers could not be used and the "
                "whole street is taken"
            )
        if stretch.unread:
            remarks.append(
                f"'{stretch.unread[:60]}' was not understood, so the whole street is taken"
            )
        if (places := len(set(blocks.place.tolist()))) > 1:
            remarks.append(
                f"the town has {places} separate streets of this name, and all are taken"
            )
        return Found(MATCHED, streets, remark="; ".join(remarks))

    def odd_on_left(self, street: int) -> bool | None:
        """Whether a street's odd numbers are on its left; None if its addresses do not tell."""
        if not (name := self.network.names[street]):
            return None
        return self._numbers(self._blocks((name,))).odd_on_left.get(street)

    def _meeting(self, blocks: Blocks, cross: str) -> Ints:
        if not cross or (is_dead_end(cross) and not self.names.exact(cross).names):
            return blocks.streets[:0]
        # A near spelling will do: that it meets the street confirms it.
        return blocks.meeting(self._streets(self.names.match(cross).names))

    def _collectable(self, found: Found) -> Found:
        if kept := tuple(s for s in found.streets if self.network.collectable[s]):
            return found._replace(streets=kept)
        return Found(UNMATCHED, remark="it is a motorway, or lies outside the area to be served")

    def _streets(self, names: tuple[str, ...]) -> Ints:
        return np.array(sorted(s for name in names for s in self._named[name]), np.int64)

    def _blocks_named(self, names: tuple[str, ...]) -> Blocks:
        return Blocks(self.network, self._junctions, self._streets(names))

    @cached_property
    def _ids(self) -> dict[str, list[int]]:
        """Each street's id, and the id of each line that was cut into several streets."""
        lines = defaultdict(list)
        for street, own in enumerate(self.network.ids):
            if cut := re.fullmatch(r"(.+)_\d+", own):
                lines[cut[1]].append(street)
        return lines | {own: [street] for own, street in self.network.index.items()}

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.network)

    @cached_property
    def _dead_ends(self) -> Ints:
        return np.flatnonzero(np.bincount(self.network.tail) == 1)

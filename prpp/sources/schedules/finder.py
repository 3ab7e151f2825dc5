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
from prpp.model.words import UNNAMED
from prpp.sources.schedules.blocks import Blocks
from prpp.sources.schedules.house_numbers import HouseNumbers
from prpp.sources.schedules.names import NameIndex, fitting_names
from prpp.sources.schedules.rows import DOUBTFUL, MATCHED, UNMATCHED
from prpp.sources.schedules.stretches import Stretch, is_dead_end
from prpp.sources.schedules.tracing import Tracer
from prpp.sources.tables.text import fold

_MEETS_NEITHER = "the street of this name meets neither cross street, and may be another one"


class Found(NamedTuple):
    """Where a row lies. The first four fields are those of a preview's row."""

    status: str
    streets: tuple[int, ...] = ()
    offer: str = ""
    remark: str = ""
    # Where the row has a direction: for its streets, whether each is drawn in that direction.
    onward: Mapping[int, bool] = MappingProxyType({})


def _widened(streets: Ints, cause: str) -> Found:
    """A whole street in place of a stretch that was not found. One block has no lesser part."""
    if len(streets) == 1:
        return Found(MATCHED, tuple(streets.tolist()), remark=f"{cause}, but it is a single block")
    remark = f"{cause}, so the whole street is offered"
    return Found(DOUBTFUL, tuple(streets.tolist()), remark=remark)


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
        self._crossing = cache(self._names_crossing)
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
            return self._collectable(self._by_ids(streets, stretch))
        if not self.names.exact(name).names and (streets := self.with_ids(name)):
            return self._collectable(self._by_ids(streets, stretch._replace(name="")))
        names, sure = self.names.match(name)
        if shape is not None and (traced := self._traced(shape, name, names, sure)):
            return self._collectable(self._within_line(traced, stretch))
        if not names:
            what = "of this name" if name else "of this id" if shape is None else "along its line"
            return Found(UNMATCHED, remark=f"the town has no street {what}")
        blocks = self._blocks(names)
        found = self._narrow(blocks, stretch)
        if not sure and found.remark == _MEETS_NEITHER:
            return Found(UNMATCHED, remark="the town has no street of this name")
        status, remarks = found.status, [found.remark]
        if not sure:
            status = DOUBTFUL
            remarks.insert(0, f"the closest name is '{names[0]}'")
        elif shape is not None or ids:
            lost = "its id is unknown, so it was matched by name"
            if shape is not None:
                lost = "its line is not along the street of this name"
            remarks.insert(0, lost)
            if len(found.streets) > 1 and not (stretch.start or stretch.end or stretch.numbers):
                status = DOUBTFUL
                remarks.append("the whole street is offered")
        offer = names[0] if status == DOUBTFUL else ""
        remark = "; ".join(filter(None, remarks))
        return self._collectable(found._replace(status=status, offer=offer, remark=remark))

    def _by_ids(self, streets: list[int], stretch: Stretch) -> Found:
        """The streets of a row's ids, unless its name or its cross streets lie elsewhere.

        Ids count the blocks of a way, so a new side road gives the later ones other ground. The
        row's words have not moved, and so it is their blocks that are offered.
        """
        own = tuple(sorted({self.network.names[street] for street in streets}))
        named = self.names.exact(stretch.name).names
        if named and set(own) != {""} and not set(own) & set(named):
            fault = f"its id is that of '{max(own)}'"
        elif cross := self._stray_end(streets, self._blocks(own), stretch):
            fault = f"the blocks of its id do not end at '{cross}'"
        else:
            return Found(MATCHED, tuple(streets))
        remark = f"{fault}, so the map may have changed"
        if named and (found := self._narrow(self._blocks(named), stretch)).status == MATCHED:
            remark += "; the blocks that its names give are offered"
            return found._replace(status=DOUBTFUL, offer=named[0], remark=remark)
        offer = max(own) or UNNAMED
        return Found(DOUBTFUL, tuple(streets), offer, f"{remark}; the blocks of its id are offered")

    def _stray_end(self, streets: list[int], blocks: Blocks, stretch: Stretch) -> str:
        """A cross street of a row that is at no end of some of the blocks; empty if none."""
        junctions, meeting = np.unique(
            np.r_[self.network.u[streets], self.network.v[streets]], return_counts=True
        )
        ends = junctions[meeting % 2 == 1] if (meeting % 2).any() else junctions
        for cross in (stretch.start, stretch.end):
            if not cross or cross.startswith("near "):  # That is a landmark, and no junction.
                continue
            places = self._meeting(blocks, cross)
            if not len(places) and is_dead_end(cross):
                places = np.intersect1d(blocks.junctions, self._dead_ends)
            elsewhere = set(self.names.exact(cross).names) - {self.network.names[streets[0]]}
            if (len(places) or elsewhere) and not np.isin(places, ends).any():
                return cross
        return ""

    def _within_line(self, traced: Found, stretch: Stretch) -> Found:
        """The blocks along a line that also lie between the row's cross streets or numbers.

        Many files draw the whole street for each of its rows.
        """
        if not (stretch.start and stretch.end) and not stretch.numbers:
            return traced
        own = tuple(sorted({self.network.names[street] for street in traced.streets}))
        limited = self._narrow(self._blocks(own), stretch)
        if limited.status != MATCHED or limited.remark:
            return traced
        if shared := tuple(street for street in traced.streets if street in limited.streets):
            return traced._replace(streets=shared)
        remark = "its line lies outside its limits; the blocks along the line are offered"
        return traced._replace(status=DOUBTFUL, offer=max(own) or UNNAMED, remark=remark)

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
            met, other = np.union1d(a, b), end if len(a) else start
            found = blocks.around(met)
            if is_dead_end(other) and blocks.end_at(met):  # That is from one end to the other.
                return Found(MATCHED, tuple(found.tolist()))
            if len(a) and len(b):
                return _widened(found, "no blocks were found between its cross streets")
            if other:
                return _widened(found, f"'{other}' was not found on it")
            return _widened(found, "it names only one cross street")
        return self._whole(blocks, stretch)

    def _whole(self, blocks: Blocks, stretch: Stretch) -> Found:
        """All blocks of a name, with a remark on what could not narrow them."""
        streets = tuple(blocks.streets.tolist())
        if any(cross and not is_dead_end(cross) for cross in (stretch.start, stretch.end)):
            return Found(DOUBTFUL, streets, remark=_MEETS_NEITHER)
        if stretch.numbers:
            lack = "the map has no addresses on it, so the house numbers could not be used"
            return _widened(blocks.streets, lack)
        if stretch.unread:
            return _widened(blocks.streets, f"'{stretch.unread[:60]}' was not understood")
        if (places := len(set(blocks.place.tolist()))) > 1:
            remark = f"the town has {places} separate streets of this name, and all are taken"
            return Found(MATCHED, streets, remark=remark)
        return Found(MATCHED, streets)

    def odd_on_left(self, street: int) -> bool | None:
        """Whether a street's odd numbers are on its left; None if its addresses do not tell."""
        if not (name := self.network.names[street]):
            return None
        return self._numbers(self._blocks((name,))).odd_on_left.get(street)

    def guessed_odd_on_left(self, street: int) -> bool:
        """The same as a mere guess, which keeps to one side all along a street."""
        name = self.network.names[street]
        return self._blocks((name,)).drawn_onward[street] if name else True

    def _meeting(self, blocks: Blocks, cross: str) -> Ints:
        if not cross or (is_dead_end(cross) and not self.names.exact(cross).names):
            return blocks.streets[:0]
        if fold(cross) == fold(UNNAMED):
            return blocks.meeting(self._streets(("",)))
        # A near spelling or a short form will do: that it meets the street confirms it.
        parts = [cross] if self.names.exact(cross).names else cross.split(" / ")
        names = {name for part in parts for name in self.names.match(part).names}
        found = blocks.meeting(self._streets(tuple(names)))
        if not len(found) and len(short := fitting_names(cross, self._crossing(blocks))) == 1:
            return blocks.meeting(self._streets(tuple(short)))
        return found

    def _names_crossing(self, blocks: Blocks) -> set[str]:
        """The names of the other streets that meet some blocks."""
        arcs = np.flatnonzero(np.isin(self.network.tail, blocks.junctions))
        others = np.setdiff1d(arcs >> 1, blocks.streets)
        return {self.network.names[street] for street in others.tolist()} - {""}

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

"""Which stretches of two maps of one town lie on the same ground.

Ids say nothing here, since a new side road shifts them. Streets are paired in three rounds, and
each round sees only what the earlier ones left: equal lines, then streets between the same two
OSM nodes, then stretches that run side by side. No stretch is paired twice.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely

from prpp.model.arrays import Floats, Ints, Objects
from prpp.model.town.network import Network

SAME_STREET_M = 12.0  # Two surveys of one street lie no farther apart than this.
_REALIGNED_M = 30.0  # The same, for a street that has kept the nodes at both its ends.
_SAME_LINE_M = 0.3  # Lines this close were drawn through the same points.
_LEAST_EXACT_M = 1.0
_UNLIKE_M = 2.0  # Among close streets, another name or direction counts as this much farther.
_LONGEST_CELL_M = 40.0
_SHORTEST_CELL_M = 0.2
_SAMPLES = np.array([1, 3, 5]) / 6  # where a cell is compared, as shares of its length
# Beside a street, a cell advances along it by about its own length. Across it, hardly at all.
_ADVANCE = (0.7, 1.5)


class Overlap(NamedTuple):
    """A stretch that two streets share. Places along a street are shares of its length."""

    new: int
    start: float
    end: float
    old: int
    old_start: float  # lies on `start`, so it is beyond `old_end` where the streets are opposed
    old_end: float
    apart_m: float = 0.0

    @property
    def opposed(self) -> bool:
        """Whether the two streets are drawn in opposite directions."""
        return self.old_start > self.old_end

    @property
    def old_span(self) -> tuple[float, float]:
        """The stretch of the old street, in that street's own direction."""
        return min(self.old_start, self.old_end), max(self.old_start, self.old_end)

    @property
    def noise_m(self) -> float:
        """A stretch that is shorter than this may be no more than the two maps' disagreement."""
        return _LEAST_EXACT_M if self.apart_m < _SAME_LINE_M else SAME_STREET_M


class Stretch(NamedTuple):
    """A part of a street, between two shares of its length."""

    street: int
    start: float
    end: float


def find_overlaps(old: Network, new: Network) -> list[Overlap]:
    """All shared stretches, in order along each new street."""
    old_lines, new_lines = lines_in(old, new), lines_in(new, new)
    found = [*_same_ways_out(old, new), *_equal_lines(old, new)]
    found += _between_same_nodes(old, new, *_unpaired(old, new, found), old_lines, new_lines)
    olds, news = _unpaired(old, new, found)
    if len(olds) and len(news):
        if len(olds) > len(old) / 2:
            old_lines = _shifted_onto(old_lines, new_lines)
        cells = _side_by_side(old, new, old_lines, new_lines, olds, news)
        found += (o for o in _joined(cells) if not _is_sliver(o, old, new))
    return sorted(found)


def uncovered(old: Network, overlaps: Iterable[Overlap]) -> list[Stretch]:
    """The stretches of the old streets that the new map lacks."""
    on_street = defaultdict(list)
    for overlap in overlaps:
        on_street[overlap.old].append(overlap)
    gone = []
    for street, metres in enumerate(old.length_m.tolist()):
        noise_m = max((overlap.noise_m for overlap in on_street[street]), default=0.0)
        reached = 0.0
        for start, end in [*sorted(overlap.old_span for overlap in on_street[street]), (1.0, 1.0)]:
            if (start - reached) * metres > noise_m:
                gone.append(Stretch(street, reached, start))
            reached = max(reached, end)
    return gone


def lines_in(network: Network, frame: Network) -> Objects:
    """A network's streets as lines, in the metres of a network of the same town."""
    owner = np.repeat(np.arange(len(network)), np.diff(network.first_point))
    return np.asarray(shapely.linestrings(frame.to_metres(network.points), indices=owner))


def _unpaired(old: Network, new: Network, found: list[Overlap]) -> tuple[Ints, Ints]:
    return (
        np.setdiff1d(_in_town(old), [overlap.old for overlap in found]),
        np.setdiff1d(_in_town(new), [overlap.new for overlap in found]),
    )


def _whole(new: int, old_arc: int, apart_m: float = 0.0) -> Overlap:
    against = old_arc & 1
    return Overlap(new, 0.0, 1.0, old_arc >> 1, float(against), float(1 - against), apart_m)


def _in_town(network: Network) -> list[int]:
    return np.flatnonzero(network.fixed_minutes == 0).tolist()


def _same_ways_out(old: Network, new: Network) -> Iterator[Overlap]:
    """The way to a place beyond the map lies on no ground, and its id says where it leads."""
    for street in np.flatnonzero(new.fixed_minutes).tolist():
        if new.ids[street] in old.index:
            yield _whole(street, 2 * old.index[new.ids[street]])


def _equal_lines(old: Network, new: Network) -> Iterator[Overlap]:
    arcs_along = defaultdict(list)
    for street in _in_town(old):
        for arc in (2 * street, 2 * street + 1):
            arcs_along[old.line(arc).tobytes()].append(arc)
    paired = set()
    for street in _in_town(new):
        free = [arc for arc in arcs_along[new.line(2 * street).tobytes()] if arc >> 1 not in paired]
        if free:  # A map may hold one line twice, and only then do the ids decide.
            arc = min(free, key=lambda own: old.ids[own >> 1] != new.ids[street])
            paired.add(arc >> 1)
            yield _whole(street, arc)


def _between_same_nodes(
    old: Network, new: Network, olds: Ints, news: Ints, old_lines: Objects, new_lines: Objects
) -> Iterator[Overlap]:
    def nodes(network: Network, arc: int) -> tuple[int, int]:
        return network.node_id[network.tail[arc]], network.node_id[network.head[arc]]

    arcs_between = defaultdict(list)
    for street in olds[(old.way_id[olds] != 0) & (old.u[olds] != old.v[olds])].tolist():
        for arc in (2 * street, 2 * street + 1):
            arcs_between[nodes(old, arc)].append(arc)
    candidates = sorted(
        (float(shapely.hausdorff_distance(old_lines[arc >> 1], new_lines[street])), street, arc)
        for street in news[new.way_id[news] != 0].tolist()
        for arc in arcs_between[nodes(new, 2 * street)]
    )
    paired_old, paired_new = set(), set()
    for apart_m, street, arc in candidates:
        if apart_m <= _REALIGNED_M and street not in paired_new and arc >> 1 not in paired_old:
            paired_old.add(arc >> 1)
            paired_new.add(street)
            yield _whole(street, arc, apart_m)


def _shifted_onto(old_lines: Objects, new_lines: Objects) -> Objects:
    """The old lines without the shift that two surveys often have throughout."""
    old_ends, new_ends = _ends(old_lines), _ends(new_lines)
    old, new = shapely.STRtree(new_ends).query_nearest(old_ends, SAME_STREET_M, all_matches=False)
    if not len(old):
        return old_lines
    moves = shapely.get_coordinates(new_ends[new]) - shapely.get_coordinates(old_ends[old])
    return np.asarray(
        shapely.transform(old_lines, lambda points: points + np.median(moves, axis=0))
    )


def _ends(lines: Objects) -> Objects:
    return np.concatenate([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])


def _side_by_side(
    old: Network, new: Network, old_lines: Objects, new_lines: Objects, olds: Ints, news: Ints
) -> list[Overlap]:
    """Pair short cells of the new streets with the old streets, the closest pairs first."""
    street, start, end = _cells(old_lines[olds], new_lines, news)
    shares = start[:, None] + (end - start)[:, None] * _SAMPLES
    samples = shapely.line_interpolate_point(new_lines[street, None], shares, normalized=True)
    cell, near = shapely.STRtree(old_lines[olds]).query(samples[:, 1], "dwithin", SAME_STREET_M)
    lines = old_lines[olds[near]]
    apart = shapely.distance(lines[:, None], samples[cell])
    first, last = shapely.line_locate_point(lines[:, None], samples[cell][:, [0, -1]]).T
    sampled = _SAMPLES[-1] - _SAMPLES[0]
    advance = np.abs(last - first) / (sampled * ((end - start) * _metres(new_lines[street]))[cell])
    fits = (apart.max(axis=1) <= SAME_STREET_M) & (_ADVANCE[0] < advance) & (advance < _ADVANCE[1])
    overhang = (last - first) * _SAMPLES[0] / sampled
    old_start, old_end = (np.array([first - overhang, last + overhang]) / _metres(lines)).clip(0, 1)

    mean_apart = apart.mean(axis=1)
    renamed = np.array(old.names, object)[olds[near]] != np.array(new.names, object)[street[cell]]
    turned = old.direction[olds[near]] * np.sign(last - first) != new.direction[street[cell]]
    doubt = mean_apart + _UNLIKE_M * np.count_nonzero([renamed, turned], axis=0)
    order = np.flatnonzero(fits)[np.argsort(doubt[fits], kind="stable")]
    columns = (street[cell], start[cell], end[cell], olds[near], old_start, old_end, mean_apart)
    pairs = map(Overlap, *(column[order].tolist() for column in columns))
    paired: dict[int, Overlap] = {}
    taken: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for own_cell, pair in zip(cell[order].tolist(), pairs, strict=True):
        low, high = pair.old_span
        shared = sum(max(min(high, b) - max(low, a), 0) for a, b in taken[pair.old])
        if own_cell not in paired and shared < (high - low) / 2:
            paired[own_cell] = pair
            taken[pair.old].append((low, high))
    return sorted(paired.values())


def _cells(old_lines: Objects, new_lines: Objects, news: Ints) -> tuple[Ints, Floats, Floats]:
    """Some new streets in short stretches, none of which passes the end of an old street."""
    ends = _ends(old_lines)
    point, near = shapely.STRtree(new_lines[news]).query(ends, "dwithin", SAME_STREET_M)
    along = shapely.line_locate_point(new_lines[news[near]], ends[point])
    borders = defaultdict(list)
    for street, metres in zip(news[near].tolist(), along.tolist(), strict=True):
        borders[street].append(metres)
    cells = []
    for street, length in zip(news.tolist(), _metres(new_lines[news]).tolist(), strict=True):
        kept = [0.0]
        for metres in sorted(borders[street]):
            if kept[-1] + _SHORTEST_CELL_M < metres < length - _SHORTEST_CELL_M:
                kept.append(metres)
        for start, end in pairwise([*kept, length]):
            count = ceil((end - start) / _LONGEST_CELL_M)
            shares = [(start + (end - start) * n / count) / length for n in range(count + 1)]
            cells += [(street, a, b) for a, b in pairwise(shares)]
    street_column, starts, stops = np.array(cells).T
    return street_column.astype(np.int64), starts, stops


def _metres(lines: Objects) -> Floats:
    return np.maximum(shapely.length(lines), 1e-6)


def _joined(cells: list[Overlap]) -> list[Overlap]:
    """Join the cells that follow each other along both streets."""
    joined: list[Overlap] = []
    for cell in cells:
        if joined and _goes_on(last := joined[-1], cell):
            apart_m = max(last.apart_m, cell.apart_m)
            joined[-1] = last._replace(end=cell.end, old_end=cell.old_end, apart_m=apart_m)
        else:
            joined.append(cell)
    return joined


def _goes_on(last: Overlap, cell: Overlap) -> bool:
    """Whether a cell lies further along the same old street. Round a loop, it may not."""
    same = (last.new, last.old, last.opposed) == (cell.new, cell.old, cell.opposed)
    return same and (cell.old_end < last.old_end) == cell.opposed


def _is_sliver(overlap: Overlap, old: Network, new: Network) -> bool:
    """Whether two streets share a few metres only because the maps disagree on a junction."""
    metres = (overlap.end - overlap.start) * new.length_m[overlap.new]
    shorter_m = min(new.length_m[overlap.new], old.length_m[overlap.old])
    return bool(metres < min(overlap.noise_m, shorter_m / 2))

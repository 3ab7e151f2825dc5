"""Where each street of a new map takes its marks and its visits from."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.town.network import Network
from prpp.planning.map_changes.cutting import cut
from prpp.planning.map_changes.overlaps import SAME_STREET_M, Overlap, Stretch, uncovered

NEW = -1  # in place of an old street or junction


@dataclass(frozen=True, eq=False)
class Ground:
    """Two maps of one town, such that each new street is wholly new or lies wholly on old ones.

    The old streets under one new street are alike in all that matters. The longest of them is its
    `source`, so a route that passed along them all finds the new street exactly once.
    """

    old: Network
    new: Network
    overlaps: tuple[Overlap, ...]  # in order along each new street

    @cached_property
    def sources(self) -> dict[int, Overlap]:
        """For each new street that lies on old ones, its longest overlap."""
        shortest_first = sorted(self.overlaps, key=lambda overlap: overlap.end - overlap.start)
        return {overlap.new: overlap for overlap in shortest_first}

    @cached_property
    def source(self) -> Ints:
        """Per new street, its old street, or NEW."""
        source = np.full(len(self.new), NEW)
        source[list(self.sources)] = [overlap.old for overlap in self.sources.values()]
        return source

    @cached_property
    def opposed(self) -> Bools:
        """The new streets that are drawn against their source."""
        opposed = np.zeros(len(self.new), bool)
        opposed[list(self.sources)] = [overlap.opposed for overlap in self.sources.values()]
        return opposed

    @cached_property
    def gone(self) -> list[Stretch]:
        """The stretches of old streets that the new map lacks."""
        return uncovered(self.old, self.overlaps)

    @cached_property
    def arcs(self) -> list[list[int]]:
        """Per old arc, the new arcs whose source it is, in the order of travel."""
        arcs: list[list[int]] = [[] for _ in range(2 * len(self.old))]
        for overlap in sorted(self.sources.values(), key=lambda own: own.old_span):
            along = 2 * overlap.new + overlap.opposed
            arcs[2 * overlap.old].append(along)
            arcs[2 * overlap.old + 1].insert(0, along ^ 1)
        return arcs

    @cached_property
    def on_old(self) -> dict[int, list[Overlap]]:
        """The overlaps of each old street."""
        found = defaultdict(list)
        for overlap in self.overlaps:
            found[overlap.old].append(overlap)
        return found

    def junction(self, old_junction: int) -> int | None:
        """The new junction at an old one, if there is one."""
        places = self.new.to_metres(self.new.node_points)
        apart = np.hypot(*(places - self.new.to_metres(self.old.node_points[old_junction])).T)
        return int(apart.argmin()) if apart.min() <= SAME_STREET_M else None

    def shared_out(self, amounts: Floats) -> Floats:
        """Amounts per old street, such as homes, shared by length among the new streets.

        What is gone takes its share with it. A new street has NaN where its old ones have.
        """
        new = np.array([overlap.new for overlap in self.overlaps], np.int64)
        old = np.array([overlap.old for overlap in self.overlaps], np.int64)
        share = np.array([abs(overlap.old_end - overlap.old_start) for overlap in self.overlaps])
        whole = np.bincount(old, share, len(self.old))
        for street, start, end in self.gone:
            whole[street] += end - start
        return np.bincount(new, amounts[old] * share / whole[old], len(self.new)).astype(float)


def lay(
    old: Network,
    new: Network,
    overlaps: Sequence[Overlap],
    alike: Callable[[Overlap, Overlap], bool],
) -> Ground:
    """Cut the new streets wherever they pass from one old street to an unlike one, or to none."""
    cuts: dict[int, list[float]] = {}
    for street, group in groupby(overlaps, lambda overlap: overlap.new):
        own = list(group)
        noise = SAME_STREET_M / new.length_m[street]
        borders = [own[0].start] if own[0].start > noise else []
        for before, after in pairwise(own):
            if after.start - before.end > noise:
                borders += [before.end, after.start]
            elif not alike(before, after):
                borders.append((before.end + after.start) / 2)
        if own[-1].end < 1 - noise:
            borders.append(own[-1].end)
        if borders:
            cuts[street] = borders
    new, pieces = cut(new, cuts)

    def on_piece(overlap: Overlap) -> Overlap:
        if overlap.new not in cuts:
            return overlap
        borders = [0.0, *cuts[overlap.new], 1.0]
        n = int(np.searchsorted(borders, (overlap.start + overlap.end) / 2)) - 1
        start, end = ((at - borders[n]) / (borders[n + 1] - borders[n]) for at in overlap[1:3])
        return overlap._replace(new=pieces[overlap.new][n], start=start, end=end)

    return Ground(old, new, tuple(sorted(map(on_piece, overlaps))))

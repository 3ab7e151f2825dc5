"""Schools and ferries: no streets, but they bear on when and where a truck can go."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.town.network import METRES_PER_DEGREE, Ferry
from prpp.sources.osm import tags as rules
from prpp.sources.osm.access import Tags

# Gives the longitude and latitude of some node ids, or NaN for those that the source lacks.
Locate = Callable[[Ints], Floats]

# The edge of a school's grounds is kept as points at most this far apart.
_FENCE_STEP_M = 25.0
_MOST_STEPS = 100  # along one side, which no real school reaches


class Landmarks:
    """Collects the schools and ferries among the elements of a map."""

    def __init__(self) -> None:
        self._schools: dict[tuple[str, int], Sequence[int]] = {}
        self._ferries: dict[tuple[str, int], tuple[str, Sequence[int]]] = {}

    def add(self, key: tuple[str, int], tags: Tags, nodes: Sequence[int]) -> None:
        """Take a node or a way, if it is one of these."""
        if rules.is_school(tags) and nodes:
            self._schools[key] = nodes
        elif tags.get("route") == "ferry" and len(nodes) > 1:
            self._ferries[key] = rules.name(tags), (nodes[0], nodes[-1])

    def schools(self, locate: Locate) -> Floats:
        """Each school's point, or points along its outline."""
        points = [np.empty((0, 2))]
        for corners in _located([self._schools[key] for key in sorted(self._schools)], locate):
            points.append(corners[-1:])
            for start, end in pairwise(corners):
                steps = np.ceil(np.hypot(*(end - start)) * METRES_PER_DEGREE / _FENCE_STEP_M)
                if steps <= _MOST_STEPS:
                    points.append(np.linspace(start, end, int(steps), endpoint=False))
        return np.unique(np.concatenate(points).round(7), axis=0)

    def ferries(self, locate: Locate) -> tuple[Ferry, ...]:
        """The ferries that land on the map."""
        found = [self._ferries[key] for key in sorted(self._ferries)]
        landings = _located([nodes for _, nodes in found], locate)
        return tuple(
            Ferry(name, tuple((lon, lat) for lon, lat in ends.tolist()))
            for (name, _), ends in zip(found, landings, strict=True)
            if len(ends)
        )


def _located(outlines: list[Sequence[int]], locate: Locate) -> list[Floats]:
    """The points of each outline that the source has."""
    if not outlines:
        return []
    points = locate(np.concatenate(outlines).astype(np.int64))
    parts = np.split(points, np.cumsum([len(nodes) for nodes in outlines])[:-1])
    return [part[~np.isnan(part[:, 0])] for part in parts]

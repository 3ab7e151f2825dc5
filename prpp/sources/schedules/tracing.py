"""Finding the streets along a line that a row of a schedule brings with it."""

from typing import Any

import numpy as np
import shapely

from prpp.model.arrays import Ints
from prpp.model.town.network import Network
from prpp.sources.points.nearest import street_lines

_NEAR_M = 25.0  # a line along a kerb, or from another survey, may lie this far from the street
_STEP_M = 8.0  # between the points at which a line is compared with the streets
_MOST_STEPS = 2000  # on one line
_PARALLEL = 0.7  # the cosine of the widest angle between a line and its street
_OF_STREET, _OF_LINE = 0.5, 0.4  # a street is taken if it shares so much of either's length


class Tracer:
    """Lays lines on a town's streets."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._lines = street_lines(network)
        self._tree = shapely.STRtree(self._lines)

    def streets_along(self, shape: Any, named: Ints) -> dict[int, bool]:
        """The streets along a line, each with whether it is drawn the same way.

        If some streets are `named`, only they count, and both carriageways of a road do.
        """
        starts, steps = self._steps(shape)
        middles = shapely.points(starts + steps / 2)
        step, street = self._tree.query(middles, predicate="dwithin", distance=_NEAR_M)
        if len(named):
            step, street = step[np.isin(street, named)], street[np.isin(street, named)]
        # How far each step advances along each street that is near it.
        ends = (shapely.points(points[step]) for points in (starts, starts + steps))
        before, after = (shapely.line_locate_point(self._lines[street], end) for end in ends)
        advance, length = after - before, np.hypot(*steps.T)
        along = np.abs(advance) >= _PARALLEL * length[step]
        along &= np.abs(advance) <= 2 * length[step]  # It jumps where a loop closes.
        step, street, advance = step[along], street[along], advance[along]
        if not len(named):
            apart = shapely.distance(middles[step], self._lines[street])
            order = np.lexsort((apart, step))
            nearest = order[np.unique(step[order], return_index=True)[1]]
            street, advance = street[nearest], advance[nearest]
        streets, position = np.unique(street, return_inverse=True)
        shared = np.bincount(position, np.abs(advance), len(streets))
        enough = np.minimum(_OF_STREET * self._network.length_m[streets], _OF_LINE * length.sum())
        onward = np.bincount(position, advance, len(streets)) > 0
        taken = shared >= enough
        return dict(zip(streets[taken].tolist(), onward[taken].tolist(), strict=True))

    def _steps(self, shape: Any) -> tuple[np.ndarray, np.ndarray]:
        """A line in short steps: where each starts, and where it leads, in metres."""
        flat = shapely.transform(shapely.force_2d(shape), self._network.to_metres)
        parts = shapely.get_parts(shapely.get_parts(flat))
        lines = parts[(shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)]
        fine = shapely.segmentize(lines, max(_STEP_M, shapely.length(flat) / _MOST_STEPS))
        points, line = shapely.get_coordinates(fine, return_index=True)
        joined = line[1:] == line[:-1]
        return points[:-1][joined], np.diff(points, axis=0)[joined]

"""Where a street's name can be written on a map."""

from typing import NamedTuple

import numpy as np
import shapely

from prpp.model.arrays import Floats, Ints
from prpp.model.town.network import METRES_PER_DEGREE, Network
from prpp.web.shapes import point_numbers

_STRAIGHT_M = 7.0  # how far a stretch may stray from a straight line
_SHORTEST_M = 25.0


class Stretches(NamedTuple):
    """Straight stretches of named streets, longest first, in unwrapped degrees."""

    street: Ints  # a street that has the name
    start: Floats
    end: Floats


def straight_stretches(network: Network) -> Stretches:
    """Join the blocks of each name, and cut the result where it bends."""
    example = {name: street for street, name in enumerate(network.names) if name}
    if not example:
        return Stretches(np.zeros(0, np.int64), np.zeros((0, 2)), np.zeros((0, 2)))
    of_street = np.array([example.get(name, -1) for name in network.names])
    named = np.argsort(of_street, kind="stable")[(of_street < 0).sum() :]
    examples, group = np.unique(of_street[named], return_inverse=True)

    rows, owner = point_numbers(network, 2 * named)
    blocks = shapely.linestrings(network.unwrap(network.points[rows]), indices=owner)
    joined = shapely.line_merge(shapely.multilinestrings(blocks, indices=group))
    simple = shapely.simplify(joined, _STRAIGHT_M / METRES_PER_DEGREE, preserve_topology=False)
    lines, group_of_line = shapely.get_parts(simple, return_index=True)
    points, line = shapely.get_coordinates(lines, return_index=True)

    metres = np.hypot(*np.diff(network.to_metres(points), axis=0).T)
    kept = np.flatnonzero((line[1:] == line[:-1]) & (metres >= _SHORTEST_M))
    kept = kept[np.argsort(-metres[kept], kind="stable")]
    return Stretches(examples[group_of_line[line[kept]]], points[kept], points[kept + 1])

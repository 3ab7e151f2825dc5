"""Dividing streets by where they lie."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.problem import Problem


def layout(streets: Problem) -> Floats:
    """Stand-in positions for a bare graph: each axis compares the distances to two far nodes."""
    pairs, first = np.unique(np.column_stack([streets.u, streets.v]), axis=0, return_index=True)
    graph = csr_array((streets.length[first] + 1.0, tuple(pairs.T)), (streets.nodes,) * 2)

    def distances(node: int) -> Floats:
        return np.nan_to_num(dijkstra(graph, directed=False, indices=int(node)), posinf=0)

    west = distances(int(distances(streets.u[streets.choice.argmax()]).argmax()))
    east = distances(int(west.argmax()))
    south = distances(int(np.minimum(west, east).argmax()))
    north = distances(int(np.minimum(np.minimum(west, east), south).argmax()))
    return np.column_stack([west - east, south - north]) / 2


def divide(points: Floats, weight: Floats, shares: Floats, twist: float = 0.0) -> Ints:
    """Cut points into compact parts with these shares of the weight, by halving again and again.

    Each cut crosses the longest axis, turned by `twist` radians. Consecutive parts tend to touch.
    """
    part = np.zeros(len(points), np.int64)

    def cut(members: Ints, low: int, high: int, before: Floats, after: Floats) -> None:
        if high - low == 1 or not len(members):
            part[members] = low
            return
        centred = points[members] - points[members].mean(axis=0)
        (xx, xy), (_, yy) = centred.T @ centred
        angle = np.arctan2(2 * xy, xx - yy) / 2 + twist
        axis = np.array([np.cos(angle), np.sin(angle)])
        axis *= 1 if axis @ (after - before) >= 0 else -1
        members = members[np.argsort(centred @ axis, kind="stable")]
        middle, own = (low + high) // 2, weight[members] + 1e-9
        share = shares[low:middle].sum() / shares[low:high].sum()
        first, second = np.split(
            members, [np.searchsorted(own.cumsum() - own / 2, share * own.sum())]
        )
        cut(first, low, middle, before, points[second].mean(axis=0) if len(second) else after)
        last = first[part[first] == part[first].max(initial=0)]
        cut(second, middle, high, points[last].mean(axis=0) if len(last) else before, after)

    cut(np.arange(len(points)), 0, len(shares), np.zeros(2), np.zeros(2))
    return part


def curve_position(points: Floats) -> Ints:
    """Numbers that are mostly close for close points (Morton's curve)."""
    points = points - points.min(axis=0)
    cells = (points * 1023 / max(1.0, points.max())).astype(np.int64)
    return np.sum([(cells >> bit & 1) @ [1, 2] << 2 * bit for bit in range(10)], axis=0)


def like_nearest(points: Floats, values: Ints, known: Bools) -> Ints:
    """The values, with that of the nearest known point in place of each that is not known."""
    filled = values.copy()
    if known.any() and not known.all():
        filled[~known] = values[known][KDTree(points[known]).query(points[~known])[1]]
    return filled

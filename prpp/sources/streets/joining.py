"""Finding where a town's own lines meet, though they were drawn only to look as if they did."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.town.network import METRES_PER_DEGREE

_CLEARANCE_M = 3.0  # lines further apart in height pass over each other
_ON_VERTEX_M = 0.2  # a line is split at a point of its own if one is this near


class Joined(NamedTuple):
    """Lines as the street builder takes them."""

    nodes: list[list[int]]  # per line
    points: Floats  # longitude and latitude per node


class _Drawing(NamedTuple):
    """Every line's vertices, one line after another."""

    xy: Floats  # in metres
    height: Floats  # NaN where none is given
    level: Ints
    deck: Ints  # a second level at which a vertex meets lines: a bridge's end meets bridges too
    line: Ints
    along: Floats  # metres from the first line's start
    first: Ints  # per line, as is all below
    last: Ints
    line_level: Ints


def join(lines: Any, levels: Ints, end_levels: Ints | None, tolerance_m: float) -> Joined:
    """Give lines a shared node where their ends are close, or one ends on the other.

    Lines that cross meet only if both have a vertex there, so bridges stay bridges. Heights, each
    line's level and the levels of its two ends keep lines apart that would otherwise meet.
    """
    points, line = shapely.get_coordinates(lines, include_z=True, return_index=True)
    origin = points[0, :2]
    scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(np.median(points[:, 1]))), 1.0])
    xy = _wrap(points[:, :2] - origin) * scale
    drawing = _drawing(xy, points[:, 2], line, levels, end_levels)

    links = _coinciding(drawing)
    links = np.vstack([links, _close_ends(drawing, _groups(links, len(xy)), tolerance_m)])
    end, target, along = _landings(drawing, _groups(links, len(xy)), tolerance_m)
    beside = np.clip(np.searchsorted(drawing.along, along - _ON_VERTEX_M), 0, len(xy) - 1)
    new = np.abs(drawing.along[beside] - along) > _ON_VERTEX_M
    beside[new] = len(xy) + np.arange(new.sum())
    added = np.column_stack([np.interp(along[new], drawing.along, axis) for axis in xy.T])
    xy = np.vstack([xy, added])
    node = _groups(np.vstack([links, np.column_stack([end, beside])]), len(xy))

    # A node lies at its first vertex, unless it is on a line that passes through.
    places = xy[np.unique(node, return_index=True)[1]]
    places[node[beside]] = xy[beside]
    line = np.concatenate([line, target[new]])
    order = np.lexsort((np.concatenate([drawing.along, along[new]]), line))
    nodes = np.split(node[order], np.cumsum(np.bincount(line))[:-1])
    return Joined([each.tolist() for each in nodes], _wrap(places / scale + origin))


def _wrap(degrees: Floats) -> Floats:
    return degrees - np.outer(np.round(degrees[:, 0] / 360), (360, 0))


def _drawing(xy: Floats, z: Floats, line: Ints, levels: Ints, end_levels: Ints | None) -> _Drawing:
    last = np.cumsum(np.bincount(line)) - 1
    first = np.concatenate([[0], last[:-1] + 1])
    steps = np.concatenate([[0], np.hypot(*np.diff(xy, axis=0).T)])
    steps[first] = 1.0  # so that no two lines share a value of `along`
    level = levels[line]
    ends = np.column_stack([first, last]).ravel()
    level[ends] = _end_levels(xy[ends], level[ends]) if end_levels is None else end_levels.ravel()
    height = np.where((z == 0) | (np.abs(z) > 9000), np.nan, z)  # both stand for "not measured"
    deck = levels[line] if end_levels is None else level
    return _Drawing(xy, height, level, deck, line, steps.cumsum(), first, last, levels)


def _end_levels(xy: Floats, levels: Ints) -> Ints:
    """A bridge comes to the ground at its ends, unless it goes on there over another street."""
    if not levels.any():
        return levels
    spots = list(map(tuple, np.round(xy, 2).tolist()))
    placed = list(zip(spots, levels.tolist(), strict=True))
    here, alike = Counter(spots), Counter(placed)
    goes_on = [alike[end] > 1 and here[end[0]] - alike[end] != 1 for end in placed]
    return levels * np.array(goes_on)


def _groups(links: Ints, count: int) -> Ints:
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _same_storey(drawing: _Drawing, a: Ints, b: Ints) -> Bools:
    clear = np.abs(drawing.height[a] - drawing.height[b]) > _CLEARANCE_M
    return (drawing.level[a] == drawing.level[b]) & ~clear


def _coinciding(drawing: _Drawing) -> Ints:
    """Pairs of vertices on the same spot."""
    spot = np.round(drawing.xy, 2)
    order = np.lexsort((drawing.height, drawing.level, *spot.T))
    a, b = order[:-1], order[1:]
    return np.column_stack([a, b])[(spot[a] == spot[b]).all(axis=1) & _same_storey(drawing, a, b)]


def _distinct_ends(drawing: _Drawing, node: Ints) -> Ints:
    ends = np.concatenate([drawing.first, drawing.last])
    return ends[np.unique(node[ends], return_index=True)[1]]


def _close_ends(drawing: _Drawing, node: Ints, tolerance_m: float) -> Ints:
    """Pairs of ends to join, nearest first, but never so that a short line shrinks to nothing."""
    ends = _distinct_ends(drawing, node)
    metres, near = KDTree(drawing.xy[ends]).query(
        drawing.xy[ends], 8, distance_upper_bound=tolerance_m
    )
    own, rank = np.nonzero(np.isfinite(metres) & (near != np.arange(len(ends))[:, None]))
    pairs = np.column_stack([ends[own], ends[near[own, rank]]])[
        np.argsort(metres[own, rank], kind="stable")
    ]
    pairs = pairs[_same_storey(drawing, *pairs.T)]

    # Two ends that short lines connect already must stay apart.
    short = drawing.along[drawing.last] - drawing.along[drawing.first] < 3 * tolerance_m
    run = _groups(node[np.column_stack([drawing.first, drawing.last])[short]], len(node))
    runs = {each: {run[each]} for each in node[pairs].ravel().tolist()}
    joined, kept = DisjointSet(runs), []
    for pair, nodes in zip(pairs.tolist(), node[pairs].tolist(), strict=True):
        a, b = (joined[each] for each in nodes)
        if a != b and runs[a].isdisjoint(runs[b]):
            joined.merge(a, b)
            runs[joined[a]] = runs[a] | runs[b]
            kept.append(pair)
    return np.array(kept, np.int64).reshape(-1, 2)


def _landings(drawing: _Drawing, node: Ints, tolerance_m: float) -> tuple[Ints, Ints, Floats]:
    """Ends that lie on a line between its own ends: the vertex, that line, and where along it."""
    ends = _distinct_ends(drawing, node)
    starts = np.flatnonzero(np.diff(drawing.line) == 0)  # of each straight piece
    pieces = shapely.linestrings(np.stack([drawing.xy[starts], drawing.xy[starts + 1]], axis=1))
    spots = shapely.points(drawing.xy[ends])
    at, piece = shapely.STRtree(pieces).query(spots, predicate="dwithin", distance=tolerance_m)
    end, target = ends[at], drawing.line[starts[piece]]
    along = drawing.along[starts[piece]] + np.nan_to_num(
        shapely.line_locate_point(pieces[piece], spots[at])
    )
    metres = shapely.distance(pieces[piece], spots[at])

    fits = ~(
        np.abs(np.interp(along, drawing.along, drawing.height) - drawing.height[end]) > _CLEARANCE_M
    )
    level = drawing.line_level[target]
    fits &= (level == drawing.level[end]) | (level == drawing.deck[end])
    for own_end in (drawing.first[target], drawing.last[target]):
        # A line's own end counts only if the line has come a long way round, as a loop does.
        near = np.hypot(*(drawing.xy[own_end] - drawing.xy[end]).T) <= tolerance_m
        fits &= ~(
            (near | (node[own_end] == node[end]))
            & (np.abs(drawing.along[own_end] - along) < 5 * tolerance_m)
        )

    order = np.flatnonzero(fits)[np.argsort(metres[fits], kind="stable")]
    nearest = order[np.unique(np.column_stack([end, target])[order], axis=0, return_index=True)[1]]
    return end[nearest], target[nearest], along[nearest]

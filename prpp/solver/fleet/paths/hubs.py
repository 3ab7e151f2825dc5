"""Hub labels: exact distances between any two vertices, without a table of all pairs.

Each vertex stores its legs to and from a few *hubs*, chosen so that every cheapest path passes a
hub that both of its ends know. This is the pruned labelling of Akiba, Iwata and Yoshida (2013),
with the hubs in the sampled greedy order of Delling, Goldberg, Pajor and Werneck (2014).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import NO_LINK, UNREACHED, Labels, Links, offer, relax, restart, settle
from prpp.solver.fleet.paths.roads import Roads
from prpp.solver.jit import compiled

SAMPLE_TREES = 96
FIRST_WIDTH = 96  # hubs per vertex for which there is room at first
HUBS_AT_ONCE = 256  # between two looks at the clock
_TIE_BITS = 10


class HubLabels(NamedTuple):
    """Row ``x`` has vertex x's legs to hubs, and row ``vertices + x`` its legs from hubs."""

    first: Ints  # a row has the entries first[row]:first[row + 1]
    hub: NDArray[np.int32]  # per entry, the hub's rank, ascending within a row
    leg: Ints  # per entry


class _Forest(NamedTuple):
    """Trees of cheapest paths from random roots, with a row per vertex and a column per tree."""

    parent: NDArray[np.int32]  # the vertex above, or -1
    size: NDArray[np.int32]  # the paths through the vertex that no hub covers yet
    stack: Ints


class _GrowingLabels(NamedTuple):
    """The rows of `HubLabels`, all of one width."""

    hub: NDArray[np.int32]
    leg: Ints
    used: Ints  # per row, the entries in use
    root_leg: Ints  # per rank, the leg between that hub and the one that is being added


def hub_labels(roads: Roads, stop: Callable[[], bool]) -> HubLabels | None:
    """Label every vertex, unless stopped."""
    size, labels = roads.size, Labels.blank(roads.size)
    order = _hub_order(roads, labels)
    rows = _GrowingLabels(
        np.zeros((2 * size, FIRST_WIDTH), np.int32),
        np.zeros((2 * size, FIRST_WIDTH), np.int64),
        np.zeros(2 * size, np.int64),
        np.full(size, UNREACHED),
    )
    rank = 0
    while rank < size:
        if stop():
            return None
        end = min(size, rank + HUBS_AT_ONCE)
        rank = _add_hubs(roads.links, roads.backward, labels, rows, order[:end], rank)
        if rows.used.max() == rows.hub.shape[1]:
            rows = rows._replace(hub=_wider(rows.hub), leg=_wider(rows.leg))
    used = np.arange(rows.hub.shape[1]) < rows.used[:, None]
    return HubLabels(np.r_[0, rows.used.cumsum()], rows.hub[used], rows.leg[used])


def _wider(rows: NDArray[Any]) -> NDArray[Any]:
    return np.pad(rows, [(0, 0), (0, rows.shape[1] // 2)])


def _hub_order(roads: Roads, labels: Labels) -> Ints:
    """The vertices, those first that lie on the most cheapest paths."""
    random, shape = np.random.default_rng(0), (roads.size, SAMPLE_TREES)
    forest = _Forest(
        np.full(shape, -1, np.int32), np.zeros(shape, np.int32), np.zeros(roads.size, np.int64)
    )
    roots = random.integers(roads.size, size=SAMPLE_TREES)
    order = random.integers(1 << _TIE_BITS, size=roads.size)
    _rank_hubs(roads.links, labels, forest, roots, order)
    return order


@compiled
def _grow_tree(links: Links, labels: Labels, forest: _Forest, tree: int, root: int) -> None:
    restart(labels)
    offer(labels, root, 0, NO_LINK)
    count, vertex = 0, settle(labels)
    while vertex >= 0:
        forest.stack[count] = vertex
        relax(links, labels, vertex, UNREACHED)
        count, vertex = count + 1, settle(labels)
    for i in range(count - 1, 0, -1):
        vertex = forest.stack[i]
        above = links.tail[labels.parent[vertex]]
        forest.parent[vertex, tree] = above
        forest.size[vertex, tree] += 1
        forest.size[above, tree] += forest.size[vertex, tree]


@compiled
def _cover(links: Links, forest: _Forest, tree: int, hub: int) -> None:
    """Take the paths through a hub out of a tree."""
    covered, above = forest.size[hub, tree], hub
    while covered and above >= 0:
        forest.size[above, tree] -= covered
        above = forest.parent[above, tree]
    forest.stack[0], count = hub, int(covered > 0)
    while count:
        count -= 1
        vertex = forest.stack[count]
        for link in range(links.first[vertex], links.first[vertex + 1]):
            below = links.head[link]
            if forest.parent[below, tree] == vertex and forest.size[below, tree]:
                forest.size[below, tree] = 0
                forest.stack[count], count = below, count + 1


@compiled
def _priority(forest: _Forest, vertex: int) -> int:
    """Minus the uncovered paths through a vertex. Its best tree is left out as likely its own."""
    total = most = 0
    for paths in forest.size[vertex]:
        total, most = total + paths, max(most, paths)
    return (most - total) << _TIE_BITS


@compiled
def _rank_hubs(links: Links, queue: Labels, forest: _Forest, roots: Ints, order: Ints) -> None:
    """Write the vertices into `order`, which comes with a random number for each to break ties."""
    for tree in range(len(roots)):
        _grow_tree(links, queue, forest, tree, roots[tree])
    restart(queue)
    for vertex in range(len(order)):
        offer(queue, vertex, _priority(forest, vertex) + order[vertex], NO_LINK)
    rank = 0
    while rank < len(order):
        vertex = settle(queue)
        now = _priority(forest, vertex) + (queue.distance[vertex] & (1 << _TIE_BITS) - 1)
        if now > queue.distance[vertex]:  # other hubs have covered some of its paths meanwhile
            queue.distance[vertex] = now + 1
            offer(queue, vertex, now, NO_LINK)
        else:
            order[rank], rank = vertex, rank + 1
            for tree in range(len(roots)):
                _cover(links, forest, tree, vertex)


@compiled
def _spread(
    links: Links, labels: Labels, rows: _GrowingLabels, root: int, rank: int, first_row: int
) -> bool:
    """Give a hub to the vertices whose path to it no earlier hub covers. True if a row is full."""
    own, full = root + len(rows.root_leg) - first_row, False
    for i in range(rows.used[own]):
        rows.root_leg[rows.hub[own, i]] = rows.leg[own, i]
    restart(labels)
    offer(labels, root, 0, NO_LINK)
    vertex = settle(labels)
    while vertex >= 0:
        row, leg = first_row + vertex, labels.distance[vertex]
        count = rows.used[row]
        for i in range(count - 1, -1, -1):  # the latest hubs are the nearest
            if rows.root_leg[np.uint32(rows.hub[row, i])] + rows.leg[row, i] <= leg:
                break
        else:
            rows.hub[row, count], rows.leg[row, count], rows.used[row] = rank, leg, count + 1
            full |= count + 1 == rows.hub.shape[1]
            relax(links, labels, vertex, UNREACHED)
        vertex = settle(labels)
    for i in range(rows.used[own]):
        rows.root_leg[rows.hub[own, i]] = UNREACHED
    return full


@compiled
def _add_hubs(
    forward: Links, backward: Links, labels: Labels, rows: _GrowingLabels, order: Ints, start: int
) -> int:
    """Add the hubs from a rank on until a row is full, and return the next rank."""
    for rank in range(start, len(order)):
        full = _spread(forward, labels, rows, order[rank], rank, len(rows.root_leg))
        if _spread(backward, labels, rows, order[rank], rank, 0) or full:
            return rank + 1
    return len(order)

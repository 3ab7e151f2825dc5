"""Shortest paths, by Dijkstra's algorithm. A search touches only the vertices that it reaches.

The vertices may be junctions or a turn graph's states. `search` and `fill_rows` cover the usual
cases. A search with its own sources, weights or end is a short loop over the four steps:

    restart(labels)
    offer(labels, source, 0, NO_LINK)
    while True:
        vertex = settle(labels)
        if vertex < 0 or vertex == target:
            break
        relax(links, labels, vertex, limit)
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.jit import compiled, inline

UNREACHED = 1 << 60  # farther than any path; a few of these can be added without overflow
NO_LINK = -1
_REACHED, _QUEUED = range(2)  # places in Labels.counts


class Links(NamedTuple):
    """A directed graph. Vertex ``x`` has the links ``first[x]:first[x + 1]``."""

    first: Ints
    tail: Ints  # per link, the vertex that it leaves
    head: Ints  # per link, the vertex that it leads to
    weight: Ints  # per link, not negative
    label: Ints  # per link, its place in the arrays that were given to `of`

    @classmethod
    def of(cls, vertices: int, tail: Ints, head: Ints, weight: Ints) -> "Links":
        """From links in any order."""
        order = np.argsort(tail, kind="stable")
        first = np.r_[0, np.cumsum(np.bincount(tail, minlength=vertices))]
        tail, head, weight = (column[order].astype(np.int64) for column in (tail, head, weight))
        return cls(first, tail, head, weight, order)

    @classmethod
    def both_ways(cls, nodes: int, u: Ints, v: Ints, length: Ints) -> "Links":
        """From undirected edges. A link's label is its arc: ``2 * edge``, plus 1 from v to u."""
        tail, head = np.column_stack([u, v]).ravel(), np.column_stack([v, u]).ravel()
        return cls.of(nodes, tail, head, np.repeat(length, 2))


class Labels(NamedTuple):
    """The outcome of the last search, and its work arrays. Each thread needs its own."""

    distance: Ints  # per vertex, or UNREACHED; final once the vertex is settled
    parent: Ints  # per reached vertex, the link that it was offered with
    wanted: Bools  # per vertex, whether `fill_rows` waits for it
    reached: Ints  # the vertices that have a distance, so that only those need clearing
    heap: Ints  # the queue, a binary heap of the vertices that wait to be settled
    place: Ints  # per vertex, its place in the heap, or -1
    counts: Ints  # how much of `reached` and of `heap` is in use

    @classmethod
    def blank(cls, vertices: int) -> "Labels":
        """Labels for a graph of so many vertices."""
        return cls(
            distance=np.full(vertices, UNREACHED),
            parent=np.full(vertices, NO_LINK),
            wanted=np.zeros(vertices, bool),
            reached=np.zeros(vertices, np.int64),
            heap=np.zeros(vertices, np.int64),
            place=np.full(vertices, -1),
            counts=np.zeros(2, np.int64),
        )


@compiled
def restart(labels: Labels) -> None:
    """Forget the last search."""
    for at in range(labels.counts[_REACHED]):
        vertex = labels.reached[at]
        labels.distance[vertex], labels.place[vertex] = UNREACHED, -1
    labels.counts[_REACHED] = labels.counts[_QUEUED] = 0


@inline
def offer(labels: Labels, vertex: int, distance: int, link: int) -> None:
    """Record a way to a vertex, if it is the shortest so far. A source comes with NO_LINK."""
    if distance >= labels.distance[vertex]:
        return
    if labels.distance[vertex] == UNREACHED:
        labels.reached[labels.counts[_REACHED]] = vertex
        labels.counts[_REACHED] += 1
    labels.distance[vertex], labels.parent[vertex] = distance, link
    at = labels.place[vertex]
    if at < 0:
        at = labels.counts[_QUEUED]
        labels.counts[_QUEUED] += 1
    while at > 0:
        above = labels.heap[(at - 1) >> 1]
        if labels.distance[above] <= distance:
            break
        labels.heap[at], labels.place[above] = above, at
        at = (at - 1) >> 1
    labels.heap[at], labels.place[vertex] = vertex, at


@inline
def settle(labels: Labels) -> int:
    """Take the nearest waiting vertex off the queue, or return -1 if there is none."""
    heap, distance, size = labels.heap, labels.distance, labels.counts[_QUEUED] - 1
    if size < 0:
        return -1
    labels.counts[_QUEUED] = size
    nearest, last, at = heap[0], heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += distance[heap[child + 1]] < distance[heap[child]]
        below = heap[child]
        if distance[below] >= distance[last]:
            break
        heap[at], labels.place[below] = below, at
        at = child
    heap[at], labels.place[last] = last, at
    labels.place[nearest] = -1
    return nearest


@inline
def relax(links: Links, labels: Labels, vertex: int, limit: int) -> None:
    """Offer the heads of a settled vertex's links, as far as the distance `limit`."""
    so_far = labels.distance[vertex]
    for link in range(links.first[vertex], links.first[vertex + 1]):
        if so_far + links.weight[link] <= limit:
            offer(labels, links.head[link], so_far + links.weight[link], link)


@compiled
def search(links: Links, labels: Labels, source: int, target: int, limit: int) -> int:
    """The distance to a target, or UNREACHED if it is over `limit`.

    With the target -1, it labels every vertex within the limit.
    """
    restart(labels)
    offer(labels, source, 0, NO_LINK)
    while True:
        vertex = settle(labels)
        if vertex < 0:
            return UNREACHED
        if vertex == target:
            return labels.distance[vertex]
        relax(links, labels, vertex, limit)


@compiled
def fill_rows(links: Links, labels: Labels, sources: Ints, targets: Ints, table: Ints) -> None:
    """Write the distance from each source to each target. The last source's labels stay."""
    distinct = 0
    for target in targets:
        distinct += not labels.wanted[target]
        labels.wanted[target] = True
    for row in range(len(sources)):
        restart(labels)
        offer(labels, sources[row], 0, NO_LINK)
        missing = distinct
        while missing:
            vertex = settle(labels)
            if vertex < 0:
                break
            missing -= labels.wanted[vertex]
            relax(links, labels, vertex, UNREACHED)
        for column in range(len(targets)):
            table[row, column] = labels.distance[targets[column]]
    for target in targets:
        labels.wanted[target] = False


@compiled
def path_back(links: Links, labels: Labels, vertex: int, path: Ints) -> int:
    """Write the links from a settled vertex back to its source, and count them."""
    count = 0
    while labels.parent[vertex] != NO_LINK:
        path[count] = labels.parent[vertex]
        vertex = links.tail[path[count]]
        count += 1
    return count


def shortest_path(links: Links, labels: Labels, source: int, target: int) -> Ints:
    """For Python: the labels of the links from a source to a target that it can reach."""
    search(links, labels, source, target, UNREACHED)
    path = np.empty(labels.counts[_REACHED], np.int64)
    return links.label[path[: path_back(links, labels, target, path)][::-1]]

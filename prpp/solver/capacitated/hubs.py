"""Exact distances between any two nodes, with no table of all pairs.

Each node keeps its distance to a few dozen *hubs*, chosen so that any two nodes share a hub on a
shortest path between them. This is pruned landmark labelling (Akiba, Iwata and Yoshida 2013).
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import NO_LINK, UNREACHED, Labels, Links, offer, relax, restart, settle
from prpp.solver.jit import compiled, inline

_FIRST_WIDTH = 32  # hubs per node for which there is room at first
_DENSE = 16  # nodes that are left with more neighbours than this form the graph's core
_TREES = 24  # of shortest paths, from which the core's traffic is estimated


class Hubs(NamedTuple):
    """Node ``n`` has the first ``size[n]`` entries of its row in `hub` and `distance`."""

    size: Ints
    hub: Ints  # in 32 bits, as are the distances
    distance: Ints

    @classmethod
    def of(cls, links: Links) -> "Hubs":
        """Label a graph whose links all come in both directions."""
        nodes = len(links.first) - 1
        empty: Any = np.zeros((nodes, 0), np.uint32)
        hubs = cls(np.zeros(nodes, np.int64), empty, empty)
        order, labels, to_hub = _by_importance(links), Labels.blank(nodes), hubs._blank()
        while len(order):
            room = (0, 0), (0, max(_FIRST_WIDTH, hubs.hub.shape[1] // 2))
            hubs = cls(hubs.size, np.pad(hubs.hub, room), np.pad(hubs.distance, room))
            order = order[_add_hubs(hubs, links, labels, order, to_hub) :]
        return hubs

    def table(self, sources: Ints, targets: Ints) -> Ints:
        """The distance from each source to each target."""
        table: Any = np.empty((len(sources), len(targets)), np.int32)
        _fill_table(self, sources, targets, self._blank(), table)
        return table

    def between(self, sources: Ints, targets: Ints) -> Ints:
        """The distance from each source to the target in the same place."""
        distances = np.empty(len(sources), np.int64)
        _fill_pairs(self, sources, targets, self._blank(), distances)
        return distances

    def _blank(self) -> Ints:
        return np.full(len(self.size), UNREACHED)


def _by_importance(links: Links) -> Ints:
    """The nodes, with those first that many shortest paths are likely to pass.

    The node with the fewest neighbours is taken out again and again, and its neighbours are joined
    to each other. Counting the depth spreads the removals. What goes later matters more, and the
    core that is left goes by its traffic.
    """
    first, head = links.first.tolist(), links.head.tolist()
    around = [set(head[first[n] : first[n + 1]]) - {n} for n in range(len(first) - 1)]
    depth = [0] * len(around)
    queue = [(2 * len(others), node) for node, others in enumerate(around)]
    heapq.heapify(queue)
    removed: dict[int, None] = {}
    while queue:
        priority, node = heapq.heappop(queue)
        outdated = node in removed or priority != 2 * len(around[node]) + depth[node]
        if outdated or len(around[node]) > _DENSE:
            continue
        removed[node] = None
        for other in around[node]:
            around[other] |= around[node]
            around[other] -= {node, other}
            depth[other] = max(depth[other], depth[node] + 1)
            heapq.heappush(queue, (2 * len(around[other]) + depth[other], other))
    core = np.array([node for node in range(len(around)) if node not in removed], np.int64)
    traffic, labels = np.zeros(len(around), np.int64), Labels.blank(len(around))
    for root in np.random.default_rng(0).permutation(core)[:_TREES]:
        _add_traffic(links, labels, root, np.zeros((2, len(around)), np.int64), traffic)
    busiest_first = core[np.argsort(-traffic[core], kind="stable")]
    return np.array([*busiest_first, *reversed(removed)])


@compiled
def _add_traffic(links: Links, labels: Labels, root: int, work: Ints, traffic: Ints) -> None:
    """Count at each node the shortest paths from a root that pass it."""
    settled, beyond, count = work[0], work[1], 0
    restart(labels)
    offer(labels, root, 0, NO_LINK)
    while True:
        node = settle(labels)
        if node < 0:
            break
        settled[count], count = node, count + 1
        relax(links, labels, node, UNREACHED)
    for at in range(count - 1, 0, -1):
        node = settled[at]
        beyond[links.tail[labels.parent[node]]] += beyond[node] + 1
        # Nodes beside the root carry most of its paths, and say nothing about other roots.
        traffic[node] += min(beyond[node], at)


@inline
def _spread(hubs: Hubs, node: int, to_hub: Ints) -> None:
    for at in range(hubs.size[node]):
        to_hub[hubs.hub[node, at]] = hubs.distance[node, at]


@inline
def _clear(hubs: Hubs, node: int, to_hub: Ints) -> None:
    for at in range(hubs.size[node]):
        to_hub[hubs.hub[node, at]] = UNREACHED


@inline
def _distance(hubs: Hubs, node: int, to_hub: Ints) -> int:
    """From the node whose hubs are spread out in `to_hub`."""
    least = UNREACHED
    for at in range(hubs.size[node]):
        least = min(least, to_hub[hubs.hub[node, at]] + hubs.distance[node, at])
    return least


@compiled
def _add_hubs(hubs: Hubs, links: Links, labels: Labels, order: Ints, to_hub: Ints) -> int:
    """Make each node a hub of those that earlier hubs do not serve, until a row is full.

    Returns how many nodes are done.
    """
    for done in range(len(order)):
        hub, full = order[done], False
        _spread(hubs, hub, to_hub)
        restart(labels)
        offer(labels, hub, 0, NO_LINK)
        while True:
            node = settle(labels)
            if node < 0:
                break
            if labels.distance[node] < _distance(hubs, node, to_hub):
                at = hubs.size[node]
                hubs.hub[node, at], hubs.distance[node, at] = hub, labels.distance[node]
                hubs.size[node] += 1
                full |= at + 1 == hubs.hub.shape[1]
                relax(links, labels, node, UNREACHED)
        _clear(hubs, hub, to_hub)
        if full:
            return done + 1
    return len(order)


@compiled
def _fill_table(hubs: Hubs, sources: Ints, targets: Ints, to_hub: Ints, table: Ints) -> None:
    for row in range(len(sources)):
        _spread(hubs, sources[row], to_hub)
        for column in range(len(targets)):
            table[row, column] = _distance(hubs, targets[column], to_hub)
        _clear(hubs, sources[row], to_hub)


@compiled
def _fill_pairs(hubs: Hubs, sources: Ints, targets: Ints, to_hub: Ints, distances: Ints) -> None:
    for at in range(len(sources)):
        _spread(hubs, sources[at], to_hub)
        distances[at] = _distance(hubs, targets[at], to_hub)
        _clear(hubs, sources[at], to_hub)

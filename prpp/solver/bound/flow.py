"""The potentials of a least-cost flow, by the network simplex method.

Each edge carries a range of flow for nothing, and any more in either direction at a price.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.jit import compiled

# Demands are raised by random amounts up to this, so that no two edges tie in a pivot.
_PERTURBATION = 1e-7
_MOST_PIVOTS_PER_EDGE = 30


class FlowEdges(NamedTuple):
    """Flow counts from tail to head."""

    tail: Ints
    head: Ints
    low: Floats  # the least flow that is free
    high: Floats  # the most flow that is free
    forward: Ints  # the price of each unit above `high`
    backward: Ints  # the price of each unit below `low`


class _Tree(NamedTuple):
    """A spanning tree, whose edges alone may have a flow at which the price does not change."""

    first: Ints  # node n meets the edges meeting[first[n]:first[n + 1]]
    meeting: Ints
    member: Bools  # per edge, whether it is in the tree
    flow: Floats  # per edge
    side: Ints  # per edge of the tree: -1 below its free range, 0 within it, 1 above
    up: Ints  # per node, the edge towards the root
    depth: Ints  # per node
    potential: Ints  # per node
    queue: Ints  # the nodes in the order in which `_hang` last reached them


def potentials(edges: FlowEdges, demand: Floats, root: int) -> Ints:
    """Per node, the price of one more unit of flow from the root, which meets all demand.

    Along no edge do the potentials rise by more than `forward`, or fall by more than `backward`.
    """
    nodes = len(demand)
    lengths = np.minimum(edges.forward, edges.backward) + 1.0
    matrix = csr_matrix((lengths, (edges.tail, edges.head)), (nodes, nodes))
    distance, parent = csgraph.dijkstra(matrix, False, root, return_predecessors=True)
    used = np.isfinite(distance[edges.tail]) & (edges.tail != edges.head)
    edges = FlowEdges(*(column[used] for column in edges))
    tree = _first_tree(edges, parent)
    noise = np.random.default_rng(0).random(nodes) * _PERTURBATION
    solved = _solve(edges, tree, demand + noise, root)
    return tree.potential if solved else np.zeros(nodes, np.int64)


def _first_tree(edges: FlowEdges, parent: Ints) -> _Tree:
    nodes, count = len(parent), len(edges.tail)
    ends, others = np.r_[edges.tail, edges.head], np.r_[edges.head, edges.tail]
    edge = np.tile(np.arange(count), 2)
    upward = parent[ends] == others
    member = np.zeros(count, bool)
    member[edge[upward][np.unique(ends[upward], return_index=True)[1]]] = True
    return _Tree(
        np.r_[0, np.cumsum(np.bincount(ends, minlength=nodes))],
        edge[np.argsort(ends, kind="stable")],
        member,
        np.clip(0.0, edges.low, edges.high),
        np.zeros(count, np.int64),
        *np.zeros((4, nodes), np.int64),
    )


@compiled
def _solve(edges: FlowEdges, tree: _Tree, demand: Floats, root: int) -> bool:
    """Pivot until no edge saves anything. Edges are priced in blocks, and the best one enters."""
    _meet_demand(edges, tree, demand, root)
    count = len(edges.tail)
    block = int(count**0.5) + 1
    edge = unchanged = pivots = best = entering = direction = 0
    while unchanged < count or best > 0:
        rise = tree.potential[edges.head[edge]] - tree.potential[edges.tail[edge]]
        if rise != 0 and not tree.member[edge]:
            if rise > 0:
                saving = rise - edges.forward[edge] * (tree.flow[edge] >= edges.high[edge])
            else:
                saving = -rise - edges.backward[edge] * (tree.flow[edge] <= edges.low[edge])
            if saving > best:
                best, entering, direction = saving, edge, 1 if rise > 0 else -1
        edge = edge + 1 if edge + 1 < count else 0
        unchanged += 1
        if best > 0 and unchanged >= block:
            _pivot(edges, tree, entering, direction)
            unchanged = best = 0
            pivots += 1
            if pivots > _MOST_PIVOTS_PER_EDGE * count:
                return False
    return True


@compiled
def _meet_demand(edges: FlowEdges, tree: _Tree, demand: Floats, root: int) -> None:
    """Give the tree's edges the flows that the demand asks for. This overwrites `demand`."""
    for edge in range(len(edges.tail)):
        demand[edges.tail[edge]] += tree.flow[edge]
        demand[edges.head[edge]] -= tree.flow[edge]
    tree.up[root] = -1
    for index in range(_hang(edges, tree, root) - 1, 0, -1):
        node = tree.queue[index]
        edge = tree.up[node]
        flow = tree.flow[edge] + (demand[node] if edges.head[edge] == node else -demand[node])
        tree.flow[edge] = flow
        tree.side[edge] = int(flow > edges.high[edge]) - int(flow < edges.low[edge])
        demand[edges.tail[edge] + edges.head[edge] - node] += demand[node]
    _hang(edges, tree, root)


@compiled
def _pivot(edges: FlowEdges, tree: _Tree, entering: int, direction: int) -> None:
    """Send flow round the cycle that an edge closes, until the price of some edge changes."""
    source, target = edges.tail[entering], edges.head[entering]
    if direction < 0:
        source, target = target, source
    free_until = edges.high[entering] if direction > 0 else edges.low[entering]
    tree.side[entering] = 0 if (free_until - tree.flow[entering]) * direction > 0 else direction
    leaving, loose = entering, source
    stop = _next_change(edges, tree, entering, direction)
    amount = abs(stop - tree.flow[entering])

    # The first walk round the cycle finds the amount, and the second sends it.
    for sending in range(2):
        behind, ahead = source, target
        while behind != ahead:
            climbs = tree.depth[ahead] > tree.depth[behind]
            node = ahead if climbs else behind
            edge = tree.up[node]
            way = 1 if (edges.tail[edge] == node) == climbs else -1
            if sending:
                tree.flow[edge] += way * amount
            else:
                change = _next_change(edges, tree, edge, way)
                if abs(change - tree.flow[edge]) < amount:
                    amount, stop = abs(change - tree.flow[edge]), change
                    leaving, loose = edge, target if climbs else source
            above = edges.tail[edge] + edges.head[edge] - node
            behind, ahead = (behind, above) if climbs else (above, ahead)
    tree.flow[entering] += direction * amount
    tree.flow[leaving] = stop
    if leaving != entering:
        tree.member[leaving], tree.member[entering] = False, True
        tree.up[loose] = entering
        _hang(edges, tree, loose)


@compiled
def _next_change(edges: FlowEdges, tree: _Tree, edge: int, way: int) -> float:
    """The flow at which an edge's price changes, as its flow rises (1) or falls (-1)."""
    beyond = tree.side[edge] + way
    if abs(beyond) > 1:
        return np.inf
    return edges.high[edge] if tree.side[edge] + beyond > 0 else edges.low[edge]


@compiled
def _hang(edges: FlowEdges, tree: _Tree, top: int) -> int:
    """Renew the depths and potentials of the subtree below a node, and return its size."""
    tree.queue[0] = top
    done, size = 0, 1
    while done < size:
        node = tree.queue[done]
        done += 1
        up = tree.up[node]
        if up >= 0:
            above = edges.tail[up] + edges.head[up] - node
            rise = tree.side[up] * (edges.forward[up] if tree.side[up] > 0 else edges.backward[up])
            tree.potential[node] = tree.potential[above] + (
                rise if edges.head[up] == node else -rise
            )
            tree.depth[node] = tree.depth[above] + 1
        for index in range(tree.first[node], tree.first[node + 1]):
            edge = tree.meeting[index]
            if tree.member[edge] and edge != up:
                below = edges.tail[edge] + edges.head[edge] - node
                tree.up[below] = edge
                tree.queue[size] = below
                size += 1
    return size

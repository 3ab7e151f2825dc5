"""A plan without the order of driving: how often each arc is driven on each day.

Every node is left as often as it is reached, and each day is one piece. An edge is served on any
pattern that lies within the days on which it is driven, so service needs no record of its own.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.dijkstra import Labels, Links
from prpp.solver.jit import compiled, inline
from prpp.solver.problem import Problem


class MixedGraph(NamedTuple):
    """The problem as compiled code reads it."""

    links: Links  # every edge in both directions, open or not; a link's label is its arc
    tail: Ints  # per arc, the node that it leaves; it ends at ``tail[arc ^ 1]``
    is_open: Bools  # per arc
    length: Ints  # per edge
    choice: Ints  # per edge, its row in `missing`
    missing: Ints  # per choice and set of days driven, the fewest visits that a pattern still lacks
    depot: int  # or -1
    unit: float  # the mean length of an edge

    @classmethod
    def of(cls, problem: Problem, open_arcs: Bools) -> "MixedGraph":
        """Lay a problem out for the compiled code."""
        not_driven = ~np.arange(1 << problem.days)[:, None]
        choices = [*problem.patterns, (0,)]
        missing = [np.bitwise_count(not_driven & np.array(sets)).min(axis=1) for sets in choices]
        return cls(
            links=Links.both_ways(problem.nodes, problem.u, problem.v, problem.length),
            tail=np.column_stack([problem.u, problem.v]).ravel(),
            is_open=open_arcs,
            length=problem.length,
            choice=problem.choice % len(choices),
            missing=np.array(missing, np.int8),
            depot=problem.depot,
            unit=max(float(problem.length.mean()), 1.0),
        )


class Flows(NamedTuple):
    """One worker's plan and its work arrays."""

    days: Ints  # those that the moves may change
    passes: Ints  # per day and arc
    driven: Ints  # per edge, the set of days with a pass in either direction
    penalty: Floats  # per edge, the price of a missing visit in units of length
    best: Ints  # the passes of the shortest valid plan so far
    labels: Labels
    kind: Ints  # per node, the kind of step by which the search for a cycle reached it
    cycle: Ints  # per step of the cycle in hand, its arc and its kind
    seen: Bools  # per node
    queue: Ints

    @classmethod
    def of(cls, graph: MixedGraph, days: Ints, passes: Ints, penalty: float) -> "Flows":
        """From the passes of a valid plan. `penalty` is in mean lengths."""
        nodes = len(graph.links.first) - 1
        return cls(
            days=days,
            passes=passes.copy(),
            driven=days_driven(passes),
            penalty=graph.length.astype(np.float64) + penalty * graph.unit,
            best=passes.copy(),
            labels=Labels.blank(nodes),
            kind=np.zeros(nodes, np.int64),
            cycle=np.zeros((nodes + 1, 2), np.int64),
            seen=np.zeros(nodes, bool),
            queue=np.zeros(nodes, np.int64),
        )


def days_driven(passes: Ints) -> Ints:
    """Per edge, the set of days with a pass in either direction."""
    return (1 << np.arange(len(passes))) @ (passes[:, 0::2] + passes[:, 1::2] > 0)


def total_length(graph: MixedGraph, passes: Ints) -> int:
    """The length of all days."""
    return int(passes.sum(axis=0) @ np.repeat(graph.length, 2))


@inline
def missing_visits(graph: MixedGraph, edge: int, driven: int) -> int:
    """On how many more days than `driven` an edge must be driven."""
    return graph.missing[graph.choice[edge], driven]


@compiled
def is_one_piece(graph: MixedGraph, flows: Flows, day: int) -> bool:
    """Whether one route, from the depot if there is one, can drive all of a day's passes."""
    links, start, ends = graph.links, graph.depot, 0
    for edge in range(len(flows.driven)):
        if flows.driven[edge] >> day & 1:
            ends += 2
            start = graph.tail[2 * edge] if start < 0 else start
    if ends == 0:
        return True
    flows.queue[0], flows.seen[start] = start, True
    head, queued = 0, 1
    while head < queued:
        node = flows.queue[head]
        head += 1
        for link in range(links.first[node], links.first[node + 1]):
            if flows.driven[links.label[link] >> 1] >> day & 1:
                ends -= 1
                if not flows.seen[links.head[link]]:
                    flows.queue[queued], flows.seen[links.head[link]] = links.head[link], True
                    queued += 1
    for at in range(queued):
        flows.seen[flows.queue[at]] = False
    return ends == 0

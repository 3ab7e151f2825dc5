"""Between routes and passes: a first plan, and the order of driving."""

import networkx as nx
import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.dijkstra import UNREACHED, Labels, Links, search, shortest_path
from prpp.solver.mixed.flows import MixedGraph, days_driven
from prpp.solver.postman.timetable import first_patterns, on_day
from prpp.solver.problem import Days, Problem, Walk


def first_passes(problem: Problem, graph: MixedGraph) -> Ints:
    """Each edge takes its first pattern, and each route always drives to the nearest edge left."""
    arcs, tail = np.flatnonzero(graph.is_open), graph.tail
    links = Links.of(problem.nodes, tail[arcs], tail[arcs ^ 1], problem.length[arcs >> 1])
    labels = Labels.blank(problem.nodes)
    passes = np.zeros((problem.days, len(tail)), np.int64)
    for day in range(problem.days):
        left = arcs[on_day(first_patterns(problem), day)[arcs >> 1]]
        if not len(left):
            continue
        start = node = problem.depot if problem.depot >= 0 else tail[left[0]]
        while len(left):
            search(links, labels, node, -1, UNREACHED)
            arc = left[labels.distance[tail[left]].argmin()]
            driven = np.append(arcs[shortest_path(links, labels, node, tail[arc])], arc)
            np.add.at(passes[day], driven, 1)
            node, left = tail[arc ^ 1], left[~np.isin(left >> 1, driven >> 1)]
        passes[day, arcs[shortest_path(links, labels, node, start)]] += 1
    return passes


def walks(problem: Problem, graph: MixedGraph, passes: Ints) -> Days:
    """Each day's route. An edge is served on the first of its patterns on which it is driven."""
    choices = [*problem.patterns, (0,)]
    pairs = zip(graph.choice.tolist(), days_driven(passes).tolist(), strict=True)
    served = np.array([next(p for p in choices[c] if not p & ~driven) for c, driven in pairs])
    today = [on_day(served, day) for day in range(problem.days)]
    return [[_walk(graph, *day)] if day[1].any() else [] for day in zip(passes, today, strict=True)]


def _walk(graph: MixedGraph, passes: Ints, served: Bools) -> Walk:
    driven = np.repeat(np.arange(len(passes)), passes)
    circuit = nx.MultiDiGraph()
    circuit.add_edges_from(
        zip(graph.tail[driven], graph.tail[driven ^ 1], range(len(driven)), strict=True)
    )
    start = graph.depot if graph.depot >= 0 else None
    arcs = driven[[key for *_, key in nx.eulerian_circuit(circuit, start, keys=True)]]
    serve = np.zeros(len(arcs), bool)
    edges, first = np.unique(arcs >> 1, return_index=True)
    serve[first] = served[edges]
    return Walk(arcs, serve)

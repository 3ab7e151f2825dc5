"""Days of service from which to begin."""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.graph import Graph
from prpp.solver.postman.timetable import Timetable, first_patterns, on_day
from prpp.solver.postman.tour import is_tour
from prpp.solver.problem import Days, Problem


def earlier_days(problem: Problem, start: Ints) -> Ints:
    """The days of an earlier plan where they are still open, and else the most alike that are."""
    served = first_patterns(problem)
    for choice, options in enumerate(problem.patterns):
        edges = problem.choice == choice
        shared = np.bitwise_count(start[edges, None] & np.array(options))
        served[edges] = np.array(options)[shared.argmax(axis=1)]
    return served


def with_earlier_tours(
    problem: Problem, graph: Graph, timetable: Timetable, routes: Days
) -> Timetable:
    """Take a day's earlier routes where they still do the day's work and are shorter."""
    tours = [timetable.passes(day) for day in range(problem.days)]
    for day, walks in enumerate(routes[: problem.days]):
        arcs = np.concatenate([np.zeros(0, np.int64), *(walk.arcs for walk in walks)])
        passes = np.bincount(arcs[arcs >= 0] >> 1, minlength=len(graph.u))
        if (
            passes @ graph.length < tours[day] @ graph.length
            and passes[on_day(timetable.served, day)].all()
            and not (graph.degree(passes) % 2).any()
            and is_tour(graph, passes, problem.depot)
        ):
            tours[day] = passes
    return Timetable.of(timetable.served, tours)


def holding(problem: Problem, start: Ints) -> Problem:
    """The problem in which each edge must keep its earlier days if they are still open."""
    held = (earlier_days(problem, start) == start) & (problem.choice >= 0)
    masks, index = np.unique(start[held], return_inverse=True)
    choice = problem.choice.copy()
    choice[held] = len(problem.patterns) + index
    patterns = (*problem.patterns, *((mask,) for mask in masks.tolist()))
    return replace(problem, choice=choice, patterns=patterns)


def taking_turns(problem: Problem, graph: Graph) -> Ints:
    """First patterns, except that parallel edges avoid each other's days, most frequent first."""
    served = first_patterns(problem)
    edges = np.flatnonzero(problem.choice >= 0)
    _, bundle, size = np.unique(graph.ends[edges], return_inverse=True, return_counts=True)
    edges = edges[size[bundle] > 1]
    taken: dict[int, int] = {}
    for edge in sorted(edges.tolist(), key=lambda edge: -int(served[edge]).bit_count()):
        days = taken.get(graph.ends[edge], 0)
        options = problem.patterns[problem.choice[edge]]
        served[edge] = pattern = min(options, key=lambda option: (option & days).bit_count())
        taken[graph.ends[edge]] = days | pattern
    return served

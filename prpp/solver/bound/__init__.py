"""Proven lower bounds on a period's routes. docs/bound.md explains them.

What needs the compiler or the linear solver is imported on first use.
"""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.bound.budget import Budget, beside
from prpp.solver.bound.parity import quick_bound
from prpp.solver.bound.patterns import frequencies
from prpp.solver.bound.problem import BoundProblem, Limit
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.problem import Problem

__all__ = ["Budget", "beside", "edge_list_bound", "lower_bound", "warm_up"]


def lower_bound(
    problem: Problem, control: Control, *, open_arcs: Bools | None = None, connected: bool = True
) -> int:
    """A length that no postman's plan can beat, raised until the control ends or the cuts run out.

    It compiles nothing. An iteration is a round of cuts, or part of one on a large network.
    """
    if not (problem.choice >= 0).any():
        return 0
    tidy = BoundProblem(streets=problem, open_arcs=open_arcs).tidied()
    problem, open_arcs = tidy.streets, tidy.open_arcs
    graph = Graph.of(problem)
    bound = quick_bound(problem, graph)
    if control.done() == 1:
        return bound

    from prpp.solver.bound.relaxation import Relaxation

    return max([bound, *Relaxation(problem, graph, open_arcs, connected=connected).bounds(control)])


def edge_list_bound(
    problem: Problem,
    budget: Budget,
    *,
    open_arcs: Bools | None = None,
    demand: Ints | None = None,
    capacity: int = 0,
) -> int:
    """A total length that no plan can beat. `demand` is per edge and visit.

    With a capacity, a day has any number of routes. Without a depot, each may lie anywhere.
    """
    from prpp.solver.bound.deadhead import deadhead_bound

    visits = frequencies(problem)
    relaxed = BoundProblem(streets=problem, open_arcs=open_arcs)
    if capacity and problem.depot < 0:
        relaxed = replace(relaxed, connected=False)
    elif capacity and demand is not None:
        limit = Limit(np.array([problem.depot]), demand / capacity * visits)
        relaxed = replace(relaxed, limits=(limit,))
    return int(visits @ problem.length) + deadhead_bound(relaxed, budget)


def warm_up() -> None:
    """Compile the bound's loops."""
    from prpp.solver.dijkstra import Labels, Links, search

    two = np.ones(2, np.int64)
    ring = Problem(
        nodes=2, u=two - 1, v=two, length=two, days=1, choice=two - 1, patterns=((1,),), depot=0
    )
    edge_list_bound(ring, Budget(0.01), demand=two, capacity=1)
    search(Links.both_ways(2, ring.u, ring.v, two), Labels.blank(2), 0, 1, 1)

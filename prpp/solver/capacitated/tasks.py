"""The problem as the capacitated search sees it, and its routes.

A *task* is an edge that needs service. A route lists the arcs of its tasks in the order of
service. Between them, and to and from the depot, it takes shortest paths, which are its *gaps*.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.capacitated.hubs import Hubs
from prpp.solver.dijkstra import Labels, Links, shortest_path
from prpp.solver.graph import Graph
from prpp.solver.problem import Problem, Walk


@dataclass(frozen=True, eq=False)
class TaskRoute:
    """One trip from the depot and back."""

    arcs: Ints
    gaps: Ints  # the length of the gap before each arc, and of the one after the last
    deadhead: int  # the sum of the gaps


def deadhead(routes: list[TaskRoute]) -> int:
    """The length that some routes drive without service."""
    return sum(route.deadhead for route in routes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Tasks:
    """A one-day problem with a depot and a capacity, and the distances in its graph."""

    graph: Graph
    links: Links
    hubs: Hubs
    depot: int
    edges: Ints  # those that need service
    tail: Ints  # per arc, the node that it leaves; it ends at ``tail[arc ^ 1]``
    demand: Ints  # per edge
    capacity: int

    @classmethod
    def of(cls, problem: Problem, demand: Ints, capacity: int) -> "Tasks":
        """Prepare a problem for the search."""
        links = Links.both_ways(problem.nodes, problem.u, problem.v, problem.length)
        return cls(
            graph=Graph.of(problem),
            links=links,
            hubs=Hubs.of(links),
            depot=problem.depot,
            edges=np.flatnonzero(problem.choice >= 0),
            tail=np.column_stack([problem.u, problem.v]).ravel(),
            demand=demand,
            capacity=capacity,
        )

    @cached_property
    def service(self) -> int:
        """The length of all tasks."""
        return int(self.graph.length[self.edges].sum())

    def gap_ends(self, arcs: Ints) -> tuple[Ints, Ints]:
        """The nodes at which a route's gaps begin, and those at which they end."""
        depot = [self.depot]
        return np.concatenate([depot, self.tail[arcs ^ 1]]), np.concatenate(
            [self.tail[arcs], depot]
        )

    def route(self, arcs: Ints) -> TaskRoute:
        """The route that serves some arcs in this order."""
        gaps = self.hubs.between(*self.gap_ends(arcs))
        return TaskRoute(arcs, gaps, int(gaps.sum()))

    def walks(self, routes: list[TaskRoute]) -> list[Walk]:
        """The routes with every arc that they drive."""
        labels = Labels.blank(self.graph.nodes)

        def walk(route: TaskRoute) -> Walk:
            arcs: list[int] = []
            served = []
            for at, (start, end) in enumerate(zip(*self.gap_ends(route.arcs), strict=True)):
                if start != end:
                    arcs += shortest_path(self.links, labels, start, end).tolist()
                if at < len(route.arcs):
                    served.append(len(arcs))
                    arcs.append(route.arcs[at])
            return Walk(np.array(arcs), np.bincount(served, minlength=len(arcs)) > 0)

        return [walk(route) for route in routes]

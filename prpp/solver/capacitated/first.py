"""A first plan: one postman tour of all tasks, cut into routes where that costs least."""

from collections import deque

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.capacitated.tasks import TaskRoute, Tasks
from prpp.solver.postman.tour import quick_tour
from prpp.solver.postman.walk import walk
from prpp.solver.problem import Problem


def first_routes(problem: Problem, tasks: Tasks) -> list[TaskRoute]:
    """Valid routes, quickly and at any size."""
    served = problem.choice >= 0
    tour = walk(problem, quick_tour(tasks.graph, served, problem.depot), served)
    return split(tasks, tour.arcs[tour.serve])


def split(tasks: Tasks, arcs: Ints) -> list[TaskRoute]:
    """The shortest routes that serve arcs in a given order, in linear time (Vidal 2016)."""
    starts, ends = tasks.gap_ends(arcs)
    to_depot = tasks.hubs.table(np.array([tasks.depot]), np.r_[starts, ends])[0].astype(np.int64)
    # A cut before an arc replaces the gap there by a way to the depot and back.
    extra = (to_depot.reshape(2, -1).sum(axis=0) - tasks.route(arcs).gaps).tolist()
    load = [0, *np.cumsum(tasks.demand[arcs >> 1]).tolist()]
    cost, cut_before = [0], [0]
    open_cuts = deque([0])  # those within one load, in rising order of place and of cost
    for place in range(1, len(arcs) + 1):
        while load[place] - load[open_cuts[0]] > tasks.capacity:
            open_cuts.popleft()
        cut_before.append(open_cuts[0])
        cost.append(cost[open_cuts[0]] + extra[place])
        while open_cuts and cost[open_cuts[-1]] > cost[place]:
            open_cuts.pop()
        open_cuts.append(place)
    routes, end = [], len(arcs)
    while end:
        routes.append(tasks.route(arcs[cut_before[end] : end]))
        end = cut_before[end]
    return routes

"""Random capacitated problems, and a recount that trusts nothing of the search."""

import numpy as np
from hypothesis import strategies as st

from prpp.solver.capacitated.annealing.routes import Move, Routes
from prpp.solver.capacitated.first import first_routes
from prpp.solver.capacitated.params import CapacitatedParams
from prpp.solver.capacitated.tasks import Tasks
from prpp.solver.capacitated.windows import chop
from prpp.solver.problem import Problem

seeds = st.integers(0, 10**6)


def random_problem(seed, nodes=20, extra=15):
    """A random tree with further edges, among them loops, parallel ones and some of no length."""
    random = np.random.default_rng(seed)
    u = np.r_[np.arange(1, nodes), random.integers(nodes, size=extra)]
    v = np.r_[random.integers(np.arange(1, nodes)), random.integers(nodes, size=extra)]
    choice = np.r_[0, np.where(random.random(len(u) - 1) < 0.8, 0, -1)]
    length, demand = random.integers(10, size=(2, len(u)))
    problem = Problem(
        nodes=nodes, u=u, v=v, length=length, days=1, choice=choice, patterns=((1,),), depot=0
    )
    return problem, demand, int(random.integers(9, 80))


def random_plan(seed):
    problem, demand, capacity = random_problem(seed)
    tasks = Tasks.of(problem, demand, capacity)
    return tasks, first_routes(problem, tasks)


def random_window(seed):
    """A window's segments, its routes in a random order and direction, and a blank move."""
    tasks, routes = random_plan(seed)
    random = np.random.default_rng(seed)
    window = chop(tasks, routes, 0, 22, CapacitatedParams(), random)
    arcs = [random.permutation(own) ^ random.integers(2, size=len(own)) for own in window.routes]
    routes = Routes.of(window.segments, arcs)
    return window.segments, routes, Move.blank(routes)


def length_of(segments, arcs):
    nodes = segments.tail[np.r_[0, np.column_stack([arcs, arcs ^ 1]).ravel(), 0]]
    return int(segments.distance[nodes[:-1], nodes[1:]].sum())


def assert_counted_rightly(segments, routes, removed=()):
    seen = list(removed)
    for route, size in enumerate(routes.size):
        arcs = routes.arcs[route, 1 : size + 1].astype(np.int64)
        assert routes.length[route] == length_of(segments, arcs)
        gaps = routes.gap[route, 1 : size + 2].sum()
        assert routes.length[route] == gaps + segments.span[arcs >> 1].sum()
        assert routes.load[route] == segments.demand[arcs >> 1].sum()
        assert (routes.route_of[arcs >> 1] == route).all()
        seen += (arcs >> 1).tolist()
    assert sorted(seen) == list(range(1, len(segments.demand)))

"""Postman mode: one walk a day, by the postman's solver."""

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, name_truck
from prpp.model.service.work import NO_WORK
from prpp.planning import effort
from prpp.planning.routes import untimed_route, with_routes
from prpp.planning.survey import Survey
from prpp.solver.control import Control
from prpp.solver.problem import Days, Problem, Walk


def search_walks(found: Survey, start: Plan, keep_days: bool, control: Control) -> Plan:
    """The shortest walks, going on from the routes of `start` if it has any."""
    from prpp.solver import postman

    blank, (reach, *_) = found.blank, found.reaches
    streets = np.flatnonzero(reach.reachable)
    edge_of = np.where(reach.reachable, np.cumsum(reach.reachable) - 1, -1)
    job_of = np.full(len(blank.network), NO_WORK)
    job_of[found.work.street[found.served]] = np.flatnonzero(found.served)
    solution = postman.solve(
        _problem(found, streets, job_of[streets]),
        control,
        method=blank.settings.method,
        start=start.street_days[streets] if start.routes else None,
        routes=_walks(start, edge_of) if start.routes else None,
        keep=keep_days,
    )
    crew, routes = name_truck(blank.settings, reach.kind.name, 1), []
    for day, walks in enumerate(solution.days, start=1):
        for edge_arcs, serve in (walk for walk in walks if len(walk.arcs)):
            arcs = _renumbered(edge_arcs, streets)
            jobs = np.where(serve, job_of[arcs >> 1], NO_WORK)
            routes.append(untimed_route(blank, day, crew, 0, arcs, jobs))
    return with_routes(blank, routes).changed(lower_bound_m=solution.lower_bound / effort.PER_METRE)


def _problem(found: Survey, streets: Ints, jobs: Ints) -> Problem:
    """The problem on some streets, each with its job or NO_WORK."""
    network = found.blank.network
    choices = {masks: n for n, masks in enumerate(dict.fromkeys(found.patterns[found.served]))}
    choice = np.array([*(choices.get(masks, -1) for masks in found.patterns), -1])
    return Problem(
        nodes=len(network.node_id),
        u=network.u[streets],
        v=network.v[streets],
        length=effort.lengths(network)[streets],
        days=found.blank.settings.days,
        choice=choice[jobs],
        patterns=tuple(choices),
        depot=-1 if found.depot is None else found.depot,
        heading=(np.rint(network.heading).astype(np.int64) % 360).reshape(-1, 2)[streets].ravel(),
    )


def _walks(plan: Plan, edge_of: Ints) -> Days:
    days: Days = [[] for _ in range(plan.settings.days)]
    for route in plan.routes:
        days[route.day - 1].append(Walk(_renumbered(route.arcs, edge_of), route.collect.copy()))
    return days


def _renumbered(arcs: Ints, street: Ints) -> Ints:
    """Arcs with another number for each street; a negative one gives a negative arc."""
    return np.where(arcs == TIP, TIP, 2 * street[arcs >> 1] + (arcs & 1))

"""Putting a workload to the trucks' solver."""

from typing import NamedTuple

import numpy as np

from prpp.model.work import NO_WORK
from prpp.planning import effort
from prpp.planning.workload import Tour, Workload
from prpp.solver.control import Control
from prpp.solver.problem import Days, FleetProblem, Problem, Walk


class Searched(NamedTuple):
    """The outcome of one search."""

    tours: list[Tour]
    missing_minutes: float | None = None  # for one truck fewer, where the work nearly fits it


def search_workload(load: Workload, control: Control) -> Searched:
    """The tours that serve every visit of a workload."""
    from prpp.solver import fleet

    network, settings = load.network, load.settings
    job = np.full(len(network), NO_WORK)
    job[load.street] = np.arange(len(load.street))
    order = np.argsort(load.street[load.pass_job], kind="stable")
    serve_time = np.zeros(len(network), np.int64)
    serve_time[load.street[load.pass_job]] = load.pass_time
    problem = FleetProblem(
        streets=Problem(
            nodes=len(network.node_id),
            u=network.u.copy(),
            v=network.v.copy(),
            length=effort.lengths(network),
            days=load.days,
            choice=np.append(load.choice, -1)[job],
            patterns=load.patterns,
            depot=load.access.depot or 0,
        ),
        turns=load.access.turns,
        pass_edge=load.street[load.pass_job][order],
        pass_states=load.pass_states[order],
        pass_rate=load.pass_rate[order],
        gaps=load.gaps,
        drive_time=effort.ticks(effort.drive_seconds(network, settings)),
        serve_time=serve_time,
        tips=load.access.tips,
        capacity=int(settings.payload_kg * effort.PER_KG),
        unload_time=int(effort.ticks(settings.unload_minutes * 60)),
        shift=effort.shift_ticks(settings),
        balance=settings.balance * 0.98 if settings.balance < 1 else 1.0,
        position=np.rint(network.to_metres(network.node_points) * 10).astype(np.int64),
        neighbours=load.street[load.neighbours],
        together_price=round(settings.together * 1500),
        together_share=settings.together_share,
        keep=np.append(load.keep, 0)[job] if load.keep.any() else None,
    )
    start: Days = [[] for _ in range(load.days)]
    for tour in load.start:
        start[tour.day].append(Walk(tour.arcs.copy(), tour.jobs != NO_WORK))
    days = fleet.solve(problem, control, start=start if load.start else None).days
    return Searched(
        [
            Tour(day, truck, arcs, np.where(serve, job[arcs >> 1], NO_WORK))
            for day, walks in enumerate(days)
            for truck, (arcs, serve) in enumerate(walk for walk in walks if len(walk.arcs))
        ]
    )

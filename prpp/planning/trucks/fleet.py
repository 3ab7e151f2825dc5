"""Putting a workload to the trucks' solver."""

from typing import NamedTuple

import numpy as np

from prpp.planning import effort
from prpp.planning.trucks import costs
from prpp.planning.trucks.workload import Workload
from prpp.solver.control import Control
from prpp.solver.problem import Fleet, FleetProblem, Problem, TruckRoute, Wishes

# The detours that are worth making so that two streets that meet share their days, or their truck.
TOGETHER_METRES, TERRITORY_METRES = 100, 70
# Rounding makes the solver's times a little longer than the true ones, so it aims inside the bands.
BAND_MARGIN = 0.98
# The work nearly fits one truck fewer if less than this share of the others' time is missing,
# and less than that share of one truck's.
NEARLY_ALL, NEARLY_ONE = 0.05, 0.3


class Searched(NamedTuple):
    """The outcome of one search."""

    tours: list[TruckRoute]
    missing_minutes: float | None = None  # for one truck fewer, where the work nearly fits it
    searched: bool = True  # False if the budget ended before the search had been everywhere


def search_workload(load: Workload, control: Control) -> Searched:
    """The routes that serve every visit of a workload."""
    from prpp.solver import fleet

    problem = fleet_problem(load)
    solution = fleet.solve(problem, control, start=list(load.start))
    others = len({route.truck for route in solution.routes}) - 1
    little = min(NEARLY_ALL * others, NEARLY_ONE) * load.days * problem.shift
    nearly = 0 < solution.missing_time < little and not load.use_all
    minutes = solution.missing_time / effort.PER_SECOND / 60
    return Searched(solution.routes, minutes if nearly else None, solution.searched)


def fleet_problem(load: Workload) -> FleetProblem:
    """A workload in the solver's integers."""
    network, settings = load.network, load.settings
    position = network.to_metres(network.node_points) * effort.PER_METRE
    return FleetProblem(
        streets=Problem(
            nodes=len(network.node_id),
            u=network.u.copy(),
            v=network.v.copy(),
            length=effort.lengths(network),
            days=load.days,
            choice=np.full(len(network), -1),
            patterns=load.patterns,
            depot=load.access.depot or 0,
        ),
        turns=load.access.turns,
        drive_cost=costs.drive_costs(network, settings),
        drive_time=effort.ticks(effort.drive_seconds(network, settings)),
        job_choice=load.choice,
        job_done=load.done,
        pass_job=load.pass_job,
        pass_edge=load.street[load.pass_job],
        pass_states=load.pass_states,
        pass_rate=load.pass_rate,
        pass_time=load.pass_time,
        gaps=load.gaps,
        tips=load.access.tips,
        capacity=int(settings.payload_kg * effort.PER_KG),
        unload_time=int(effort.ticks(settings.unload_minutes * 60)),
        time_cost=costs.time_cost(settings),
        shift=0 if load.may_overrun else effort.shift_ticks(settings),
        position=np.rint(position).astype(np.int64),
        fleet=Fleet(
            most=load.trucks or 0,
            use_all=load.use_all and load.trucks is not None,
            given=load.given,
            locked={(truck, day): time for truck, day, time in load.locked.tolist()},
        ),
        wishes=Wishes() if load.may_overrun else _wishes(load),
    )


def _wishes(load: Workload) -> Wishes:
    settings, earlier = load.settings, len({route.truck for route in load.start})
    other_fleet = load.trucks is not None and (
        load.trucks < earlier or (load.use_all and load.trucks > earlier)
    )
    by_hand = len(load.given) or len(load.locked)
    return Wishes(
        balance=settings.balance * BAND_MARGIN if settings.balance < 1 else 1.0,
        fair_time=int(BAND_MARGIN * (settings.fair_minutes or 0) * 60 * effort.PER_SECOND),
        together_price=round(settings.together * TOGETHER_METRES * effort.PER_METRE),
        together_share=settings.together_share,
        territory_price=round(settings.territories * TERRITORY_METRES * effort.PER_METRE),
        keep_days=load.keep if load.keep.any() else None,
        keep_trucks=bool(
            other_fleet or by_hand or (load.keep.any() and load.changed_homes is None)
        ),
        homes=load.homes,
        most_changed_homes=load.changed_homes,
    )

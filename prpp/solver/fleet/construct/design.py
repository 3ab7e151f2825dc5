"""Plans for a given fleet from nothing: a quick draft, and a careful design."""

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.solver.control import Control
from prpp.solver.fleet.construct.borders import moved_borders
from prpp.solver.fleet.construct.chain import order_by_nearest
from prpp.solver.fleet.construct.routing import Ordering, routes_for
from prpp.solver.fleet.construct.zones import first_assignment
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_MASK
from prpp.solver.fleet.paths.roads import LEAVE_DEPOT
from prpp.solver.fleet.routes import Route, route_times

DRAFT_DRIVING = 1.5  # a draft drives and turns for about so many times a street's own driving time
CIRCUIT_TIME_SHARE = 0.3  # of the time left is the most that a design spends on circuits


def guessed_effort(instance: Instance) -> Floats:
    """Per job, its time on one of its days, with a guess at its share of all the driving."""
    problem, roads = instance.problem, instance.roads
    effort = instance.work + DRAFT_DRIVING * problem.drive_time[instance.edge] + 1
    if not problem.shift:
        return effort
    states = instance.states[instance.first_pass, 0]
    legs = roads.from_stop(LEAVE_DEPOT, roads.enter[states]) + roads.homeward(roads.leave[states])
    round_trip = np.minimum(legs & TIME_MASK, 0.75 * problem.shift)
    waited = max(map(sum, problem.gaps.values())) / instance.visits
    load = np.bincount(problem.pass_job, problem.pass_rate) * waited
    # Every route ends with a trip that is half empty on average.
    trips = load / problem.capacity if problem.capacity else 0
    return (effort + trips * round_trip) / (1 - round_trip / problem.shift / 2)


def measured_effort(instance: Instance, plan: list[Route]) -> Floats:
    """The guessed efforts, scaled so that they add up to each route's time."""
    effort, total, visits = guessed_effort(instance), *np.zeros((2, instance.jobs))
    for route in plan:
        jobs = np.unique(instance.problem.pass_job[route.served])
        total[jobs] += max(route.time, 1) / effort[jobs].sum()
        visits[jobs] += 1
    return effort * np.where(visits > 0, total / np.maximum(visits, 1), 1)


def draft(instance: Instance, trucks: list[int], effort: Floats) -> list[Route]:
    """Routes in a moment, whatever the budget."""
    return routes_for(instance, first_assignment(instance, trucks, effort), trucks, effort)


def design(instance: Instance, trucks: list[int], effort: Floats, control: Control) -> list[Route]:
    """Routes with short borders and even hours, as a start for the search."""
    assignment = first_assignment(instance, trucks, effort)
    assignment = moved_borders(instance, assignment, trucks, effort, control)
    if not instance.problem.shift:
        return routes_for(instance, assignment, trucks, effort, _circuits_in_time(control))
    plan = routes_for(instance, assignment, trucks, effort)
    effort, times = measured_effort(instance, plan), route_times(instance, plan)
    assignment = moved_borders(
        instance, assignment, trucks, effort, control, gently=True, times=times
    )
    return routes_for(instance, assignment, trucks, effort)


def _circuits_in_time(control: Control) -> Ordering:
    """Order by circuits while the time allows.

    That pays for routes of any length. A route of one shift is short enough for the search.
    """
    # Its libraries take a second to load, for which other plans should not wait.
    from prpp.solver.fleet.construct.circuit import order_by_circuits

    budget = Control(seconds=CIRCUIT_TIME_SHARE * control.seconds_left(), stop=control.stop)

    def order(instance: Instance, passes: Ints) -> tuple[Ints, Ints]:
        late = budget.stop() or not budget.seconds_left()
        return (order_by_nearest if late else order_by_circuits)(instance, passes)

    return order

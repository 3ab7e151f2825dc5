"""How far a route has come at a time of day, by its clock or by its cab's file."""

from dataclasses import replace

import numpy as np

from prpp.model.plans.done import Done
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.route import TIP, Route
from prpp.model.service.work import NO_CONTAINER
from prpp.planning.one_date.workday import Workday


def cut(workday: Workday, route: Route, reported: Done | None, *, goes_on: bool) -> Route:
    """A standing route with the steps marked that lie behind its truck.

    A truck that `goes_on` ends the step that it is in. It also drives on as planned until it is at
    a junction that it can leave, since it may be in a street that has just been closed.
    """
    plan, steps = workday.standing, np.arange(len(route.arcs))
    clock, behind = plan.clock(route), 0
    if reported is not None:
        behind = reported.steps
    elif workday.now is not None and clock is not None:
        times = clock[:-1] if goes_on else clock[:-1] + route.minutes - 1e-6
        behind = int((times < workday.now).sum())
    if goes_on and behind:
        turns = workday.found.reach_of(route.truck.type).access.turns
        can_leave = np.isin(
            plan.network.tail[route.arcs], plan.network.tail[turns.arc[turns.fresh]]
        )
        moves = manoeuvres(plan, route)
        settled = ~moves.on_foot & ~np.roll(moves.reversing, 1)
        stands = (route.arcs == TIP) | (can_leave & settled)
        behind += int(np.append(stands[behind:], True).argmax())
    missed = () if reported is None else reported.missed
    collect = route.collect & ~np.isin(steps, missed)
    # A step that was not due today is only driven, though it lies behind the truck.
    collect &= (steps >= behind) | np.append(workday.waited > 0, False)[plan.jobs(route)]
    return replace(
        route,
        done=steps < behind,
        collect=collect,
        side=np.where(collect, route.side, 0),
        container=np.where(collect, route.container, NO_CONTAINER),
        leaves=plan.leaves(route),
        locked=False,
        given=np.zeros(len(steps), bool),
    )


def stopped(route: Route) -> Route | None:
    """The route of a truck that goes no further; None if it has not left."""
    if not (route.done & (route.arcs != TIP)).any():
        return None
    return route.part(0, int(route.done.sum()))


def has_rested(workday: Workday, route: Route) -> bool:
    """Whether the crew of a timed route has begun its break."""
    if not route.break_minutes or route.leaves is None or workday.now is None:
        return False
    step = route.break_before
    begins = route.leaves + route.elapsed[step] - route.wait_minutes[step] - route.break_minutes
    return step < route.done.sum() or (step == route.done.sum() and begins <= workday.now)

"""What the planner has picked on a plan: jobs, a route, a truck."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck
from prpp.planning.pipeline import guessed_depot
from prpp.planning.routes import untimed_route
from prpp.planning.survey import Survey, survey

# One edit follows another on the same marks and settings, so the last survey is kept.
_last_survey: deque[Survey] = deque(maxlen=1)


def surveyed(plan: Plan) -> Survey:
    """The survey behind a plan."""
    if plan.settings.mode != "truck":
        raise InputError("Routes can be changed by hand in truck mode only. Plan in that mode.")
    for found in list(_last_survey):
        same_town = found.blank.network is plan.network and found.depot == plan.depot
        if same_town and found.blank.matches(plan.marks, plan.settings):
            return found
    found = survey(plan.network, plan.marks, plan.settings, guessed_depot(plan))
    _last_survey.append(found)
    return found


def picked_jobs(plan: Plan, streets: Sequence[int] | Ints, stream: int) -> Ints:
    """The jobs of one stream that a plan serves in some streets; an error if there is none."""
    jobs = np.flatnonzero(plan.work.on_streets(np.asarray(streets), stream) & (plan.job_days > 0))
    if len(jobs):
        return jobs
    if not len(streets):
        raise InputError("No street is picked. Pick some first.")
    reasons = [reason for street, reason in plan.unserved if street in streets]
    why = reasons[0] if reasons else "Give it a frequency and plan again."
    raise InputError(f"{plan.network.label(streets[0])} is not collected in this plan. {why}")


def picked_stream(plan: Plan, name: str, truck: Truck | None = None, day: int = 0) -> int:
    """A stream's position. Without a name, it is what the truck carries on that day, or at all."""
    names = [stream.name for stream in plan.settings.streams]
    if name and name not in names:
        raise InputError(f"There is no stream '{name}'. Use one of {', '.join(names)}.")
    own = sorted((r for r in plan.routes if r.truck == truck), key=lambda r: r.day != day)
    return names.index(name) if name else int(own[0].stream[0]) if own else 0


def route_of(plan: Plan, day: int, truck: Truck) -> Route | None:
    """A truck's route on a day counted from 1, if it has one."""
    return next((r for r in plan.routes if (r.day, r.truck) == (day, truck)), None)


def route_name(plan: Plan, day: int, truck: Truck) -> str:
    """The name of a truck's round on a day, whether or not it has one yet."""
    steps = np.zeros(0, np.int64)
    route = route_of(plan, day, truck) or untimed_route(plan, day, truck, 0, steps, steps)
    return plan.round_name(route)


def require_day(plan: Plan, day: int) -> None:
    """Refuse a day, counted from 1, that the period does not have."""
    calendar = plan.settings.calendar
    if not 1 <= day <= calendar.days:
        days = calendar.label((1 << calendar.days) - 1)
        raise InputError(f"There is no day {day}. Use 1 to {calendar.days}: {days}.")

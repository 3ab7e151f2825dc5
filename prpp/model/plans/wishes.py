"""What a plan may fall short of, if it says so: the planner's wishes, and some limits."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from prpp.model.plans.plan import Plan, Route
from prpp.model.service.settings import Settings

# The names in Plan.waived.
WISHES = {
    "balance": "even days",
    "together": "whole neighbourhoods",
    "strays": "no stray streets",
    "fair": "fair shifts",
    "territories": "an area for each truck",
    "finish": "finished streets",
    "all_trucks": "work for all trucks",
}
# Only a plan of today's rounds may waive these.
LIMITS = {
    "shift": "the shift",
    "trucks": "the number of trucks",
    "days": "even spacing of days",
    "hours": "the streets' and tips' hours",
    "range": "the range",
}
# All whose price can be asked for.
PRICED = WISHES | {"hours": LIMITS["hours"]}

# The settings that turn each wish off.
TURNED_OFF: dict[str, dict[str, Any]] = {
    "balance": {"balance": 1.0},
    "together": {"together": 0.0},
    "fair": {"fair_minutes": None},
    "territories": {"territories": 0.0},
    "finish": {"finish_streets": 0.0},
}

# What the wishes ask for at full strength, as shares. See `Measures`.
ONE_TRUCK_JUNCTIONS = 0.95
ONE_TRUCK_REPEATS = 0.90
MOST_STRAYS = 0.025
# See `StreetMeasures`. Each is judged only where at least so many are counted.
MOST_COME_BACKS, BLOCK_PAIRS_JUDGED = 0.08, 50
MOST_SPLIT_STREETS, SHORT_STREETS_JUDGED = 0.03, 34
# With fewer weekly streets than this on each day, a day's area is too small to have an inside.
STREETS_A_DAY_FOR_STRAYS = 50

# A break begins within this share of a route's time from its middle, unless a step lasts longer.
BREAK_WINDOW = 0.2


def judges_strays(plan: Plan, stream: int) -> bool:
    """Whether a stream has weekly streets enough for strays to be avoidable."""
    work, calendar = plan.work, plan.settings.calendar
    weekly = (work.stream == stream) & (plan.job_days > 0) & (work.visits <= calendar.weeks)
    return int(np.count_nonzero(weekly)) >= STREETS_A_DAY_FOR_STRAYS * calendar.days


def most_strays(settings: Settings) -> float:
    """The share of strays that the wish for whole neighbourhoods allows."""
    return MOST_STRAYS / min(settings.together, 1) if settings.together else 1.0


def wants_even_days(plan: Plan) -> bool:
    """Whether days are to be even. Where whole days are paid, they are filled instead."""
    kinds = plan.settings.truck_types
    return plan.settings.balance < 1 and not any(plan.settings_of(k.name).paid_hours for k in kinds)


def fair_minutes(plan: Plan, routes: Iterable[Route]) -> float | None:
    """How far some routes may differ: the most that any of their streams allows. None is off."""
    allowed = [
        plan.settings_of(route.truck.type, stream).fair_minutes
        for route in routes
        for stream in np.unique(route.stream).tolist()
    ]
    return None if None in allowed else max(minutes or 0.0 for minutes in allowed)


def finishing(plan: Plan) -> float:
    """The strength of the wish for finished streets that all streams share."""
    return min(plan.settings.applied(stream).finish_streets for stream in plan.settings.streams)

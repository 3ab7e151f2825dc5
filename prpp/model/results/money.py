"""What a plan costs, by the prices in its settings."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route

WEEKS_A_YEAR = 52


class Cost(NamedTuple):
    """The cost of some routes in the period, in the settings' currency."""

    trucks: float  # each route bears an equal share of what its type's trucks cost
    crews: float
    overtime: float
    kilometres: float
    tipping: float


def cost(plan: Plan, routes: Iterable[Route] | None = None) -> Cost:
    """The cost of some of a plan's routes, or of all. Postman mode pays for hours alone."""
    fleet = trucks_by_type(plan.routes)
    routes_of_type = Counter(route.truck.type for route in plan.routes)
    if isinstance(plan, DatedPlan):  # It bears one day's share of the period.
        routes_of_type = Counter({k: n * plan.settings.days for k, n in routes_of_type.items()})
    years = plan.settings.calendar.weeks / WEEKS_A_YEAR
    total = np.zeros(len(Cost._fields))
    for route in plan.routes if routes is None else routes:
        kind = route.truck.type
        prices = plan.settings_of(kind)
        if prices.mode != "truck":
            total += Cost(0, route.hours * prices.crew_cost_per_hour, 0, 0, 0)
            continue
        overtime = max(route.hours - prices.shift_hours, 0.0)
        km = manoeuvres(plan, route).driven_m.sum() / 1000
        total += Cost(
            trucks=prices.truck_cost_per_year * years * fleet[kind] / max(routes_of_type[kind], 1),
            crews=(paid_hours(plan, [route]) - overtime) * prices.crew_cost_per_hour,
            overtime=overtime * prices.overtime_cost_per_hour,
            kilometres=km * prices.cost_per_km,
            tipping=sum(
                route.load_kg[step]
                / 1000
                * plan.settings_of(kind, int(route.stream[step])).cost_per_tonne
                for step in np.flatnonzero(route.arcs[1:] == TIP)
            ),
        )
    return Cost(*total.tolist())


def paid_hours(plan: Plan, routes: Iterable[Route] | None = None) -> float:
    """The hours for which the crews of some routes, or of all, are paid."""
    chosen = plan.routes if routes is None else routes
    if plan.settings.mode != "truck":
        return sum(route.hours for route in chosen)
    return sum(max(r.hours, plan.settings_of(r.truck.type).paid_hours) for r in chosen)


def per_year(plan: Plan, amount: float) -> float:
    """An amount of the period, be it money, hours or CO₂, over a year."""
    return amount * WEEKS_A_YEAR / plan.settings.calendar.weeks


def in_currency(amount: float, currency: str) -> str:
    """Such as '£12,300' or '12,300 CHF'."""
    sign, digits = "−" if round(amount) < 0 else "", f"{abs(amount):,.0f}"
    return f"{sign}{digits} {currency}" if currency.isalpha() else f"{sign}{currency}{digits}"


def trucks_by_type(routes: Iterable[Route]) -> Counter[str]:
    """For each truck type, the most trucks that are out on any one day. Two crews may share one."""
    fleet: Counter[str] = Counter()
    out = {(route.truck, route.day) for route in routes}
    for (kind, _), count in Counter((truck.type, day) for truck, day in sorted(out)).items():
        fleet[kind] = max(fleet[kind], count)
    return fleet

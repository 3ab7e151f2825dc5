"""A plan's figures: kilometres, hours, tonnes and the like."""

from collections.abc import Iterable
from math import ceil
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route, Truck
from prpp.model.results.money import cost, trucks_by_type
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET

# A plan that may be this much above its bound has no proof that would tell a planner anything.
USEFUL_GAP = 0.25


class Figures(NamedTuple):
    """Sums over some routes. Tonnes, trips, fuel and CO₂ are 0 in postman mode."""

    trucks: int  # the most that are out on any one day, summed over the truck types
    km: float
    collect_km: float
    travel_km: float
    hours: float
    tonnes: float
    trips: int
    u_turns: int
    fuel_l: float
    co2_kg: float
    households: float  # a home counts at each visit
    cost: float  # in the period


def figures(plan: Plan, routes: Iterable[Route] | None = None) -> Figures:
    """The figures of some of a plan's routes, or of all."""
    chosen = plan.routes if routes is None else tuple(routes)
    length = plan.network.length_m
    collect = sum(float(length[r.arcs[r.collect] >> 1].sum()) for r in chosen) / 1000
    moves = [manoeuvres(plan, route) for route in chosen]
    route_km = [float(own.driven_m.sum()) / 1000 for own in moves]
    travel = sum(float(m.driven_m[~r.collect].sum()) for r, m in zip(chosen, moves, strict=True))
    km, fuel, co2 = sum(route_km), 0.0, 0.0
    for route, driven in zip(chosen, route_km, strict=True):
        if (own := plan.settings_of(route.truck.type)).mode == "truck":
            fuel += driven * own.fuel_l_per_km
            co2 += driven * own.fuel_l_per_km * own.co2_kg_per_l
    return Figures(
        trucks=trucks_by_type(chosen).total(),
        km=km,
        collect_km=collect,
        travel_km=travel / 1000,
        hours=sum(r.hours for r in chosen),
        tonnes=sum(float(r.load_kg[:-1][r.arcs[1:] == TIP].sum()) for r in chosen) / 1000,
        trips=sum(int((r.arcs == TIP).sum()) for r in chosen),
        u_turns=sum(int(own.u_turn.sum()) for own in moves),
        fuel_l=fuel,
        co2_kg=co2,
        households=sum(float(plan.households(r).sum()) for r in chosen),
        cost=sum(cost(plan, chosen)),
    )


def wait_hours(plan: Plan, routes: Iterable[Route] | None = None) -> float:
    """The part of the hours of some routes, or of all, in which trucks wait."""
    return (
        sum(float(r.wait_minutes.sum()) for r in (plan.routes if routes is None else routes)) / 60
    )


def reversed_km(plan: Plan, routes: Iterable[Route] | None = None) -> float:
    """How far the trucks of some routes, or of all, drive backwards."""
    chosen = plan.routes if routes is None else routes
    return sum(float(manoeuvres(plan, route).reversed_m.sum()) for route in chosen) / 1000


def day_figures(plan: Plan) -> list[Figures]:
    """The figures of each day, empty ones too."""
    days = range(1, plan.settings.days + 1)
    return [figures(plan, (r for r in plan.routes if r.day == day)) for day in days]


def truck_figures(plan: Plan) -> dict[Truck, Figures]:
    """The figures of each truck's whole period."""
    return {
        truck: figures(plan, (route for route in plan.routes if route.truck == truck))
        for truck in plan.trucks
    }


def overruns(plan: Plan) -> dict[Route, int]:
    """The trucks' routes that are longer than their shift, with the minutes, rounded up."""
    routes = plan.routes if plan.settings.mode == "truck" else ()
    over = {r: 60 * (r.hours - plan.settings_of(r.truck.type).shift_hours) for r in routes}
    return {route: ceil(minutes - 1e-6) for route, minutes in over.items() if minutes > 1e-6}


def beyond_range(plan: Plan) -> dict[Route, float]:
    """The routes that are longer than their truck's range, with the kilometres too many."""
    over = {
        route: float(manoeuvres(plan, route).driven_m.sum()) / 1000 - most
        for route in (plan.routes if plan.settings.mode == "truck" else ())
        if (most := plan.settings_of(route.truck.type).range_km) is not None
    }
    return {route: km for route, km in over.items() if km > 1e-6}


def driving_gap(plan: Plan) -> float | None:
    """The most hours that could be saved, as a share of those spent driving without collecting."""
    driving = sum(float(r.minutes[~r.collect & (r.arcs != TIP)].sum()) for r in plan.routes) / 60
    if plan.lower_bound_hours <= 0 or not driving:
        return None
    return (sum(route.hours for route in plan.routes) - plan.lower_bound_hours) / driving


def gap(plan: Plan) -> float | None:
    """The share by which a plan may exceed the best: in hours for trucks, or else in length."""
    totals = figures(plan)
    if plan.lower_bound_hours > 0:
        return totals.hours / plan.lower_bound_hours - 1
    return totals.km * 1000 / plan.lower_bound_m - 1 if plan.lower_bound_m > 0 else None


def quality(plan: Plan) -> str:
    """What is proven about a plan, in words that follow "The plan is"."""
    if plan.settings.mode != "truck":
        return distance_from_best(figures(plan).km * 1000, plan.lower_bound_m)
    share = gap(plan)
    if share is None or share > USEFUL_GAP:
        return "valid, but no useful proof of its quality was reached"
    what = "fewest hours" if plan.lower_bound_hours > 0 else "shortest distance"
    words = f"at most {max(np.ceil(share * 1000), 0) / 10:g}% above the {what} possible"
    if (of_driving := driving_gap(plan)) is not None and 0 < of_driving < 1:
        words += f", so no more than {np.ceil(of_driving * 100):.0f}% of its driving can be saved"
    return words


def distance_from_best(cost: float, bound: float) -> str:
    """The gap between a cost and its lower bound, in words."""
    if cost <= bound * (1 + 1e-10):
        return "optimal"
    if bound <= 0:
        return "of unknown distance from the best possible"
    return f"at most {np.ceil((cost / bound - 1) * 1000) / 10:g}% longer than the best possible"


def changed_days(before: Plan, after: Plan) -> Bools:
    """The streets that both plans serve, but on other days."""
    old, new = days_in(before, after), after.job_days
    moved = after.work.street[(old != new) & (old > 0) & (new > 0)]
    return np.bincount(moved, minlength=len(after.network)) > 0


def days_in(earlier: Plan, plan: Plan) -> Ints:
    """For each job of a plan, its days in an earlier one; 0 where that has no such job.

    A kerb that was served with its whole street had that street's days, and a street that was
    served kerb by kerb had those of both.
    """
    names = {stream.name: n for n, stream in enumerate(earlier.settings.streams)}
    streams = np.array([names.get(stream.name, -1) for stream in plan.settings.streams])
    work, days = plan.work, np.append(earlier.job_days, 0)

    def find(side: Ints) -> Ints:
        return earlier.work.find(streams[work.stream], work.street, side, work.container)

    jobs = find(work.side)
    regrouped = (jobs == NO_WORK) & (work.container == NO_CONTAINER)
    if not regrouped.any():
        return days[jobs]
    whole, left, right = (days[find(np.full(len(work), s))] for s in (WHOLE_STREET, LEFT, RIGHT))
    return np.where(regrouped, np.where(work.side == WHOLE_STREET, left | right, whole), days[jobs])

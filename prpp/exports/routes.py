"""A plan's routes as the exports see them: chosen by day, summed up, and drawn out as lines."""

from itertools import pairwise
from typing import Any

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import InputError
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.plans.route import time_of_day
from prpp.model.plans.steps import of_the_route
from prpp.model.results.figures import figures, overruns
from prpp.model.results.money import per_year
from prpp.model.service.calendar import Calendar
from prpp.model.service.work import NO_WORK
from prpp.model.town.network import Network
from prpp.web.palette import truck_colour
from prpp.web.shapes import point_numbers


def days_shown(plan: Plan, day: int | None = None) -> list[int]:
    """One day, counted from 1, or every day of the period."""
    days = list(range(1, plan.settings.days + 1))
    if day is not None and day not in days:
        raise InputError(f"The plan has no day {day}. Choose one from 1 to {len(days)}.")
    return days if day is None else [day]


def routes_of(plan: Plan, day: int | None = None) -> list[Route]:
    """The routes of one day, or of the whole period."""
    days = days_shown(plan, day)
    return [route for route in plan.routes if route.day in days]


def jobs_done(plan: Plan, day: int | None = None, truck: str | None = None) -> Bools:
    """The jobs that are collected on one day or on any, by one truck or by any."""
    done = np.zeros(len(plan.work), bool)
    for route in routes_of(plan if truck is None else plan.of_truck(truck), day):
        jobs = plan.jobs(route)
        done[jobs[jobs != NO_WORK]] = True
    return done


def days_in_words(week: Calendar, mask: int, *, short: bool = False) -> str:
    """A set of days for a legend: 'Monday, Thursday', or 'Mon to Sat' for all of a week."""
    if mask.bit_count() == week.days > 2:
        span = f"{week.name(0, short=short)} to {week.name(week.days - 1, short=short)}"
        return span if week.weeks == 1 else "Every working day"
    return week.label(mask, short=short) or "Not served"


def crew_word(plan: Plan) -> str:
    """What a route's number counts."""
    return "Truck" if plan.settings.mode == "truck" else "Route"


def route_title(plan: Plan, route: Route) -> str:
    """Such as 'Monday, Truck 2'."""
    crew = route.truck.name if plan.settings.mode == "truck" else f"route {route.number}"
    return f"{plan.settings.calendar.name(route.day - 1)}, {crew}"


def streams_carried(plan: Plan, route: Route) -> str:
    """The names of a route's streams, in the order in which it carries them."""
    return ", ".join(plan.settings.streams[n].name for n in dict.fromkeys(route.stream.tolist()))


def route_properties(plan: Plan, route: Route) -> dict[str, Any]:
    """A route as one row of a table."""
    sums = figures(plan, [route])._asdict()
    del sums["trucks"]
    if not plan.counts_homes:
        del sums["households"]
    row = {
        "day": int(route.day),
        "weekday": plan.settings.calendar.name(route.day - 1),
        "route": int(route.number),
        **{name: round(value, 3) for name, value in sums.items()},
        **of_the_route(plan, route),
    }
    if plan.settings.service:
        row["stream"] = streams_carried(plan, route)
    if plan.settings.mode == "truck":
        row["colour"] = truck_colour(route.truck.number)
        row["cost_per_year"] = round(per_year(plan, sums["cost"]), 3)
    if (clock := plan.clock(route)) is not None:
        row |= {"time": time_of_day(clock[0]), "end_time": time_of_day(clock[-1])}
        if route.break_minutes:
            row["break_time"] = time_of_day(clock[route.break_before] - route.break_minutes)
    if route.break_minutes:
        row["break_minutes"] = float(route.break_minutes)
    if plan.settings.as_is:
        row["overrun_minutes"] = round(overruns(plan).get(route, 0.0), 3)
    return row


def stops(network: Network, route: Route) -> Ints:
    """The junction where each step ends; for an unloading stop, the tip."""
    driven = route.arcs != TIP
    latest = np.cumsum(driven) - 1  # -1 wraps round to the last arc, which ends at the start
    return network.head[route.arcs[driven][latest]]


def trips(route: Route) -> list[slice]:
    """The steps from the start or a tip to the next unloading. The drive home joins the last."""
    cuts = [0, *(np.flatnonzero(route.arcs == TIP)[:-1] + 1).tolist(), len(route.arcs)]
    pieces = (slice(first, beyond) for first, beyond in pairwise(cuts))
    return [steps for steps in pieces if (route.arcs[steps] != TIP).any()]


def track(network: Network, arcs: Ints) -> Floats:
    """The points of consecutive arcs as one line."""
    rows, owner = point_numbers(network, arcs[arcs != TIP])
    return network.points[rows[np.diff(owner, prepend=0) == 0]]


def cut_at_meridian(line: Floats) -> list[Floats]:
    """A line in pieces that do not cross the 180th meridian, as RFC 7946 advises."""
    crossings = np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180) + 1
    pieces = np.split(line, crossings)
    for n, after in enumerate(crossings):
        (lon, lat), (next_lon, next_lat) = line[after - 1], line[after]
        edge = np.copysign(180.0, lon)
        share = (edge - lon) / ((next_lon + 2 * edge - lon) or 1.0)
        middle = round(lat + share * (next_lat - lat), 7)
        pieces[n] = np.vstack([pieces[n], [edge, middle]])
        pieces[n + 1] = np.vstack([[-edge, middle], pieces[n + 1]])
    return pieces

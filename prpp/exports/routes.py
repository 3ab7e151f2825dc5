"""A plan's routes as the exports see them: chosen by day, summed up, and drawn out as lines."""

from itertools import pairwise
from typing import Any

import numpy as np

from prpp.exports.languages import Language
from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import InputError
from prpp.model.plans.manoeuvres import manoeuvres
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


def routes_to_drive(plan: Plan, day: int | None = None) -> list[Route]:
    """The same without those that were over when their date was planned anew."""
    return [route for route in routes_of(plan, day) if not route.done.all()]


def first_step(route: Route) -> int:
    """The first step that is not yet done."""
    return int(route.done.sum())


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


def day_name(calendar: Calendar, day: int, say: Language, *, short: bool = False) -> str:
    """As `Calendar.name`, in a language and for a day from 1."""
    weekday, week = calendar.weekday(day - 1), calendar.week(day - 1) + 1
    name = say.weekday(weekday, "abbreviated" if short else "wide")
    if calendar.weeks == 1:
        return name
    return f"{name} {week}" if short else say("{day} (week {week})", day=name, week=week)


def break_begins(route: Route) -> float:
    """The minutes from leaving the depot to the break, which comes before any wait."""
    wait = route.wait_minutes[route.break_before : route.break_before + 1].sum()
    return float(route.elapsed[route.break_before] - wait - route.break_minutes)


def break_time(plan: Plan, route: Route) -> str:
    """When the break begins, as HH:MM; empty without a break or a clock."""
    leaves = plan.leaves(route)
    if leaves is None or not route.break_minutes:
        return ""
    return time_of_day(leaves + break_begins(route))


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
        "name": plan.round_name(route),
    }
    if plan.settings.service:
        row["stream"] = streams_carried(plan, route)
    if plan.settings.mode == "truck":
        row["colour"] = truck_colour(route.truck.number)
        row["cost_per_year"] = round(per_year(plan, sums["cost"]), 3)
    if (clock := plan.clock(route)) is not None:
        row |= {"time": time_of_day(clock[0]), "end_time": time_of_day(clock[-1])}
        if route.break_minutes:
            row["break_time"] = break_time(plan, route)
    if route.break_minutes:
        row["break_minutes"] = float(route.break_minutes)
    if route.wait_minutes.any():
        row["wait_minutes"] = round(float(route.wait_minutes.sum()), 3)
    if reversed_m := float(manoeuvres(plan, route).reversed_m.sum()):
        row["reversed_m"] = round(reversed_m, 1)
    if plan.settings.as_is:
        row["overrun_minutes"] = round(overruns(plan).get(route, 0.0), 3)
    return row


def stops(network: Network, route: Route) -> Ints:
    """The junction where each step ends; for an unloading stop, the tip."""
    driven = route.arcs != TIP
    latest = np.cumsum(driven) - 1  # -1 wraps round to the last arc, which ends at the start
    return network.head[route.arcs[driven][latest]]


def start_of(network: Network, route: Route) -> int:
    """The junction at which a route begins."""
    return int(network.tail[route.arcs[route.arcs != TIP][0]])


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

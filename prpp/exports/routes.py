"""A plan's routes as the exports see them: chosen by day, summed up, and drawn out as lines."""

from typing import Any

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.calendar import Calendar
from prpp.model.errors import InputError
from prpp.model.figures import figures
from prpp.model.network import Network
from prpp.model.plan import TIP, Plan, Route
from prpp.model.route import time_of_day
from prpp.model.steps import of_the_route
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
    """Such as 'Monday, truck 2'."""
    return f"{plan.settings.calendar.name(route.day - 1)}, {crew_word(plan).lower()} {route.number}"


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
        carried = dict.fromkeys(route.stream.tolist())
        row["stream"] = ", ".join(plan.settings.streams[stream].name for stream in carried)
    if (clock := plan.clock(route)) is not None:
        row |= {"time": time_of_day(clock[0]), "end_time": time_of_day(clock[-1])}
    return row


def stops(network: Network, route: Route) -> Ints:
    """The junction where each step ends; for an unloading stop, the tip."""
    driven = route.arcs != TIP
    latest = np.cumsum(driven) - 1  # -1 wraps round to the last arc, which ends at the start
    return network.head[route.arcs[driven][latest]]


def trips(route: Route) -> list[Ints]:
    """The arcs from the start or a tip to the next tip. The drive home joins the last trip."""
    cuts = np.flatnonzero(route.arcs == TIP)[:-1]
    pieces = (piece[piece != TIP] for piece in np.split(route.arcs, cuts))
    return [piece for piece in pieces if len(piece)]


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

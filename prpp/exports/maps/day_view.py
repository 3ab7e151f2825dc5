"""A day's routes step by step, as data for static/routes.js."""

from typing import Any

import numpy as np

from prpp.exports.maps.views import View
from prpp.exports.routes import crew_word, routes_of, stops
from prpp.model.errors import InputError
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, time_of_day
from prpp.model.results.figures import figures
from prpp.model.words import clock, distance
from prpp.web import palette
from prpp.web.town import on_map


def day_view(plan: Plan, day: int, number: int | None, dark: bool, miles: bool) -> View:
    """A day's routes, or only the one with this number."""
    routes = [route for route in routes_of(plan, day) if number in (None, route.number)]
    name = plan.settings.calendar.name(day - 1)
    if number is not None and not routes:
        raise InputError(f"{name} has no {crew_word(plan).lower()} {number}. Choose another.")
    # The player's time counts from when the day's first truck leaves.
    starts = [plan.leaves(route) for route in routes]
    timed = [start for start in starts if start is not None]
    first = min(timed) if timed and len(timed) == len(starts) else None
    delays = [0.0] * len(routes) if first is None else [start - first for start in timed]
    return {
        "kind": "routes",
        "tab": plan.settings.calendar.name(day - 1, short=True),
        "title": name,
        "subtitle": "" if routes else "Nothing is collected on this day",
        "moving": "Driving only" if plan.settings.mode == "truck" else "Passing only",
        "startSeconds": None if first is None else round(60 * first),
        "routes": [
            _route(plan, route, delay, dark, miles)
            for route, delay in zip(routes, delays, strict=True)
        ],
    }


def _route(
    plan: Plan, route: Route, delay_minutes: float, dark: bool, miles: bool
) -> dict[str, Any]:
    sums, network, times = figures(plan, [route]), plan.network, plan.clock(route)
    seconds = np.diff(np.rint(np.cumsum(route.minutes) * 60), prepend=0)
    detail = f"{distance(sums.km * 1000, miles)} · {clock(sums.hours * 60)} h"
    streams = [stream.name for stream in plan.settings.streams]
    carried = ", ".join(streams[stream] for stream in dict.fromkeys(route.stream.tolist()))
    if len(streams) > 1:
        detail = f"{carried} · {detail}"
    moves = manoeuvres(plan, route)
    start = network.node_points[stops(network, route)[-1]]
    return {
        "label": plan.round_name(route),
        "detail": detail if times is None else f"{detail} · until {time_of_day(times[-1])}",
        "colour": palette.truck_colour(route.truck.number, dark),
        "collectMetres": round(sums.collect_km * 1000),
        "travelMetres": round(sums.travel_km * 1000),
        "start": on_map(network, start) if plan.depot is None else None,
        "steps": np.where(route.arcs == TIP, TIP, 2 * route.arcs + route.collect).tolist(),
        "leaves": round(60 * (delay_minutes + route.earlier_minutes)),
        "seconds": seconds.astype(int).tolist(),
        "breakBefore": int(route.break_before),
        "breakSeconds": round(60 * route.break_minutes),
        "waits": {
            step: round(60 * route.wait_minutes[step])
            for step in np.flatnonzero(route.wait_minutes).tolist()
        },
        "reversing": np.flatnonzero(moves.reversing).tolist(),
        "onFoot": np.flatnonzero(moves.on_foot).tolist(),
        "reversedMetres": round(moves.reversed_m.sum()),
        "walkedMetres": round(moves.metres[moves.on_foot].sum()),
        # From each of these steps on, the truck carries another stream.
        "streams": [
            (step, streams[route.stream[step]])
            for step in np.flatnonzero(np.diff(route.stream, prepend=-1)).tolist()
            if len(streams) > 1
        ],
        "loads": np.rint(route.load_kg / 100).astype(int).tolist() if sums.tonnes else None,
    }

"""A plan as GPX 1.1, with one track per trip."""

from collections.abc import Iterator
from html import escape
from itertools import count

import numpy as np

from prpp.exports.places import emptied, places
from prpp.exports.routes import break_time, routes_of, start_of, stops, track, trips
from prpp.model.arrays import Floats
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.plans.route import time_of_day
from prpp.model.town.network import Network
from prpp.model.words import printable
from prpp.web.palette import truck_colour
from prpp.web.places import place_label

_STYLES = "http://www.topografix.com/GPX/gpx_style/0/2"
# A satnav finds its own way between points, so they must be too close for it to find another.
POINT_GAP_M = 25.0


def gpx(plan: Plan, day: int | None = None) -> bytes:
    """The places as waypoints, then the tracks in driving order."""
    return "\n".join(_elements(plan, day)).encode()


def _elements(plan: Plan, day: int | None) -> Iterator[str]:
    network = plan.network
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gpx version="1.1" creator="prpp" xmlns="http://www.topografix.com/GPX/1/1">'
    credit = _text("desc", network.credit)
    if network.credit:
        credit += f'<copyright author="{escape(printable(network.credit))}"/>'
    title, keywords = _text("name", network.title), _text("keywords", plan.name)
    yield f"<metadata>{title}{credit}{keywords}</metadata>"

    routes = routes_of(plan, day)
    for name, point, remark in _waypoints(plan, routes):
        ((lon, lat),) = _wrapped(np.array([point]))
        about = _text("name", name) + _text("desc", remark) * bool(remark)
        yield f'<wpt lat="{lat:.7f}" lon="{lon:.7f}">{about}</wpt>'

    for route in routes:
        colour = truck_colour(route.truck.number).removeprefix("#")
        style = f'<extensions><line xmlns="{_STYLES}"><color>{colour}</color></line></extensions>'
        on_foot = manoeuvres(plan, route).on_foot
        for number, steps in enumerate(trips(route), start=1):
            # A satnav must not lead the truck into a street that is walked.
            driven = route.arcs[steps][~on_foot[steps]]
            if (driven == TIP).all():
                continue
            trip = f", trip {number}" if plan.settings.mode == "truck" else ""
            remark = _about_trip(plan, route, steps)
            yield f"<trk>{_text('name', plan.round_name(route) + trip)}"
            yield f"{_text('desc', remark) * bool(remark)}{style}<trkseg>"
            points = _wrapped(_dense(network, track(network, driven)))
            yield "\n".join(f'<trkpt lat="{lat:.7f}" lon="{lon:.7f}"/>' for lon, lat in points)
            yield "</trkseg></trk>"
    yield "</gpx>\n"


def _waypoints(plan: Plan, routes: list[Route]) -> Iterator[tuple[str, Floats, str]]:
    """The depots, tips, breaks, waits and containers: a name, a point and a remark each."""
    points, tips = plan.network.node_points, count(1)
    for place in places(plan):
        number = f" {next(tips)}" if place.kind == "tip" and not place.name else ""
        name = place_label(place.kind, place.name) + number
        yield name, points[place.junction], "Guessed" * place.guessed
    for route in routes:
        starts = np.insert(stops(plan.network, route), 0, start_of(plan.network, route))
        name, clock = plan.round_name(route), plan.clock(route)
        if route.break_minutes:
            remark = f"{route.break_minutes:g} minutes"
            if clock is not None:
                remark += f" from {break_time(plan, route)}"
            yield f"{name}, break", points[starts[route.break_before]], remark
        for step in np.flatnonzero(route.wait_minutes).tolist():
            remark = f"{route.wait_minutes[step]:.0f} minutes"
            if clock is not None:
                remark += f" until {time_of_day(clock[step])}"
            yield f"{name}, wait", points[starts[step]], remark
    positions = {
        position
        for route in routes
        for step in np.flatnonzero(route.collect).tolist()
        for position in emptied(plan, route, step)
    }
    for container in (plan.marks.containers[position] for position in sorted(positions)):
        size = f"{container.count} × {container.litres:g} L"
        yield container.name or "Container", np.array(container.at[::-1], float), size


def _about_trip(plan: Plan, route: Route, steps: slice) -> str:
    """A trip's stream and its times by the clock, where it has them."""
    words = []
    if plan.settings.service.streams:
        words.append(plan.settings.streams[route.stream[steps.start]].name)
    if (clock := plan.clock(route)) is not None:
        end = clock[steps.stop - 1] + route.minutes[steps.stop - 1]
        words.append(f"{time_of_day(clock[steps.start])} to {time_of_day(end)}")
    if route.round:
        words.append(route.truck.name)
    return ", ".join(words)


def _dense(network: Network, line: Floats) -> Floats:
    """A line with its own points, and as many more as bring them within POINT_GAP_M."""
    metres = np.hypot(*np.diff(network.to_metres(line), axis=0).T)
    parts = np.maximum(np.ceil(metres / POINT_GAP_M), 1)
    own = np.concatenate([[0], np.cumsum(parts)])
    every = np.arange(own[-1] + 1)
    return np.column_stack([np.interp(every, own, axis) for axis in network.unwrap(line).T])


def _wrapped(points: Floats) -> list[list[float]]:
    """GPX wants longitudes from -180 up to, but not including, 180."""
    points = points.round(7)
    points[:, 0] -= 360 * np.floor((points[:, 0] + 180) / 360)
    return points.tolist()


def _text(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text))}</{tag}>"

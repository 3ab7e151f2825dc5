"""A plan as GPX 1.1, with one track per trip."""

from collections.abc import Iterator
from html import escape

import numpy as np

from prpp.exports.routes import route_title, routes_of, track, trips
from prpp.model.arrays import Floats
from prpp.model.network import Network
from prpp.model.plan import Plan
from prpp.model.words import printable

# A satnav finds its own way between points, so they must be too close for it to find another.
POINT_GAP_M = 25.0


def gpx(plan: Plan, day: int | None = None) -> bytes:
    """The depot and the tips as waypoints, then the tracks in driving order."""
    return "\n".join(_elements(plan, day)).encode()


def _elements(plan: Plan, day: int | None) -> Iterator[str]:
    network = plan.network
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gpx version="1.1" creator="prpp" xmlns="http://www.topografix.com/GPX/1/1">'
    credit = _text("desc", network.credit)
    if network.credit:
        credit += f'<copyright author="{escape(printable(network.credit))}"/>'
    yield f"<metadata>{_text('name', network.title)}{credit}</metadata>"

    places = [] if plan.depot is None else [("Depot", plan.depot)]
    places += [(f"Tip {n}", tip) for n, tip in enumerate(plan.tips, start=1)]
    for name, junction in places:
        ((lon, lat),) = _wrapped(network.node_points[[junction]])
        yield f'<wpt lat="{lat:.7f}" lon="{lon:.7f}">{_text("name", name)}</wpt>'

    for route in routes_of(plan, day):
        for number, arcs in enumerate(trips(route), start=1):
            trip = f", trip {number}" if plan.settings.mode == "truck" else ""
            yield f"<trk>{_text('name', route_title(plan, route) + trip)}<trkseg>"
            points = _wrapped(_dense(network, track(network, arcs)))
            yield "\n".join(f'<trkpt lat="{lat:.7f}" lon="{lon:.7f}"/>' for lon, lat in points)
            yield "</trkseg></trk>"
    yield "</gpx>\n"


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

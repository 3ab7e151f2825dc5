"""A plan as GeoDataFrames in longitude and latitude. `attrs` has the "credit" and the "plan"."""

from collections.abc import Mapping, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from prpp.exports.places import places
from prpp.exports.residents.days import Days
from prpp.exports.residents.schedule import schedule_entries
from prpp.exports.routes import (
    cut_at_meridian,
    days_shown,
    jobs_done,
    route_properties,
    routes_of,
    track,
)
from prpp.model.arrays import Ints
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.plans.steps import OPTIONAL_PROPERTIES, SIDE_NAMES, step_rows
from prpp.model.town.network import Network
from prpp.web.shapes import point_numbers

_ROUTE_COLUMNS = {
    "day": int,
    "weekday": "str",
    "route": int,
    **dict.fromkeys(("km", "collect_km", "travel_km", "hours", "tonnes"), float),
    **dict.fromkeys(("trips", "u_turns"), int),
    **dict.fromkeys(("fuel_l", "co2_kg", "cost"), float),
}
_WITH_GAPS = {int: "Int64", float: "float64", bool: "boolean"}


def steps(plan: Plan, day: int | None = None) -> gpd.GeoDataFrame:
    """One row per street driven, unloading, break or wait, with the columns of the GeoJSON."""
    chosen, network = routes_of(plan, day), plan.network
    of_all = {route: step_rows(plan, route) for route in plan.routes}
    rows = [of_all[route] for route in chosen]

    def joined(parts: Sequence[Any], dtype: type) -> Any:
        return np.concatenate([np.zeros(0, dtype), *parts])

    sizes = np.array([len(own.arcs) for own in rows], np.int64)
    arcs = joined([own.arcs for own in rows], np.int64)
    days = np.repeat(np.array([route.day for route in chosen], np.int64), sizes)
    weekdays = [plan.settings.calendar.name(n) for n in range(plan.settings.days)]

    geometry, stop = np.empty(len(arcs), object), arcs == TIP
    driven, positions = np.unique(arcs[~stop], return_inverse=True)
    geometry[~stop] = _lines(network, driven)[positions]
    ends = joined([own.ends for own in rows], np.int64)
    geometry[stop] = shapely.points(network.node_points[ends[stop]])
    columns = {
        "day": days,
        "weekday": _texts(weekdays, days - 1),
        "route": np.repeat(np.array([route.number for route in chosen], np.int64), sizes),
        "seq": joined([np.arange(1, size + 1) for size in sizes], np.int64),
        "action": _column([action for own in rows for action in own.action], str),
        **_street_columns(plan, arcs >> 1),
        "frequency": joined([own.frequency for own in rows], np.int64),
        "minutes": joined([own.minutes for own in rows], float).round(3),
        "load_kg": joined([own.load_kg for own in rows], float).round(3),
    }
    for name, kind in OPTIONAL_PROPERTIES.items():
        if any(name in own.optional for own in of_all.values()):  # Each day has the same columns.
            parts = (own.optional.get(name, [None] * len(own.arcs)) for own in rows)
            columns[name] = _column([value for part in parts for value in part], kind)
    return _frame(plan, columns, geometry)


def routes(plan: Plan, day: int | None = None) -> gpd.GeoDataFrame:
    """One row per route, with its figures."""
    chosen = routes_of(plan, day)
    rows = [route_properties(plan, route) for route in plan.routes]
    names = dict.fromkeys([*_ROUTE_COLUMNS, *(name for row in rows for name in row)])
    table = pd.DataFrame(rows, columns=list(names)).astype(_ROUTE_COLUMNS)
    if "locked" in table:
        table["locked"] = table["locked"].notna()
    table = table[table["day"].isin(days_shown(plan, day))].reset_index(drop=True)
    return _frame(plan, table, [_route_line(plan.network, route) for route in chosen])


def schedule(plan: Plan, day: int | None = None, truck: str | None = None) -> gpd.GeoDataFrame:
    """One row per marked street, with its days, or the reason why it has none.

    A street has a row for each of its streams, kerbs and groups of containers.
    """
    listed = sorted(schedule_entries(plan, day, truck), key=lambda pair: pair[0].street)
    streets = np.array([kerb.street for kerb, _ in listed], np.int64)
    entries = [entry for _, entry in listed]
    columns = {
        **_street_columns(plan, streets),
        "frequency": np.array([entry.frequency for entry in entries], np.int64),
        "days": _texts([entry.days for entry in entries]),
        "served": np.array([bool(entry.days) for entry in entries], bool),
        "reason": _texts([entry.reason for entry in entries]),
    }
    optional = {
        "round": [entry.round for entry in entries],
        "stream": [entry.stream for entry in entries],
        "side": [
            "both" if own.both_kerbs else SIDE_NAMES.get(kerb.side, "") for kerb, own in listed
        ],
        "container": [entry.container for entry in entries],
        "hours": [entry.hours for entry in entries],
    }
    columns |= {name: _texts(cells) for name, cells in optional.items() if any(cells)}
    return _frame(plan, columns, _lines(plan.network, 2 * streets))


def depots_and_tips(plan: Plan) -> gpd.GeoDataFrame:
    """One row per depot and tip that the routes use."""
    found = places(plan)
    columns = {
        "kind": _texts([place.kind for place in found]),
        "name": _texts([place.name for place in found]),
        "guessed": np.array([place.guessed for place in found], bool),
    }
    points = plan.network.node_points[[place.junction for place in found]]
    return _frame(plan, columns, shapely.points(points))


def containers(plan: Plan, day: int | None = None, truck: str | None = None) -> gpd.GeoDataFrame:
    """One row per container that is emptied, with its days."""
    work, calendar = plan.work, plan.settings.calendar
    jobs = np.flatnonzero(jobs_done(plan, day, truck))
    listed = [(job, plan.marks.containers[at]) for job in jobs for at in work.containers[job]]
    days = (Days.of(int(plan.job_days[job]), work.rule[job]) for job, _ in listed)
    columns = {
        "name": _texts([container.name for _, container in listed]),
        "street": _texts([plan.network.ids[container.street] for _, container in listed]),
        "stream": _texts([plan.settings.streams[work.stream[job]].name for job, _ in listed]),
        "litres": np.array([container.litres for _, container in listed], float),
        "count": np.array([container.count for _, container in listed], np.int64),
        "days": _texts([own.for_table(calendar) for own in days]),
    }
    points = np.reshape([container.at[::-1] for _, container in listed], (-1, 2))
    return _frame(plan, columns, shapely.points(points))


def unserved(plan: Plan) -> gpd.GeoDataFrame:
    """One row per marked street that is not in the plan, with the reason."""
    streets = np.array([street for street, _ in plan.unserved], np.int64)
    columns = {
        **_street_columns(plan, streets),
        "reason": _texts([reason for _, reason in plan.unserved]),
    }
    return _frame(plan, columns, _lines(plan.network, 2 * streets))


def _street_columns(plan: Plan, streets: Ints) -> dict[str, Any]:
    """What is known of some streets; -1 stands for none."""
    network = plan.network
    visits = plan.street_visits if plan.settings.service else plan.marks.frequency
    return {
        "street": _texts(network.ids, streets),
        "name": _texts(network.names, streets),
        "highway": _texts(network.highway, streets),
        "frequency": visits[streets] * (streets >= 0),
        "length_m": network.length_m[streets].round(3) * (streets >= 0),
    }


def _column(values: list[Any], kind: type) -> Any:
    """A column in which None is a missing value."""
    if kind is not str:
        return pd.array(values, dtype=_WITH_GAPS[kind])
    positions, texts = pd.factorize(np.array(values, object))
    return _texts(texts, positions)


def _texts(texts: Sequence[str], positions: Ints | None = None) -> Any:
    """A column of text, or of the texts at some positions, where -1 is a missing value."""
    column = pd.array([text.encode(errors="replace").decode() for text in texts], dtype="string")
    return column if positions is None else column.take(positions, allow_fill=True)


def _lines(network: Network, arcs: Ints) -> Any:
    if not len(arcs):
        return np.empty(0, object)
    rows, owner = point_numbers(network, arcs)
    return shapely.linestrings(network.points[rows], indices=owner)


def _route_line(network: Network, route: Route) -> shapely.Geometry:
    pieces = cut_at_meridian(track(network, route.arcs))
    return shapely.LineString(pieces[0]) if len(pieces) == 1 else shapely.MultiLineString(pieces)


def _frame(plan: Plan, columns: Mapping[str, Any], geometry: Any) -> gpd.GeoDataFrame:
    frame = gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(geometry, crs="EPSG:4326"))
    frame.attrs |= {"credit": plan.network.credit, "plan": plan.name}
    return frame

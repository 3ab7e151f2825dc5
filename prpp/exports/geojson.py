"""A plan as GeoJSON: one feature per step, or one per route."""

import json
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

from prpp.exports.routes import cut_at_meridian, route_properties, routes_of, track
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.plans.steps import step_rows
from prpp.model.record import plan_record

_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode
_NO_STREET = '"street":null,"name":null,"highway":null,"length_m":0.0'


def steps_geojson(plan: Plan, day: int | None = None) -> bytes:
    """Each street driven as a line in the direction of travel, each stop as a point."""
    streets = _Streets(plan)
    features = (step for route in routes_of(plan, day) for step in _steps(plan, route, streets))
    return _collection(plan, day, features)


def routes_geojson(plan: Plan, day: int | None = None) -> bytes:
    """Each route as one line, with its figures."""
    return _collection(plan, day, (_route(plan, route) for route in routes_of(plan, day)))


class _Streets(dict[int, tuple[str, str]]):
    """The properties and the geometry of each arc as text, made once however often it is driven."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def __missing__(self, arc: int) -> tuple[str, str]:
        network, street = self.plan.network, arc >> 1
        points = ",".join(f"[{lon:.7f},{lat:.7f}]" for lon, lat in network.line(arc).tolist())
        self[arc] = (
            f'"street":{_json(network.ids[street])},"name":{_json(network.names[street])},'
            f'"highway":{_json(network.highway[street])},'
            f'"length_m":{round(float(network.length_m[street]), 3)}',
            f'{{"type":"LineString","coordinates":[{points}]}}',
        )
        return self[arc]


def _steps(plan: Plan, route: Route, streets: _Streets) -> Iterator[str]:
    weekday = plan.settings.calendar.name(route.day - 1)
    shared = f'"day":{route.day},"weekday":"{weekday}","route":{route.number}'
    rows = step_rows(plan, route)
    optional = [_members(name, column) for name, column in rows.optional.items()]
    columns = (rows.arcs.tolist(), rows.action, rows.frequency.tolist(), rows.minutes, rows.load_kg)
    for n, (arc, action, frequency, minutes, load, *more) in enumerate(
        zip(*columns, *optional, strict=True)
    ):
        if arc == TIP:
            lon, lat = plan.network.node_points[rows.ends[n]]
            street, geometry = _NO_STREET, f'{{"type":"Point","coordinates":[{lon:.7f},{lat:.7f}]}}'
        else:
            street, geometry = streets[arc]
        yield (
            f'{{"type":"Feature","properties":{{{shared},"seq":{n + 1},"action":"{action}",'
            f'{street},"frequency":{frequency},"minutes":{minutes:.3f},"load_kg":{load:.3f}'
            f'{"".join(more)}}},"geometry":{geometry}}}'
        )


def _members(name: str, column: list[Any]) -> list[str]:
    """An optional property as text for each step: empty where it is absent."""
    texts = {value: f',"{name}":{_json(value)}' for value in set(column) - {None}}
    return [texts.get(value, "") for value in column]


def _route(plan: Plan, route: Route) -> str:
    pieces = [piece.tolist() for piece in cut_at_meridian(track(plan.network, route.arcs))]
    geometry: dict[str, Any] = {"type": "MultiLineString", "coordinates": pieces}
    if len(pieces) == 1:
        geometry = {"type": "LineString", "coordinates": pieces[0]}
    return _json(
        {"type": "Feature", "properties": route_properties(plan, route), "geometry": geometry}
    )


def _collection(plan: Plan, day: int | None, features: Iterable[str]) -> bytes:
    head = {
        "type": "FeatureCollection",
        "attribution": plan.network.credit,
        "prpp": plan_record(plan, day),
    }
    file = BytesIO()
    file.write(f'{_json(head)[:-1]},"features":['.encode(errors="replace"))
    for n, feature in enumerate(features):
        file.write(b",\n" if n else b"\n")
        file.write(feature.encode(errors="replace"))
    file.write(b"\n]}\n")
    return file.getvalue()

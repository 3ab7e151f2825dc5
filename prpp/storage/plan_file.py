"""A plan's GeoJSON, read back onto its streets so that it can be checked."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.messages import Message, message_from
from prpp.model.plans.plan import DEFAULT_NAME, TIP, Plan, Route, Site, Truck, Unserved
from prpp.model.plans.steps import STOPS
from prpp.model.plans.ways_out import marks_onto, network_for
from prpp.model.project import Project
from prpp.model.record import PLAN_FORMAT, Record, settings_from, validated
from prpp.model.results.figures import figures
from prpp.storage.documents import DAMAGE, require_in_range, require_known_format
from prpp.storage.migrations import marks_and_settings, migrated
from prpp.storage.plan_features import Feature, read_features
from prpp.storage.plan_steps import Drawings, RouteReader


class PlanFile(NamedTuple):
    """A plan, and where its file disagrees with the streets or with itself."""

    plan: Plan
    part: str | None  # "day", "stream" or "truck", where the file holds only one
    mismatches: list[str]

    @property
    def whole_period(self) -> bool:
        """Whether the file holds the whole plan."""
        return self.part is None


class PlanDocument:
    """A plan with one feature per step. It is judged by the marks and settings that it states."""

    def __init__(self, path: AnyPath) -> None:
        path = readable(path)
        self._name = path.name
        with self._carefully():
            document = read_features(path)
            require_known_format(document["prpp"]["format"], PLAN_FORMAT, f"'{path.name}'")
            self._features, self._record = document["features"], document["prpp"]
            self.settings = settings_from(self._record["settings"])

    def laid_on(self, source: Project) -> PlanFile:
        """The plan on the streets that it was made from."""
        with self._carefully():
            return _read(self._features, self._record, source)

    @contextmanager
    def _carefully(self) -> Iterator[None]:
        try:
            yield
        except DAMAGE:
            raise InputError(
                f"'{self._name}' is cut off, or is not a plan with one line per step. "
                "Give the .geojson file that `prpp plan` or the app wrote."
            ) from None


def _read(features: list[Feature], record: Record, source: Project) -> PlanFile:
    _require_own_streets(features, source)
    plan = _without_routes(record, source)
    steps = defaultdict(list)
    for feature in features:
        facts = feature.properties
        steps[int(facts["day"]), int(facts["route"])].append(feature)
    trucks = validated(list[Truck], [Truck(**truck) for truck in record.get("trucks", ())])
    drawings = Drawings(plan.network)
    readers = [RouteReader(plan, trucks, drawings, *key, steps[key]) for key in sorted(steps)]
    leaves = {(own["day"], own["route"]): float(own["minutes"]) for own in record.get("leaves", ())}
    for reader in readers:
        if (route := reader.route) is not None:
            reader.route = replace(route, leaves=leaves.get((route.day, route.number)))
    routes = tuple(reader.route for reader in readers if reader.route is not None)
    plan = _with_places(replace(plan, routes=routes), record)
    require_in_range(plan)
    plan = migrated(plan, record)
    if record.get("stream") is not None and any(_is_cut(plan, route) for route in routes):
        raise InputError(
            f"The file holds only the stream '{record['stream']}' of routes that carry others "
            "too, so it cannot be judged alone. Check the file of the whole plan."
        )
    part = next((part for part in ("day", "stream", "truck") if record.get(part) is not None), None)
    names_trucks = "trucks" in record
    mismatches = [
        *(fault for reader in readers for fault in reader.faults(plan, names_trucks=names_trucks)),
        *_outside_its_part(plan, record),
        *_misstated_totals(plan, record, whole=part is None),
    ]
    return PlanFile(plan, part, mismatches)


def _require_own_streets(features: list[Feature], source: Project) -> None:
    driven = (f.properties for f in features if f.properties["action"] not in STOPS)
    streets = [facts["street"] for facts in driven]
    if streets and not any(street in source.network.index for street in streets):
        raise InputError(
            f"None of the plan's streets is in '{source.network.title}'. "
            "Give the source that the plan was made from."
        )


def _without_routes(record: Record, source: Project) -> Plan:
    network = source.network
    marks, settings = marks_and_settings(network, {"marks": {}} | record)
    network = network_for(network, [settings])
    return Plan(
        network=network,
        marks=marks_onto(network, marks if "marks" in record else source.marks),
        settings=settings,
        routes=(),
        unserved=tuple(
            Unserved(network.index[entry["street"]], _message(entry["reason"], coded))
            for entry, coded in zip(record["unserved"], _codes(record, "reason"), strict=False)
        ),
        lower_bound_m=float(record.get("lower_bound_km", 0)) * 1000,
        lower_bound_hours=float(record.get("lower_bound_hours", 0)),
        lower_bound_trucks=int(record.get("lower_bound_trucks", 0)),
        waived=tuple(map(str, record.get("waived", ()))),
        notes=tuple(map(_message, record.get("notes", ()), _codes(record, "note"))),
        name=str(record.get("plan_name", DEFAULT_NAME)),
        emptied_apart=validated(tuple[int, ...], record.get("emptied_apart", ())),
        reprint=tuple(map(str, record.get("reprint", ()))),
    )


def _codes(record: Record, kind: str) -> Iterator[Record]:
    return chain(record.get(f"{kind}_codes", ()), repeat({}))


def _message(text: str, coded: Record) -> Message:
    """A sentence with its code and values, which files before format 3 do not have."""
    return message_from(coded | {"text": text} if "code" in coded else str(text))


def _with_places(plan: Plan, record: Record) -> Plan:
    network = plan.network
    passed = np.zeros(len(network.node_id), bool)
    for route in plan.routes:
        passed[network.tail[route.arcs[route.arcs != TIP]]] = True

    def junction(place: list[float]) -> int:
        """The junction at a latitude and longitude; of several in one spot, one that is passed."""
        distance = np.abs(network.node_points - np.array(place[::-1], float)).max(axis=1)
        return int((distance - 1e-12 * passed).argmin())

    return replace(
        plan,
        depot=None if record.get("depot") is None else junction(record["depot"]),
        tips=tuple(map(junction, record.get("tips", ()))),
        sites=tuple(
            Site(str(site["kind"]), str(site["name"]), site["truck_type"], junction(site["at"]))
            for site in record.get("sites", ())
        ),
    )


def _is_cut(plan: Plan, route: Route) -> bool:
    driven, depot = route.arcs[route.arcs != TIP], plan.depot_of(route.truck.type)
    ends = {plan.network.tail[driven[0]], plan.network.head[driven[-1]]}
    return depot is not None and ends != {depot.junction}


def _outside_its_part(plan: Plan, record: Record) -> Iterator[str]:
    """A file of one day, truck or stream is held to fewer rules, so it must hold no other."""
    streams = plan.settings.streams
    held: dict[str, set[int | str]] = {
        "day": {route.day for route in plan.routes},
        "truck": {route.truck.name for route in plan.routes},
        "stream": {streams[s].name for route in plan.routes for s in np.unique(route.stream)},
    }
    for part, values in held.items():
        if record.get(part) is not None and values - {record[part]}:
            yield f"The file says that it holds only the {part} {record[part]}, but has others."


def _misstated_totals(plan: Plan, record: Record, whole: bool) -> Iterator[str]:
    totals = figures(plan)
    for name, value in totals._asdict().items():
        # A route bears a share of the whole fleet's cost, which a part of the plan does not show.
        stated = value if name == "cost" and not whole else record["totals"].get(name, value)
        if not abs(stated - value) <= 0.01 + value * 1e-4:
            yield f"The total '{name}' is stated as {stated}, but is {value:.2f}."
    bounds = {
        "km": plan.lower_bound_m / 1000,
        "hours": plan.lower_bound_hours,
        "trucks": plan.lower_bound_trucks,
    }
    for name, bound in bounds.items():
        if whole and bound > 0.01 + getattr(totals, name) * (1 + 1e-4):
            yield f"The lower bound on '{name}' is stated as {bound:g}, above the plan's own."

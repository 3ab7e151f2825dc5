"""A plan's GeoJSON, read back onto its streets so that it can be checked."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.errors import InputError
from prpp.model.figures import figures
from prpp.model.files import AnyPath, readable
from prpp.model.limits import MAX_DAYS
from prpp.model.marks import Marks
from prpp.model.network import Network
from prpp.model.plan import TIP, Plan, Route, Unserved
from prpp.model.project import Project
from prpp.model.record import PLAN_FORMAT, Record, marks_from, settings_from
from prpp.storage.documents import DAMAGE, parse_json

_SAME_DEGREES = 2e-7


class PlanFile(NamedTuple):
    """A plan, and where its file disagrees with the streets or with itself."""

    plan: Plan
    whole_period: bool
    mismatches: list[str]


class PlanDocument:
    """A plan with one feature per step. It is judged by the marks and settings that it states."""

    def __init__(self, path: AnyPath) -> None:
        path = readable(path)
        self._name = path.name
        with self._carefully():
            document = parse_json(path.read_bytes(), path.name)
            self._features, self._record = document["features"], document["prpp"]
            if self._record["format"] > PLAN_FORMAT:
                raise InputError(f"'{path.name}' is from a newer prpp. Update prpp to check it.")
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


def _read(features: list[Record], record: Record, source: Project) -> PlanFile:
    network = source.network
    streets = [f["properties"]["street"] for f in features if f["properties"]["action"] != "tip"]
    if streets and not any(street in network.index for street in streets):
        raise InputError(
            f"None of the plan's streets is in '{network.title}'. "
            "Give the source that the plan was made from."
        )
    marks = marks_from(network, record["marks"]) if "marks" in record else source.marks
    steps = defaultdict(list)
    for feature in features:
        steps[int(feature["properties"]["day"]), int(feature["properties"]["route"])].append(
            feature
        )
    mismatches: list[str] = []
    routes = [_route(network, marks, *key, steps[key], mismatches) for key in sorted(steps)]
    routes = [route for route in routes if len(route.arcs)]
    depot = record.get("depot")
    plan = Plan(
        network=network,
        marks=marks,
        settings=settings_from(record["settings"]),
        routes=tuple(routes),
        unserved=tuple(
            Unserved(network.index[entry["street"]], str(entry["reason"]))
            for entry in record["unserved"]
        ),
        lower_bound_m=float(record.get("lower_bound_km", 0)) * 1000,
        waived=tuple(map(str, record.get("waived", ()))),
        notes=tuple(map(str, record.get("notes", ()))),
    )
    plan = replace(
        plan,
        depot=None if depot is None else _junction(plan, depot),
        tips=tuple(_junction(plan, tip) for tip in record.get("tips", ())),
    )
    for name, value in figures(plan)._asdict().items():
        stated = record["totals"].get(name, value)
        if not abs(stated - value) <= 0.01 + value * 1e-4:
            mismatches.append(f"The total '{name}' is stated as {stated}, but is {value:.2f}.")
    return PlanFile(plan, record.get("day") is None, mismatches)


def _route(
    network: Network, marks: Marks, day: int, number: int, steps: list[Record], wrong: list[str]
) -> Route:
    if not 1 <= day <= MAX_DAYS:
        wrong.append(f"Day {day} lies outside the period.")
        steps = []
    steps = sorted(steps, key=lambda step: step["properties"]["seq"])
    if [step["properties"]["seq"] for step in steps] != list(range(1, len(steps) + 1)):
        wrong.append(f"Day {day}, route {number}: the steps are not numbered 1 to {len(steps)}.")
    rows = []
    at = None
    for step in steps:
        facts, points = step["properties"], np.array(step["geometry"]["coordinates"], float)
        where = f"Day {day}, route {number}, step {facts['seq']}"
        if facts["action"] == "tip":
            arc = TIP
            if at is not None and not _same(points, network.node_points[at]):
                wrong.append(f"{where} unloads away from where the truck is.")
        elif (street := network.index.get(facts["street"])) is None:
            wrong.append(f"{where} drives '{facts['street']}', which is not a street of the town.")
            continue
        else:
            arc = 2 * street + _is_reversed(network, street, points, at)
            wrong += [f"{where} {text}." for text in _misstated(network, marks, arc, facts, points)]
            at = network.head[arc]
        rows.append(
            (
                arc,
                facts["action"] == "collect",
                facts.get("minutes") or 0,
                facts.get("load_kg") or 0,
            )
        )
    arcs, collect, minutes, load = np.array(rows, float).reshape(-1, 4).T
    return Route(
        day=day,
        number=number,
        arcs=arcs.astype(np.int64),
        collect=collect.astype(bool),
        minutes=minutes,
        load_kg=load,
    )


def _is_reversed(network: Network, street: int, points: Floats, at: int | None) -> bool:
    drawn = network.line(2 * street)
    if not _same(points, drawn[::-1]):
        return not _same(points[0], drawn[0])
    return not _same(points, drawn) or at not in (None, network.u[street])


def _misstated(
    network: Network, marks: Marks, arc: int, facts: Record, points: Floats
) -> list[str]:
    street = arc >> 1
    rules = {
        f"has the unknown action '{facts['action']}'": facts["action"] in ("collect", "travel"),
        "is not drawn along its street": _same(points, network.line(arc)),
        "misstates its street's length": abs(facts["length_m"] - network.length_m[street]) < 0.06,
        "misstates its street's frequency": facts["frequency"] == marks.frequency[street],
    }
    return [text for text, holds in rules.items() if not holds]


def _same(points: Floats, others: Floats) -> bool:
    return points.shape == others.shape and bool(np.abs(points - others).max() < _SAME_DEGREES)


def _junction(plan: Plan, place: list[float]) -> int:
    """The junction at a latitude and longitude; of several in one spot, one that routes pass."""
    network = plan.network
    distance = np.abs(network.node_points - np.array(place[::-1], float)).max(axis=1)
    for route in plan.routes:
        distance[network.tail[route.arcs[route.arcs != TIP]]] -= 1e-12
    return int(distance.argmin())

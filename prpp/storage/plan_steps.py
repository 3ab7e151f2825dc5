"""The features of one route in a plan's GeoJSON, and what they misstate."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.limits import MAX_DAYS
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, Truck, name_truck
from prpp.model.plans.steps import OPTIONAL_PROPERTIES, SIDE_NAMES, STOPS, step_rows
from prpp.model.record import Record
from prpp.model.service.work import NO_CONTAINER
from prpp.model.town.marks import WHOLE_STREET
from prpp.model.town.network import Network
from prpp.storage.plan_features import Feature

_SAME_DEGREES = 2e-7
_SAME_METRES = 0.06
_SAME_HOMES = 0.01
_SHORTEST_WAIT = 1e-6  # in minutes; a file rounds a wait as short as this to none
_SIDES = {name: side for side, name in SIDE_NAMES.items()}


class _Step(NamedTuple):
    """One entry of each of a route's columns."""

    arcs: int
    collect: bool
    minutes: float
    load_kg: float
    stream: int
    side: int
    container: int
    given: bool
    done: bool
    wait_minutes: float


class Drawings:
    """Compares the features' lines with the streets, once however often a line is driven."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._known: dict[tuple[int, bytes], bool] = {}

    def follows(self, points: Floats, arc: int) -> bool:
        """Whether a line is drawn along an arc."""
        key = arc, points.tobytes()
        if key not in self._known:
            self._known[key] = _same(points, self._network.line(arc))
        return self._known[key]

    def arc(self, points: Floats, street: int, at: int | None) -> int:
        """The direction in which a line drives a street, for a truck that stands at a junction."""
        forward, backward = 2 * street, 2 * street + 1
        if self.follows(points, forward):
            either = self.follows(points, backward)
            return backward if either and at not in (None, self._network.u[street]) else forward
        if self.follows(points, backward):
            return backward
        return forward if _same(points[0], self._network.line(forward)[0]) else backward


class RouteReader:
    """Reads one route. `route` is None if none of its features can be driven."""

    def __init__(
        self,
        plan: Plan,
        trucks: Sequence[Truck],
        drawings: Drawings,
        day: int,
        number: int,
        features: list[Feature],
    ) -> None:
        self._drawings = drawings
        self._plan, self._where = plan, f"Day {day}, route {number}"
        self._faults: list[str] = []
        self._steps: list[_Step] = []
        self._rows: list[Feature] = []  # the features that became a step or a pause
        self._wait = 0.0  # before the next step
        self._break: dict[str, Any] = {}
        self._at: int | None = None  # the junction that the truck has reached
        self.route: Route | None = None
        if not 1 <= day <= MAX_DAYS:
            self._faults.append(f"Day {day} lies outside the period.")
            return
        features = sorted(features, key=lambda feature: feature.properties["seq"])
        if [f.properties["seq"] for f in features] != list(range(1, len(features) + 1)):
            self._faults.append(f"{self._where}: the steps are not numbered 1 to {len(features)}.")
        for feature in features:
            self._read(feature)
        if self._wait:
            self._faults.append(f"{self._where} ends with a wait.")
            self._rows.pop()
        if all(step.arcs == TIP for step in self._steps):
            self._faults.append(f"{self._where} drives no street.")
            return
        first = features[0].properties
        usual = name_truck(plan.settings, plan.settings.truck_types[0].name, number)
        columns: Record = dict(
            zip(_Step._fields, map(np.array, zip(*self._steps, strict=True)), strict=True)
        )
        self.route = Route(
            day=day,
            number=number,
            truck=next((truck for truck in trucks if truck.name == first.get("truck")), usual),
            locked=bool(first.get("locked")),
            round=str(first.get("round") or ""),
            shift=int(first.get("crew") or 1) - 1,
            **self._break,
            **columns,
        )

    def faults(self, plan: Plan, *, names_trucks: bool) -> Iterator[str]:
        """What the features say that the streets and the whole plan do not bear out.

        The files of the first release name no trucks, and have none of the optional properties.
        """
        yield from self._faults
        if self.route is None:
            return
        rows = step_rows(plan, self.route)
        true_columns: dict[str, list[Any]] = {"frequency": rows.frequency.tolist()}
        if names_trucks and self.route.day <= plan.settings.days:
            true_columns["weekday"] = [plan.settings.calendar.name(self.route.day - 1)] * len(
                rows.arcs
            )
            absent = [None] * len(rows.arcs)
            true_columns |= {name: rows.optional.get(name, absent) for name in OPTIONAL_PROPERTIES}
        for name, column in true_columns.items():
            for feature, true in zip(self._rows, column, strict=True):
                stated = feature.properties.get(name)
                if stated != true and not _near_enough(name, stated, true):
                    yield (
                        f"{self._step(feature)} misstates its {name}: it is "
                        f"{'none' if true is None else true}, and not {stated or 'none'}."
                    )
                    break  # One wrong step is enough, since it often shifts all the later ones.
        for feature, end in zip(self._rows, rows.ends.tolist(), strict=True):
            action = feature.properties["action"]
            if action in STOPS and not _same(feature.points, plan.network.node_points[end]):
                verb = {"tip": "unloads", "break": "rests", "wait": "waits"}[action]
                yield f"{self._step(feature)} {verb} away from where the truck is."

    def _read(self, feature: Feature) -> None:
        facts, network = feature.properties, self._plan.network
        minutes = float(facts.get("minutes") or 0)
        if facts["action"] in ("break", "wait") and self._wait:
            self._faults.append(f"{self._step(feature)} follows a wait, and is no step.")
            return
        if facts["action"] == "wait":
            if minutes < 0:
                self._faults.append(f"{self._step(feature)} waits for less than no time.")
                return
            self._wait = max(minutes, _SHORTEST_WAIT)
            self._rows.append(feature)
            return
        if facts["action"] == "break":
            if self._break or minutes <= 0:
                self._faults.append(f"{self._step(feature)} is a second break, or takes no time.")
                return
            self._break = {"break_before": len(self._steps), "break_minutes": minutes}
            self._rows.append(feature)
            return
        if facts["action"] == "tip":
            arc = TIP
        elif (street := network.index.get(facts["street"])) is None:
            self._faults.append(
                f"{self._step(feature)} drives '{facts['street']}', which is not a street of the "
                "town."
            )
            return
        else:
            arc = self._drawings.arc(feature.points, street, self._at)
            for text in self._misdrawn(feature, arc):
                self._faults.append(f"{self._step(feature)} {text}.")
            self._at = network.head[arc]
        # A name that the plan does not know reads as the usual value, and `faults` reports it.
        streams = [stream.name for stream in self._plan.settings.streams]
        container = facts.get("container", NO_CONTAINER)
        known = type(container) is int and 0 <= container < len(self._plan.marks.containers)
        self._rows.append(feature)
        self._steps.append(
            _Step(
                arcs=arc,
                collect=facts["action"] == "collect",
                minutes=minutes,
                load_kg=float(facts.get("load_kg") or 0),
                stream=streams.index(facts["stream"]) if facts.get("stream") in streams else 0,
                side=_SIDES.get(facts.get("side", ""), WHOLE_STREET),
                container=container if known else NO_CONTAINER,
                given=bool(facts.get("given")),
                done=bool(facts.get("done")),
                wait_minutes=self._wait,
            )
        )
        self._wait = 0.0

    def _misdrawn(self, feature: Feature, arc: int) -> Iterator[str]:
        facts = feature.properties
        if facts["action"] not in ("collect", "travel"):
            yield f"has the unknown action '{facts['action']}'"
        if not self._drawings.follows(feature.points, arc):
            yield "is not drawn along its street"
        if not abs(facts["length_m"] - self._plan.network.length_m[arc >> 1]) < _SAME_METRES:
            yield "misstates its street's length"

    def _step(self, feature: Feature) -> str:
        return f"{self._where}, step {feature.properties['seq']}"


def _near_enough(name: str, stated: Any, true: Any) -> bool:
    """Whether rounding explains a difference. A time is summed from the steps' rounded minutes."""
    if name == "households" and true is not None and isinstance(stated, int | float):
        return abs(stated - true) < _SAME_HOMES
    if name == "time" and true is not None and isinstance(stated, str):
        first, second = (60 * int(time[:2]) + int(time[3:]) for time in (stated, true))
        return (first - second) % (24 * 60) in (1, 24 * 60 - 1)
    return False


def _same(points: Floats, others: Floats) -> bool:
    return points.shape == others.shape and bool(np.abs(points - others).max() < _SAME_DEGREES)

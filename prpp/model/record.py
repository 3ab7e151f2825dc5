"""Settings, marks and a plan's summary as plain data, as files store them.

pydantic checks each value against the type of its field in the model. A field that a record lacks
takes its default, so adding a field to the model leaves every earlier file readable.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from datetime import date
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import Field, TypeAdapter
from pydantic_core import to_jsonable_python

from prpp.model.arrays import Bools
from prpp.model.errors import InputError
from prpp.model.limits import MAX_DAYS
from prpp.model.messages import message_record
from prpp.model.plans.plan import Plan
from prpp.model.results.figures import figures
from prpp.model.service.holidays import Holiday
from prpp.model.service.hours import Hours
from prpp.model.service.rule import Rule
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER
from prpp.model.town.marks import (
    AS_MAPPED,
    BLANK,
    BLANK_OBJECTS,
    CLOSED,
    COLUMNS,
    LEFT,
    OF_A_STREAM,
    OF_THE_STREET,
    OPENED,
    RIGHT,
    U_END,
    V_END,
    WALK_OUT,
    Container,
    Marks,
)
from prpp.model.town.network import Network

PLAN_FORMAT = 3
Record = dict[str, Any]

MARK_KINDS = (*COLUMNS, "streams", "containers")
_MARK_RANGES = {
    "frequency": (0, 1000),
    "pinned": (0, 2**MAX_DAYS),
    "barred": (0, 2**MAX_DAYS),
    "both_kerbs": (0, 1),
    "access": (CLOSED, OPENED),
    "direction": (-1, AS_MAPPED),
    "households": (0, 1e12),
    "waste_kg": (0, 1e12),
    "turning": (0, WALK_OUT),
    "no_turn": (0, U_END | V_END),
    "sides_guessed": (0, 1),
    "time_factor": (0, 1000),
    "waste_factor": (0, 1000),
}
_Rounds = tuple[tuple[Annotated[int, Field(ge=0, lt=MAX_DAYS)], str], ...]
_OBJECT_TYPES: dict[str, Any] = {
    **dict.fromkeys(("rule", "left_rule", "right_rule"), Rule),
    **dict.fromkeys(("hours", "left_hours", "right_hours", "avoid", "no_collecting"), Hours),
    "rounds": _Rounds,
    "closures": tuple[tuple[date, date], ...],
}


def plain(value: Any) -> Any:
    """A value of the model as JSON can hold it."""
    return to_jsonable_python(value, fallback=lambda number: number.item())


def validated(kind: Any, value: Any) -> Any:
    """Plain data as a value of a type. Data of another shape raises a ValueError."""
    return _adapter(kind).validate_python(value)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def fields_record(item: Any, *, without: Collection[str]) -> Record:
    """The fields of a dataclass as plain data, less those that are stored in a way of their own."""
    return {f.name: plain(getattr(item, f.name)) for f in fields(item) if f.name not in without}


def fields_from(kind: Any, record: Record, *, without: Collection[str]) -> Record:
    """The values of a dataclass's fields in such a record."""
    stored = (f for f in fields(kind) if f.name in record and f.name not in without)
    return {f.name: validated(f.type, record[f.name]) for f in stored}


def settings_record(settings: Settings) -> Record:
    """Settings as JSON can hold them."""
    return fields_record(settings, without=())


def settings_from(record: Record) -> Settings:
    """The settings in a record."""
    return validated(Settings, record)


def marks_record(network: Network, marks: Marks) -> Record:
    """Each kind of mark that is in use: numbers by street id, and others with their streets."""
    record = _columns_record(network, marks, {name: _in_use(marks, name) for name in COLUMNS})
    record["streams"] = {name: _stream_record(network, marks, name) for name in marks.streams}
    record["containers"] = [
        plain(container) | {"street": network.ids[container.street]}
        for container in marks.containers
    ]
    return {name: values for name, values in record.items() if values}


def _in_use(marks: Marks, name: str) -> Bools:
    column = getattr(marks, name)
    if name in BLANK_OBJECTS:
        used: Bools = column.astype(bool)
    else:
        used = ~np.isnan(column) if np.isnan(BLANK[name]) else column != BLANK[name]
    return used


def _stream_record(network: Network, marks: Marks, stream: str) -> Record:
    """What a stream overrides: the values, and the streets on which it clears a common mark."""
    own = marks.of_stream(stream)
    values, cleared = {}, {}
    for name in OF_A_STREAM:
        overridden, used = marks.overrides(stream, name), _in_use(own, name)
        values[name] = overridden & used
        if len(streets := np.flatnonzero(overridden & ~used & _in_use(marks, name))):
            cleared[name] = [network.ids[street] for street in streets.tolist()]
    return {
        "overrides": _columns_record(network, own, values),
        "cleared": cleared,
        "own_streets": marks.has_own_streets(stream),
    }


def _columns_record(network: Network, marks: Marks, chosen: Mapping[str, Bools]) -> Record:
    record: Record = {}
    for name, mask in chosen.items():
        ids = [network.ids[street] for street in np.flatnonzero(mask).tolist()]
        values = zip(ids, getattr(marks, name)[mask].tolist(), strict=True)
        if name in BLANK:
            record[name] = dict(values)
            continue
        groups = defaultdict(list)
        for street, value in values:
            groups[value].append(street)
        record[name] = [{"value": plain(value), "streets": own} for value, own in groups.items()]
    return {name: values for name, values in record.items() if values}


def marks_from(network: Network, record: Record) -> Marks:
    """The marks in a record of any format."""
    columns = {name: record[name] for name in record.keys() - {"streams", "containers"}}
    marks = _with_columns(network, Marks.blank(len(network)), columns)
    containers = tuple(_container_from(network, entry) for entry in record.get("containers", ()))
    for stream, stored in record.get("streams", {}).items():
        own, own_streets = marks.of_stream(stream), None
        if "overrides" in stored:
            own_streets, blank = bool(stored["own_streets"]), Marks.blank(len(network))
            for name, ids in stored["cleared"].items():
                kept = ~np.isin(np.arange(len(network)), _positions(network, ids))
                column = np.where(kept, getattr(own, name), getattr(blank, name))
                own = replace(own, **{name: column})
            own = _with_columns(network, own, stored["overrides"])
        else:  # Before format 3, a stream had a full copy.
            of_the_street = {name: getattr(own, name) for name in OF_THE_STREET}
            own = replace(marks_from(network, stored), **of_the_street)
            own_streets = True if (own.served != marks.served).any() else None
        marks = marks.with_stream(stream, own, own_streets=own_streets)
    return replace(marks, containers=containers)


def _with_columns(network: Network, marks: Marks, record: Record) -> Marks:
    columns = {name: getattr(marks, name).copy() for name in record}
    for name, values in record.items():
        if name in BLANK_OBJECTS:
            for group in values:
                value = np.fromiter([validated(_OBJECT_TYPES[name], group["value"])], object)
                columns[name][_positions(network, group["streets"])] = value
        else:
            low, high = _MARK_RANGES[name]
            if not all(low <= value <= high for value in values.values()):
                raise ValueError(f"impossible {name}")
            columns[name][_positions(network, values)] = list(values.values())
    return replace(marks, **columns)


def _container_from(network: Network, record: Record) -> Container:
    (street,) = _positions(network, [record["street"]])
    container = validated(Container, record | {"street": street})
    amounts = (container.litres, container.count, container.seconds or 0)
    if container.side not in (LEFT, RIGHT) or not all(0 <= amount < 1e12 for amount in amounts):
        raise ValueError("impossible container")
    return container


def _positions(network: Network, ids: Collection[str]) -> list[int]:
    if unknown := [street for street in ids if street not in network.index]:
        raise InputError(
            f"{len(unknown):,} marked streets, such as '{unknown[0]}', are not in "
            f"'{network.title}'. Use the streets that the plan was made from."
        )
    return [network.index[street] for street in ids]


def plan_record(plan: Plan, day: int | None = None) -> Record:
    """What a plan's GeoJSON holds besides its steps; with `day`, the totals are that day's."""
    network = plan.network
    totals = figures(plan, (route for route in plan.routes if day in (None, route.day)))
    marks = marks_record(network, plan.marks)

    def place(junction: int) -> list[float]:
        return network.node_points[junction, ::-1].tolist()

    return {
        "format": _format_needed(plan),
        "town": network.title,
        "credit": network.credit,
        "day": day,
        "stream": plan.only_stream,
        "truck": plan.only_truck,
        "settings": settings_record(plan.settings),
        "totals": {name: round(value, 4) for name, value in totals._asdict().items()},
        "lower_bound_km": round(plan.lower_bound_m / 1000, 4),
        "lower_bound_hours": round(plan.lower_bound_hours, 4),
        "lower_bound_trucks": int(plan.lower_bound_trucks),
        "depot": None if plan.depot is None else place(plan.depot),
        "tips": [place(tip) for tip in plan.tips],
        "sites": [
            {"kind": kind, "name": name, "truck_type": truck_type, "at": place(junction)}
            for kind, name, truck_type, junction in plan.sites
        ],
        "trucks": [plain(truck._asdict()) for truck in plan.trucks],
        "unserved": [
            {"street": network.ids[street], "name": network.names[street], "reason": reason}
            for street, reason in plan.unserved
        ],
        "reason_codes": [_code_and_values(reason) for _, reason in plan.unserved],
        "waived": list(plan.waived),
        "notes": list(plan.notes),
        "note_codes": [_code_and_values(note) for note in plan.notes],
        "plan_name": plan.name,
        "leaves": [
            {"day": route.day, "route": route.number, "minutes": float(route.leaves)}
            for route in plan.routes
            if route.leaves is not None
        ],
        "emptied_apart": list(map(int, plan.emptied_apart)),
        "reprint": list(plan.reprint),
        "marks": marks,
    }


def _code_and_values(message: str) -> Record:
    record = message_record(message)
    return {"code": record["code"], "values": record["values"]}


def _format_needed(plan: Plan) -> int:
    """The earliest format whose readers understand every feature and meaning of a plan."""
    if _needs_format_3(plan):
        return PLAN_FORMAT
    return 2 if _needs_format_2(plan) else 1


def _needs_format_3(plan: Plan) -> bool:
    settings, work = plan.settings, plan.work
    places = (*settings.service.depots, *settings.service.tips)
    types = [plan.settings_of(kind.name) for kind in settings.truck_types]
    return bool(
        any(route.shift or route.wait_minutes.any() or route.done.any() for route in plan.routes)
        or any(own.start_span or own.paid_hours or own.walk_out_m for own in types)
        or any(place.outside or place.open for place in places)
        or any(isinstance(holiday, Holiday) for holiday in settings.holidays)
        or plan.marks.streams
        or work.timed.any()
        or work.containers[work.container == NO_CONTAINER].astype(bool).any()
    )


def _needs_format_2(plan: Plan) -> bool:
    """Whether a plan has features or meanings that a reader of format 1 does not expect."""
    settings, marks = plan.settings, plan.marks
    return bool(
        settings.service
        or settings.weekdays
        or settings.as_is
        or settings.break_minutes
        or marks.containers
        or marks.by_kerb.any()
    )

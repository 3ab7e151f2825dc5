"""The .prpp project file: a zip of two JSON documents, read in memory and never unpacked.

`project.json` holds the format version, marks, settings and plans; `streets.json` the network.
"""

import io
import json
import zipfile
from dataclasses import fields, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable, write_atomically
from prpp.model.limits import MAX_STREETS
from prpp.model.network import Network
from prpp.model.plan import TIP, Plan, Route, Unserved
from prpp.model.project import Project
from prpp.model.record import Record, marks_from, marks_record, settings_from, settings_record
from prpp.sources.tables.archive import open_zip
from prpp.storage.documents import DAMAGE, parse_json

FORMAT = 1

_STREET_TEXTS = ("ids", "names", "highway", "no_access")
_STREET_ARRAYS = {
    "way_id": np.int64,
    "u": np.int64,
    "v": np.int64,
    "length_m": float,
    "direction": np.int64,
    "inside": bool,
    "households": float,
}
_STEP_ARRAYS = {"arcs": np.int64, "collect": bool, "minutes": float, "load_kg": float}
_packed_streets: WeakKeyDictionary[Network, bytes] = WeakKeyDictionary()


def project_bytes(project: Project) -> bytes:
    """The content of a project's file."""
    network = project.network
    if network not in _packed_streets:  # they never change, and are most of the file
        _packed_streets[network] = _add(b"", "streets.json", _network_record(network))
    record = {
        "format": FORMAT,
        "settings": settings_record(project.settings),
        "marks": marks_record(network, project.marks),
        "plan": project.plan and _plan_record(project.plan),
        "scenarios": {name: _plan_record(plan) for name, plan in project.scenarios.items()},
    }
    return _add(_packed_streets[network], "project.json", record)


def save_project(project: Project, path: AnyPath) -> None:
    """Write a project's file atomically."""
    write_atomically(path, project_bytes(project))


def open_project(path: AnyPath) -> Project:
    """Read a project's file."""
    path = readable(path)
    damaged = InputError(
        f"'{path.name}' is damaged, or is not a prpp project. Open another copy of it; "
        "this one has not been changed."
    )
    if not zipfile.is_zipfile(path):
        raise damaged
    with open_zip(path) as archive:
        try:
            record = parse_json(archive.read("project.json"), path.name)
            if record["format"] > FORMAT:
                raise InputError(
                    f"'{path.name}' was saved by a newer prpp (format {record['format']}; this one "
                    f"reads up to {FORMAT}). Update prpp to open it."
                )
            network = _network_from(parse_json(archive.read("streets.json"), path.name))
            return Project(
                network,
                marks_from(network, record["marks"]),
                settings_from(record["settings"]),
                None if record["plan"] is None else _plan_from(network, record["plan"]),
                {name: _plan_from(network, plan) for name, plan in record["scenarios"].items()},
            )
        except DAMAGE:
            raise damaged from None


def _add(packed: bytes, name: str, record: Record) -> bytes:
    buffer = io.BytesIO(packed)
    with zipfile.ZipFile(buffer, "a") as archive:
        text = json.dumps(record, separators=(",", ":"), allow_nan=False)
        archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, compresslevel=3)
    return buffer.getvalue()


def _network_record(network: Network) -> Record:
    record = {field.name: getattr(network, field.name) for field in fields(network)}
    record["max_size"] = np.where(np.isinf(network.max_size), -1, network.max_size).ravel()
    record["points"] = np.rint(network.points * 1e7).astype(np.int64).ravel()
    return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in record.items()}


def _network_from(record: Record) -> Network:
    streets = len(record["ids"])
    if streets > MAX_STREETS:
        raise InputError(f"The project has over {MAX_STREETS:,} streets. Plan a smaller area.")
    columns: dict[str, Any] = {name: _texts(record[name]) for name in _STREET_TEXTS}
    columns |= {name: _array(record[name], kind) for name, kind in _STREET_ARRAYS.items()}
    _expect(streets > 0 and all(len(column) == streets for column in columns.values()))
    size = _array(record["max_size"], float).reshape(streets, 4)
    network = Network(
        title=str(record["title"]),
        credit=str(record["credit"]),
        notes=_texts(record["notes"]),
        max_size=np.where(size < 0, np.inf, size),
        first_point=_array(record["first_point"], np.int64).reshape(streets + 1),
        points=_array(record["points"], np.int64).reshape(-1, 2) / 1e7,
        node_id=_array(record["node_id"], np.int64),
        barrier=_array(record["barrier"], bool).reshape(len(record["node_id"])),
        forbidden=tuple(tuple(int(arc) for arc in run) for run in record["forbidden"]),
        **columns,
    )
    _expect(len(network.index) == streets and _within(network.tail, 0, len(network.node_id)))
    _expect(network.first_point[0] == 0 and network.first_point[-1] == len(network.points))
    _expect(
        (np.diff(network.first_point) > 1).all() and (np.abs(network.points) <= (180, 90)).all()
    )
    _expect(_within(network.length_m, 0.05, 1e8) and _within(network.households, 0, 1e12))
    _expect(_within(network.direction, -1, 2))
    _expect(
        all(len(run) > 1 and 0 <= min(run) <= max(run) < 2 * streets for run in network.forbidden)
    )
    return network


def _plan_record(plan: Plan) -> Record:
    return {
        "settings": settings_record(plan.settings),
        "marks": marks_record(plan.network, plan.marks),
        "routes": [
            {"day": route.day, "number": route.number}
            | {name: getattr(route, name).tolist() for name in _STEP_ARRAYS}
            for route in plan.routes
        ],
        "unserved": plan.unserved,
        "depot": plan.depot,
        "tips": plan.tips,
        "lower_bound_m": plan.lower_bound_m,
        "waived": plan.waived,
        "notes": plan.notes,
    }


def _plan_from(network: Network, record: Record) -> Plan:
    plan = Plan(
        network=network,
        marks=marks_from(network, record["marks"]),
        settings=settings_from(record["settings"]),
        routes=tuple(
            Route(
                day=int(route["day"]),
                number=int(route["number"]),
                **{
                    name: _array(route[name], kind).reshape(len(route["arcs"]))
                    for name, kind in _STEP_ARRAYS.items()
                },
            )
            for route in record["routes"]
        ),
        unserved=tuple(Unserved(int(s), str(reason)) for s, reason in record["unserved"]),
        depot=None if record["depot"] is None else int(record["depot"]),
        tips=tuple(int(tip) for tip in record["tips"]),
        lower_bound_m=float(record["lower_bound_m"]),
        waived=_texts(record["waived"]),
        notes=_texts(record["notes"]),
    )
    _expect(_within([plan.depot or 0, *plan.tips], 0, len(network.node_id)))
    _expect(_within([street for street, _ in plan.unserved], 0, len(network)))
    for route in plan.routes:
        _expect(len(route.arcs) > 0 and _within(route.arcs, TIP, 2 * len(network)))
        _expect(1 <= route.day <= plan.settings.days)
    if broken := check_plan(plan):  # kept all the same: it is the planner's work
        warning = f"This saved plan breaks a rule, so plan again before using it. {broken[0]}"
        return replace(plan, notes=tuple(dict.fromkeys((warning, *plan.notes))))
    return plan


def _texts(values: list[Any]) -> tuple[str, ...]:
    _expect(isinstance(values, list) and all(isinstance(value, str) for value in values))
    return tuple(values)


def _array(values: list[Any], kind: type) -> Any:
    array: Any = np.array(values, kind)
    _expect(array.ndim == 1 and np.isfinite(array).all())
    return array


def _within(values: Any, low: float, beyond: float) -> bool:
    return bool(((low <= np.asarray(values)) & (np.asarray(values) < beyond)).all())


def _expect(condition: object) -> None:
    if not condition:
        raise ValueError("the record is inconsistent")

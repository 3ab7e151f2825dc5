"""The .prpp project file: a zip of two JSON documents, read in memory and never unpacked.

`project.json` holds the format version, marks, settings and plans; `streets.json` the network.
"""

import io
import json
import zipfile
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable, write_atomically
from prpp.model.messages import message_from, message_record
from prpp.model.plans.plan import Plan, Route, Unserved
from prpp.model.plans.route import STEP_COLUMNS
from prpp.model.project import Project
from prpp.model.record import (
    Record,
    fields_from,
    fields_record,
    marks_record,
    settings_record,
    validated,
)
from prpp.model.scenarios import kept_as
from prpp.model.town.network import Network
from prpp.sources.tables.archive import open_zip
from prpp.storage.documents import (
    DAMAGE,
    expect,
    finite_array,
    parse_json,
    require_in_range,
    require_known_format,
)
from prpp.storage.migrations import marks_and_settings, migrated
from prpp.storage.streets import network_from, network_record

FORMAT = 3

_PLAN_PARTS = ("network", "marks", "settings", "routes", "notes", "unserved")
_STEP_TYPES = {
    **dict.fromkeys(("arcs", "stream", "side", "container"), np.int64),
    **dict.fromkeys(("collect", "given", "done"), bool),
    **dict.fromkeys(("minutes", "load_kg", "wait_minutes"), float),
}
_packed_streets: WeakKeyDictionary[Network, bytes] = WeakKeyDictionary()


def project_bytes(project: Project) -> bytes:
    """The content of a project's file."""
    network = project.network
    if network not in _packed_streets:  # they never change, and are most of the file
        _packed_streets[network] = _add(b"", "streets.json", network_record(network))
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
            require_known_format(record["format"], FORMAT, f"'{path.name}'")
            network = network_from(parse_json(archive.read("streets.json"), path.name))
            project = Project(
                network,
                *marks_and_settings(network, record),
                None if record["plan"] is None else _plan_from(network, record["plan"]),
                {name: _plan_from(network, plan) for name, plan in record["scenarios"].items()},
            )
            if record["format"] < FORMAT and project.plan and (name := kept_as(project)):
                project = replace(project, plan=project.scenarios[name])  # Plans had no names.
            return project
        except DAMAGE:
            raise damaged from None


def _add(packed: bytes, name: str, record: Record) -> bytes:
    buffer = io.BytesIO(packed)
    with zipfile.ZipFile(buffer, "a") as archive:
        text = json.dumps(record, separators=(",", ":"), allow_nan=False)
        archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, compresslevel=3)
    return buffer.getvalue()


def _plan_record(plan: Plan) -> Record:
    return fields_record(plan, without=_PLAN_PARTS) | {
        "settings": settings_record(plan.settings),
        "marks": marks_record(plan.network, plan.marks),
        "notes": [message_record(note) for note in plan.notes],
        "unserved": [[int(street), message_record(reason)] for street, reason in plan.unserved],
        "routes": [
            fields_record(route, without=STEP_COLUMNS)
            | {name: getattr(route, name).tolist() for name in STEP_COLUMNS}
            for route in plan.routes
        ],
    }


def _plan_from(network: Network, record: Record) -> Plan:
    marks, settings = marks_and_settings(network, record)
    plan = Plan(
        network=network,
        marks=marks,
        settings=settings,
        routes=tuple(map(_route_from, record["routes"])),
        notes=tuple(map(message_from, record.get("notes", ()))),
        unserved=tuple(
            Unserved(validated(int, street), message_from(reason))
            for street, reason in record.get("unserved", ())
        ),
        **fields_from(Plan, record, without=_PLAN_PARTS),
    )
    require_in_range(plan)
    expect(all(1 <= route.day <= plan.settings.days for route in plan.routes))
    plan = migrated(plan, record)
    if broken := check_plan(plan):  # It is kept all the same, being the planner's work.
        warning = f"This saved plan breaks a rule, so plan again before using it. {broken[0]}"
        waivers, others = plan.notes[: len(plan.waived)], plan.notes[len(plan.waived) :]
        return replace(plan, notes=tuple(dict.fromkeys((*waivers, warning, *others))))
    return plan


def _route_from(record: Record) -> Route:
    steps = {
        name: finite_array(record[name], _STEP_TYPES[name]).reshape(len(record["arcs"]))
        for name in STEP_COLUMNS
        if name in record
    }
    return Route(**steps, **fields_from(Route, record, without=STEP_COLUMNS))

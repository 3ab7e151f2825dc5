"""A planner's file on its way in: open it, preview what it would do, and apply that.

The app, the command line and the library all take these steps. Nothing changes before the last.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from prpp.api.applying import Applied, apply, changed_streets, without_visits
from prpp.model.files import AnyPath, readable
from prpp.model.limits import MAX_WEEKS
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar, days_of
from prpp.sources.layers import LAYER_SUFFIXES, Layer, layer_format
from prpp.sources.osm.file import OSM_ENDINGS
from prpp.sources.points.addresses import AddressPreview, with_addresses
from prpp.sources.points.containers import (
    CONTAINER_ROLES,
    guess_containers,
    read_containers,
)
from prpp.sources.points.reader import POINT_ROLES, guess_points, read_points
from prpp.sources.schedules.cells.reader import CellReader
from prpp.sources.schedules.choices import SEASON
from prpp.sources.schedules.marking import round_names
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.rows import Row
from prpp.sources.schedules.schedule import guess_schedule, holds_zones, read_schedule
from prpp.sources.schedules.service import gives_service
from prpp.sources.schedules.visits import visits_of
from prpp.sources.streets.centrelines import LINE_ROLES, guess_centrelines, read_centrelines
from prpp.sources.tables.archive import is_zip
from prpp.sources.tables.columns import HOURS_ROLES, ROLES, STREAM_ROLE, Columns, corrected
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table

__all__ = [
    "HOURS_ROLES",
    "SEASON",
    "STREAM_ROLE",
    "Applied",
    "Columns",
    "Preview",
    "Row",
    "Table",
    "apply",
    "changed_streets",
    "gives_service",
    "holds_zones",
    "open_input",
    "without_visits",
]

SCHEDULE, POINTS, CONTAINERS = "schedule", "points", "containers"  # the kinds of file
ROLE_NAMES = ROLES | LINE_ROLES | POINT_ROLES | CONTAINER_ROLES  # as the app shows them
Chosen = Mapping[str, str | None]  # the planner's corrections: a column, or None, for some roles


def is_layer_name(path: AnyPath) -> bool:
    """Whether a file is named like a map layer."""
    return Path(path).name.lower().endswith(LAYER_SUFFIXES)


def may_have_parts(path: AnyPath) -> bool:
    """Whether a file is of a kind that holds several sheets or layers."""
    return is_zip(readable(path)) or layer_format(readable(path)) in ("geopackage", "kml")


def has_shapes(table: Table) -> bool:
    """Whether a file's rows lie on the map."""
    return isinstance(table, Layer)


def holds_streets(path: AnyPath) -> bool:
    """Whether a file is a whole town, from OpenStreetMap or as a project, and marks nothing."""
    path = readable(path)
    with path.open("rb") as file:
        start = file.read(1000)
    named = path.name.lower().endswith((*OSM_ENDINGS, ".prpp"))
    return named or b"<osm " in start or b"<osm>" in start or b"OSMHeader" in start[:30]


def likely_kind(project: Project, table: Table) -> str:
    """Whether a file most likely holds a SCHEDULE, POINTS or CONTAINERS."""
    columns = schedule_columns(project, table)
    place = guess_points(table)
    placed = place.get("position") or (place.get("latitude") and place.get("longitude"))
    if not (table.shape == "point" if isinstance(table, Layer) else placed):
        return SCHEDULE
    found = guess_containers(table)
    sized = found["size"] or found["litres"]
    if gives_service(columns) and columns.get("street") and not sized:
        return SCHEDULE
    # A home's bin has an address and goes with its street. A container has days or a stream.
    own_work = found["stream"] or found["rule"] or found["seconds"]
    named = re.search("contain|conten|cassonett", table.name, re.IGNORECASE)
    return CONTAINERS if named or (own_work and not place["households"]) else POINTS


def schedule_columns(project: Project, table: Table, **choices: Any) -> Columns:
    """The column for each role of a schedule, with the choices of `preview_schedule`."""
    return guess_schedule(table, project.network, **(_of_project(project) | choices))


def point_columns(table: Table, chosen: Chosen, crs: str | None = None) -> Columns:
    """The column for each role of addresses or bins."""
    return corrected(table, guess_points(table, crs), chosen)


def container_columns(table: Table, chosen: Chosen, crs: str | None = None) -> Columns:
    """The column for each role of containers."""
    return corrected(table, guess_containers(table, crs), chosen)


def street_columns(layer: Table, chosen: Chosen) -> Columns:
    """The column for each role of a layer of centrelines."""
    return guess_centrelines(layer, chosen)


def preview_schedule(
    project: Project, table: Table, points: Preview | None = None, **choices: Any
) -> Preview:
    """What a table of streets or a layer of zones asks for, in the project's period.

    The choices are `columns`, `where`, `labels`, `label_table`, `pin`, `hours` and `every_stream`.
    The house numbers of some `points` count beside the map's.
    """
    network = project.network
    if isinstance(points, AddressPreview):
        network = with_addresses(network, points.addresses)
    calendar = project.settings.calendar
    return read_schedule(table, network, calendar, **(_of_project(project) | choices))


def preview_points(project: Project, table: Table, **choices: Any) -> AddressPreview:
    """What a file of addresses or bins gives the streets that are marked, or else all streets."""
    marks = project.marks
    marked = np.any([own.served for own in (marks, *marks.streams.values())], axis=0)
    among = marked if marked.any() else None
    return read_points(table, project.network, among=among, settings=project.settings, **choices)


def preview_containers(project: Project, table: Table, **choices: Any) -> Preview:
    """The containers in a file of points, each beside its street."""
    choices.setdefault("hours", _plans_hours(project))
    return read_containers(table, project, **choices)


def in_fitting_period(
    project: Project, read: Callable[[Project], Preview]
) -> tuple[Project, Preview]:
    """A file's preview, and the project with as many weeks as the file's rows need.

    Only a period of one week grows, since a longer one was chosen by somebody.
    """
    preview = read(project)
    if project.settings.calendar.weeks > 1 or not 0 < preview.weeks_needed <= MAX_WEEKS:
        return project, preview
    note = f"The period grows to {preview.weeks_needed} weeks, which '{preview.name}' needs."
    project = lengthened(project, preview.weeks_needed)
    preview = read(project)
    return project, replace(preview, notes=(note, *preview.notes))


def read_streets(layer: Table, calendar: Calendar, **choices: Any) -> Project:
    """A new project on a layer of centrelines, whose days are read for a period."""
    return read_centrelines(layer, week=calendar, **choices)


def lengthened(project: Project, weeks: int) -> Project:
    """The project with a period of some weeks, on the same weekdays."""
    return project.with_settings(project.settings.changed(weeks=weeks))


def days_named(text: str, calendar: Calendar) -> list[int]:
    """The days, counted from 1, that some words name; none if they name anything else too."""
    try:
        (timing,), caveats = CellReader([text], weeks=calendar.weeks).read(text)
        visits = visits_of(timing, calendar, calendar.weeks)
    except ValueError:
        return []
    if (
        visits.outside
        or timing.side
        or timing.hours
        or any("not read" in caveat for caveat in caveats)
    ):
        return []
    return [day + 1 for day in days_of(visits.pinned)]


def _of_project(project: Project) -> dict[str, Any]:
    """The choices that follow from a project."""
    return {
        "streams": [stream.name for stream in project.settings.service.streams],
        "rounds": round_names(project.marks),
        "postman": project.settings.mode == "postman",
        "hours": _plans_hours(project),
    }


def _plans_hours(project: Project) -> bool:
    return project.settings.use_hours and project.settings.mode == "truck"

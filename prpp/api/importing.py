"""A planner's file on its way in: open it, preview what it would do, and apply that.

The app, the command line and the library all take these steps. Nothing changes before the last.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from prpp.model.files import AnyPath, readable
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.parts import Stream
from prpp.model.town.marks import BLANK, BLANK_OBJECTS, Marks
from prpp.model.words import count
from prpp.sources.layers import LAYER_SUFFIXES, Layer, layer_format
from prpp.sources.points.containers import CONTAINER_ROLES, guess_containers, read_containers
from prpp.sources.points.reader import POINT_ROLES, guess_points, read_points
from prpp.sources.schedules.cells.reader import CellReader
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.rows import Row
from prpp.sources.schedules.schedule import guess_schedule, holds_zones, read_labels, read_schedule
from prpp.sources.schedules.service import gives_service
from prpp.sources.schedules.visits import visits_of
from prpp.sources.streets.centrelines import LINE_ROLES, guess_centrelines, read_centrelines
from prpp.sources.tables.archive import is_zip
from prpp.sources.tables.columns import ROLES, STREAM_ROLE, Columns, corrected
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table, row_list

__all__ = [
    "STREAM_ROLE",
    "Columns",
    "Preview",
    "Row",
    "Table",
    "gives_service",
    "holds_zones",
    "open_input",
    "read_labels",
]

ROLE_NAMES = ROLES | LINE_ROLES | POINT_ROLES | CONTAINER_ROLES  # as the app shows them
Chosen = Mapping[str, str | None]  # the planner's corrections: a column, or None, for some roles


class Applied(NamedTuple):
    """A project with a file applied to it."""

    project: Project
    notes: list[str]  # what changed beside the marks of the file's streets


def is_layer_name(path: AnyPath) -> bool:
    """Whether a file is named like a map layer."""
    return Path(path).name.lower().endswith(LAYER_SUFFIXES)


def may_have_parts(path: AnyPath) -> bool:
    """Whether a file is of a kind that holds several sheets or layers."""
    return is_zip(readable(path)) or layer_format(readable(path)) in ("geopackage", "kml")


def has_shapes(table: Table) -> bool:
    """Whether a file's rows lie on the map."""
    return isinstance(table, Layer)


def holds_points(project: Project, table: Table) -> bool:
    """Whether a file more likely holds addresses or bins than a schedule."""
    columns = schedule_columns(project, table)
    if gives_service(columns) and (columns.get("street") or holds_zones(table)):
        return False
    if isinstance(table, Layer):
        return table.shape == "point"
    place = guess_points(table)
    return bool(place.get("position") or (place.get("latitude") and place.get("longitude")))


def schedule_columns(project: Project, table: Table, **choices: Any) -> Columns:
    """The column for each role of a schedule, with the choices of `preview_schedule`."""
    return guess_schedule(table, project.network, **_of_project(project), **choices)


def point_columns(table: Table, chosen: Chosen) -> Columns:
    """The column for each role of addresses or bins."""
    return corrected(table, guess_points(table), chosen)


def container_columns(table: Table, chosen: Chosen) -> Columns:
    """The column for each role of containers."""
    return corrected(table, guess_containers(table), chosen)


def street_columns(layer: Table, chosen: Chosen) -> Columns:
    """The column for each role of a layer of centrelines."""
    return guess_centrelines(layer, chosen)


def preview_schedule(project: Project, table: Table, **choices: Any) -> Preview:
    """What a table of streets or a layer of zones asks for, in the project's period.

    The choices are `columns`, `where`, `labels`, `pin` and `every_stream`.
    """
    calendar = project.settings.calendar
    return read_schedule(table, project.network, calendar, **_of_project(project), **choices)


def preview_points(project: Project, table: Table, **choices: Any) -> Preview:
    """What a file of addresses or bins gives the streets that are marked, or else all streets."""
    marks = project.marks
    marked = np.any([own.frequency > 0 for own in (marks, *marks.streams.values())], axis=0)
    among = marked if marked.any() else None
    return read_points(table, project.network, among=among, settings=project.settings, **choices)


def preview_containers(project: Project, table: Table, **choices: Any) -> Preview:
    """The containers in a file of points, each beside its street."""
    return read_containers(table, project, **choices)


def read_streets(layer: Table, calendar: Calendar, **choices: Any) -> Project:
    """A new project on a layer of centrelines, whose days are read for a period."""
    return read_centrelines(layer, week=calendar, **choices)


def lengthened(project: Project, weeks: int) -> Project:
    """The project with a period of some weeks, on the same weekdays."""
    return project.with_settings(project.settings.changed(weeks=weeks))


def apply(
    project: Project,
    preview: Preview,
    *,
    accept: Collection[int] = (),
    skip_bad: bool = False,
    replacing: bool = False,
) -> Applied:
    """Apply the matched rows, and the doubtful ones whose numbers are accepted.

    With `replacing`, streets that the file leaves out lose their visits in the streams that it is
    about. A stream that the project lacks is added to its service.
    """
    marks, service, notes = project.marks, project.settings.service, []
    asking = not preview.keep_marked and any(row.asks for row in preview.rows)
    added = [name for name in preview.streams if name not in _streams(project)]
    if replacing and asking:
        own = [marks.of_stream(name) for name in preview.streams] or [marks]
        if replaced := np.count_nonzero(np.any([each.frequency for each in own], axis=0)):
            notes.append(
                f"The {replaced:,} frequencies in the source are replaced; --keep-marks adds to "
                "them."
            )
        marks = marks if preview.streams else without_visits(marks)
    for name in preview.streams:
        # The first stream of a project that had no service takes over the project's marks.
        inherits = name not in added or (not service.streams and name == added[0])
        own_marks = marks.of_stream(name)
        marks = marks.with_stream(
            name, own_marks if inherits and not replacing else without_visits(own_marks)
        )
    marks = preview.apply(marks, accept=accept, skip_bad=skip_bad)
    if idle := sorted(set(accept) - {row.number for row in preview.doubtful}):
        notes.append(f"{row_list(idle)}: accepted, but not doubtful, so that changes nothing.")
    if added:
        service = replace(service, streams=(*service.streams, *map(Stream, added)))
        notes.append(f"Added to the service as {count(len(added), 'stream')}: {', '.join(added)}.")
    names = [stream.name for stream in service.streams]
    if names and set(names) == set(preview.streams):
        marks = _with_first_stream_as_own(marks, names[0])
    elif asking and not preview.streams and marks.streams:
        notes.append(
            f"These streams have streets of their own, and keep them: {', '.join(marks.streams)}."
        )
    settings = replace(project.settings, service=service) if added else project.settings
    return Applied(replace(project, marks=marks, settings=settings), notes)


def without_visits(marks: Marks) -> Marks:
    """Marks in which no street has a frequency, pins or a round."""
    return marks.edit(marks.frequency > 0, frequency=0, pinned=0, rounds=())


def changed_streets(preview: Preview, before: Marks, after: Marks) -> int:
    """The number of a file's streets whose marks differ, in any stream."""
    changed = np.zeros(len(after), bool)
    for stream in {"", *before.streams, *after.streams}:
        old, new = before.of_stream(stream), after.of_stream(stream)
        for field in BLANK:
            values = (np.nan_to_num(getattr(marks, field), nan=-1) for marks in (old, new))
            changed |= np.not_equal(*values)
        for field in BLANK_OBJECTS:
            changed |= getattr(old, field) != getattr(new, field)
    changed[[container.street for container in set(before.containers) ^ set(after.containers)]] = (
        True
    )
    return int(changed[list({street for row in preview.rows for street in row.streets})].sum())


def days_named(text: str, calendar: Calendar) -> list[int]:
    """The days, counted from 1, that some words name; none if they name anything else too."""
    try:
        (timing,), caveats = CellReader([text], weeks=calendar.weeks).read(text)
        visits = visits_of(timing, calendar, calendar.weeks)
    except ValueError:
        return []
    if visits.outside or timing.side or any("not read" in caveat for caveat in caveats):
        return []
    return [day + 1 for day in days_of(visits.pinned)]


def _of_project(project: Project) -> dict[str, Any]:
    """The choices that follow from a project's settings."""
    return {"streams": _streams(project), "postman": project.settings.mode == "postman"}


def _streams(project: Project) -> list[str]:
    return [stream.name for stream in project.settings.service.streams]


def _with_first_stream_as_own(marks: Marks, first: str) -> Marks:
    """Where every stream has streets of its own, the project's own marks are the first stream's."""
    others = {name: own for name, own in marks.streams.items() if name != first}
    return replace(marks.of_stream(first), streams=others, containers=marks.containers)

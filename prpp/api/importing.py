"""A planner's file on its way in: open it, preview what it would do, and apply that.

The app, the command line and the library all take these steps. Nothing changes before the last.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from prpp.model.files import AnyPath, readable
from prpp.model.limits import MAX_WEEKS
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.edits import with_stream
from prpp.model.service.parts import Stream
from prpp.model.service.settings import Settings
from prpp.model.town.marks import BLANK, BLANK_OBJECTS, Marks
from prpp.model.wording import remedy
from prpp.model.words import count
from prpp.sources.layers import LAYER_SUFFIXES, Layer, layer_format
from prpp.sources.osm.file import OSM_ENDINGS
from prpp.sources.points.addresses import AddressPreview, with_addresses
from prpp.sources.points.containers import (
    CONTAINER_ROLES,
    ContainerPreview,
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
from prpp.sources.tables.table import Table, row_list

__all__ = [
    "HOURS_ROLES",
    "SEASON",
    "STREAM_ROLE",
    "Columns",
    "Preview",
    "Row",
    "Table",
    "gives_service",
    "holds_zones",
    "open_input",
]

SCHEDULE, POINTS, CONTAINERS = "schedule", "points", "containers"  # the kinds of file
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
    project: Project, table: Table, points: AddressPreview | None = None, **choices: Any
) -> Preview:
    """What a table of streets or a layer of zones asks for, in the project's period.

    The choices are `columns`, `where`, `labels`, `label_table`, `pin`, `hours` and `every_stream`.
    The house numbers of some `points` count beside the map's.
    """
    network = with_addresses(project.network, points.addresses) if points else project.network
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
    return read_containers(table, project, **({"hours": _plans_hours(project)} | choices))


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
    notes: list[str] = []
    streams = _streams_after(project, preview, notes)
    marks = project.marks
    if not isinstance(preview, ContainerPreview):
        marks = _ready_for(preview, project, replacing, notes)
    guessed = marks.sides_guessed.sum()
    marks = preview.apply(marks, accept=accept, skip_bad=skip_bad)
    if isinstance(preview, AddressPreview) and (settled := guessed - marks.sides_guessed.sum()):
        notes.append(f"The house numbers settle the sides of {count(int(settled), 'block')}.")
    if idle := sorted(set(accept) - {row.number for row in preview.doubtful}):
        notes.append(f"{row_list(idle)}: accepted, but not doubtful, so that changes nothing.")
    names = [stream.name for stream in streams]
    if not isinstance(preview, ContainerPreview) and names and set(names) == set(preview.streams):
        marks = _with_first_stream_as_own(marks, names)
    apart = [name for name in marks.streams if marks.has_own_streets(name)]
    if apart and not preview.streams and any(row.asks for row in preview.rows):
        notes.append(
            f"These streams have streets of their own, and get no new ones: {', '.join(apart)}."
        )
    settings = project.settings
    if streams != settings.service.streams:
        settings = _with_streams(settings, streams)
    if preview.by_parity:
        settings = replace(settings, week_numbers=True)
    return Applied(replace(project, marks=marks, settings=settings), notes)


def without_visits(marks: Marks) -> Marks:
    """Marks in which no street has a frequency, pins or a round."""
    return marks.edit(marks.served, frequency=0, pinned=0, rounds=())


def changed_streets(before: Project, after: Project) -> int:
    """The number of blocks whose marks or containers differ, in any stream."""
    changed = np.zeros(len(after.marks), bool)
    known = {stream.name for stream in before.settings.streams}
    for position, stream in enumerate(after.settings.streams):
        old, new = (project.marks.of_stream(stream.name) for project in (before, after))
        if position and stream.name not in known and not stream.containers_only:
            old = without_visits(old)
        for field in BLANK:
            values = (np.nan_to_num(getattr(marks, field), nan=-1) for marks in (old, new))
            changed |= np.not_equal(*values)
        for field in BLANK_OBJECTS:
            changed |= getattr(old, field) != getattr(new, field)
    containers = set(before.marks.containers) ^ set(after.marks.containers)
    changed[[container.street for container in containers]] = True
    return int(changed.sum())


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


def _streams_after(project: Project, preview: Preview, notes: list[str]) -> tuple[Stream, ...]:
    """The service's streams once it has those of a file.

    A stream that comes with containers has no kerbside round, until a schedule names it. But the
    first stream of a project that had no service stands for the work that the project has.
    """
    streams = project.settings.service.streams
    added = [name for name in preview.streams if name not in {stream.name for stream in streams}]
    if added:
        notes.append(f"Added to the service as {count(len(added), 'stream')}: {', '.join(added)}.")
    if not isinstance(preview, ContainerPreview):
        named = (
            s if s.name not in preview.streams else replace(s, containers_only=False)
            for s in streams
        )
        return (*named, *map(Stream, added))
    heir = added[0] if added and not streams and project.marks.served.any() else None
    return (*streams, *(Stream(name, containers_only=name != heir) for name in added))


def _with_streams(settings: Settings, streams: tuple[Stream, ...]) -> Settings:
    """Settings with a file's streams. Each new one finds a truck, as when it is added by hand."""
    known = len(settings.service.streams) or len(streams)
    settings = replace(settings, service=replace(settings.service, streams=streams[:known]))
    for stream in streams[known:]:
        settings = settings.changed(**with_stream(settings, None, stream))
    return settings


def _ready_for(preview: Preview, project: Project, replacing: bool, notes: list[str]) -> Marks:
    """The marks on which a schedule is laid: without visits in what it replaces or adds."""
    marks, streams = project.marks, project.settings.service.streams
    if replacing and not preview.keep_marked and any(row.asks for row in preview.rows):
        own = [marks.of_stream(name) for name in preview.streams] or [marks]
        if replaced := np.count_nonzero(np.any([each.served for each in own], axis=0)):
            notes.append(
                remedy(
                    app=f"It replaces the frequencies of {count(int(replaced), 'block')}.",
                    command=f"The {replaced:,} frequencies in the source are replaced; "
                    "--keep-marks adds to them.",
                )
            )
        if not preview.streams:
            marks = without_visits(marks)
    kerbside = [stream.name for stream in streams if not stream.containers_only]
    # The first stream of a project that had no service takes over the project's marks.
    keeping = kerbside if streams else preview.streams[:1]
    for name in preview.streams:
        if replacing or name not in keeping:
            marks = marks.with_stream(name, without_visits(marks.of_stream(name)), own_streets=True)
    return marks


def _with_first_stream_as_own(marks: Marks, names: list[str]) -> Marks:
    """Where a file gives every stream its streets, the common marks are the first stream's."""
    common = replace(marks.of_stream(names[0]), containers=marks.containers)
    for name in names[1:]:
        common = common.with_stream(name, marks.of_stream(name), own_streets=True)
    return common

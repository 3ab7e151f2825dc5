"""The options for a planner's own files. Each goes to a file that can use it, or is refused."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from prpp.cli.options import column_choices, pairs
from prpp.cli.terminal import say
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network

if TYPE_CHECKING:
    from prpp.api.importing import Preview, Table

_SCHEDULE, _POINTS, _CONTAINERS = "--schedule", "--points", "--containers"
_LAYER = "a layer of streets as SOURCE"
# The files that each option is about.
_USERS = {
    **dict.fromkeys(
        ("column", "label", "labels", "accept", "accept_all", "no_pin", "every_stream"),
        (_SCHEDULE,),
    ),
    "point_column": (_POINTS,),
    "container_column": (_CONTAINERS,),
    "skip_bad_rows": (_SCHEDULE, _POINTS, _CONTAINERS),
    **dict.fromkeys(("street_column", "direction", "tolerance"), (_LAYER,)),
    **dict.fromkeys(
        ("where", "sheet", "encoding", "crs"), (_SCHEDULE, _POINTS, _CONTAINERS, _LAYER)
    ),
}
_USUAL_TOLERANCE_M = 2.0


def refuse_idle_options(given: Namespace, *, layer: bool) -> None:
    """Refuse the options for files that are not given. `layer` says that the source is one."""
    present = {*_files(given), *[_LAYER] * layer}
    for name, users in _USERS.items():
        value = getattr(given, name, None)
        used = value != _USUAL_TOLERANCE_M if name == "tolerance" else bool(value)
        if used and value is not None and not present.intersection(users):
            raise InputError(
                f"--{name.replace('_', '-')} is for {' or '.join(users)}, and this command has "
                f"{'none of them' if len(users) > 1 else 'no such file'}. Give the file, or leave "
                "the option out."
            )


def layer_streets(source: str, given: Namespace, settings: Settings) -> Project:
    """Load a layer of centrelines. The settings give its days their period."""
    from prpp.api import importing

    layer = _open(Path(source), given, source=source, shape="line")
    where = _where(given)
    # A condition that a schedule or points can meet is theirs, for trucks need the other streets.
    for path in _files(given).values() if where else ():
        table = _open(path, given, source=source)
        where = {column: value for column, value in where.items() if not table.find(column)}
    columns = column_choices("--street-column", given.street_column)
    if not settings.use_hours:
        columns = {**columns, **dict.fromkeys(importing.HOURS_ROLES)}
    town = importing.read_streets(
        layer,
        settings.calendar,
        columns=columns,
        where=where,
        directions=dict(pairs("--direction", given.direction, "CELL=both|forward|backward")),
        tolerance_m=given.tolerance,
    )
    return town if settings.use_hours else replace(town, marks=town.marks.without_hours())


def with_files(project: Project, given: Namespace, *, replacing: bool) -> Project:
    """Apply --schedule, --points and --containers in this order, and print their previews."""
    if not _files(given):
        return project
    from prpp.api import importing

    source = given.source if importing.is_layer_name(given.source or "") else None
    tables = {
        flag: _open(path, given, project.network, source=source)
        for flag, path in _files(given).items()
    }
    if source is None:
        _require_used(given, tables)
    where = {
        flag: {c: v for c, v in _where(given).items() if table.find(c)}
        for flag, table in tables.items()
    }
    schedule = None
    if _SCHEDULE in tables:
        # The town's address points tell the schedule's sides and house numbers.
        points = _reader(_POINTS, tables, where, given)(project) if _POINTS in tables else None
        project, schedule = _with_schedule(
            project, tables[_SCHEDULE], where[_SCHEDULE], points, given, replacing
        )
    for flag in (_POINTS, _CONTAINERS):
        if flag in tables:
            project, preview = _previewed(project, _reader(flag, tables, where, given), given)
            applied = importing.apply(project, preview, skip_bad=given.skip_bad_rows)
            say(*preview.summary(), *applied.notes)
            project = applied.project
    if schedule is not None and schedule.sites:
        # A schedule's rows about containers come last, for those may have come only now.
        applied = importing.apply(project, replace(schedule, rows=(), streams=()))
        say(*applied.notes)
        project = applied.project
    return project


def _with_schedule(
    project: Project,
    table: "Table",
    where: dict[str, str],
    points: "Preview | None",
    given: Namespace,
    replacing: bool,
) -> "tuple[Project, Preview]":
    """The project with a schedule's streets, and the schedule's preview."""
    from prpp.api import importing

    columns = column_choices("--column", given.column)
    read = partial(
        importing.preview_schedule,
        table=table,
        points=points,
        columns=columns,
        where=where,
        labels=dict(pairs("--label", given.label, "LABEL=DAYS, or all=2")),
        label_table=given.labels and importing.open_input(given.labels, encoding=given.encoding),
        pin=not given.no_pin,
        every_stream=getattr(given, "every_stream", False),
    )
    project, preview = _previewed(project, read, given)
    if (
        preview.weeks_needed
        and preview.columns["week"]
        and "week" not in columns
        and not given.weeks
    ):
        # In the days that were asked for, a guessed column of weeks is named and passed over.
        preview = read(project, columns={**columns, "week": None})
    accept = given.accept or ()
    if given.accept_all:
        accept = [row.number for row in preview.doubtful]
    applied = importing.apply(
        project,
        replace(preview, sites=()) if preview.rows else preview,
        accept=accept,
        skip_bad=given.skip_bad_rows,
        replacing=replacing,
    )
    say(*preview.summary(most=50, accept=accept), *applied.notes)
    return applied.project, preview


def _reader(
    flag: str, tables: dict[str, "Table"], where: dict[str, dict[str, str]], given: Namespace
) -> "Callable[[Project], Preview]":
    """What previews the file of --points or of --containers for a project."""
    from prpp.api import importing

    read: Callable[..., Preview] = importing.preview_containers
    columns = column_choices("--container-column", given.container_column)
    if flag == _POINTS:
        read, columns = (
            importing.preview_points,
            column_choices("--point-column", given.point_column),
        )
    return partial(read, table=tables[flag], columns=columns, where=where[flag], crs=given.crs)


def _previewed(
    project: Project, read: "Callable[[Project], Preview]", given: Namespace
) -> "tuple[Project, Preview]":
    """A file's preview, in a longer period if its rows need one and the command names none."""
    from prpp.api import importing

    named = {text.partition("=")[0].strip() for text in given.setting or ()}
    if given.days or given.weeks or named & {"days", "weeks"}:
        return project, read(project)
    return importing.in_fitting_period(project, read)


def _files(given: Namespace) -> dict[str, Path]:
    flags = (_SCHEDULE, _POINTS, _CONTAINERS)
    paths = {flag: getattr(given, flag.removeprefix("--"), None) for flag in flags}
    return {flag: path for flag, path in paths.items() if path is not None}


def _where(given: Namespace) -> dict[str, str]:
    conditions = pairs("--where", getattr(given, "where", None), "COLUMN=VALUE")
    if len(dict(conditions)) < len(set(conditions)):
        raise InputError("--where gives one column two values, and no row can have both. Keep one.")
    return dict(conditions)


def _open(
    path: Path,
    given: Namespace,
    network: Network | None = None,
    *,
    source: str | None,
    shape: str | None = None,
) -> "Table":
    """Open one of the command's files. `source` is its layer of streets, if it has one."""
    from prpp.api import importing

    part = None
    if given.sheet is not None:
        # It goes to the first file that can have one, of the schedule, the streets and the points.
        files = _files(given)
        order = [Path(p) for p in (files.get(_SCHEDULE), source, *files.values()) if p]
        owner = next(filter(importing.may_have_parts, order), order[0])
        part = given.sheet if owner == path else None
    return importing.open_input(
        path, network, shape=shape, part=part, encoding=given.encoding, crs=given.crs
    )


def _require_used(given: Namespace, tables: dict[str, "Table"]) -> None:
    from prpp.api import importing

    first = next(iter(tables.values()))
    for column in _where(given):
        if not any(table.find(column) for table in tables.values()):
            first.require(column)
    if given.crs and list(tables) == [_SCHEDULE] and not importing.has_shapes(first):
        raise InputError(f"--crs is for coordinates, and '{first.name}' has none. Leave it out.")

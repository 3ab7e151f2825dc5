"""The options for a planner's own files. Each goes to a file that can use it, or is refused."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from prpp.cli.options import column_choices, pairs
from prpp.cli.terminal import say
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network

if TYPE_CHECKING:
    from prpp.api.importing import Table

_SCHEDULE, _POINTS, _CONTAINERS = "--schedule", "--points", "--containers"
_LAYER = "a layer of streets as SOURCE"
# The files that each option is about.
_USERS = {
    **dict.fromkeys(
        ("column", "label", "labels", "accept", "no_pin", "every_stream"), (_SCHEDULE,)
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
    return importing.read_streets(
        layer,
        settings.calendar,
        columns=column_choices("--street-column", given.street_column),
        where=where,
        directions=dict(pairs("--direction", given.direction, "CELL=both|forward|backward")),
        tolerance_m=given.tolerance,
    )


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
    if _SCHEDULE in tables:
        project = _with_schedule(project, tables[_SCHEDULE], where[_SCHEDULE], given, replacing)
    for flag in (_POINTS, _CONTAINERS):
        if flag in tables:
            project = _with_points(project, flag, tables[flag], where[flag], given)
    return project


def _with_schedule(
    project: Project, table: "Table", where: dict[str, str], given: Namespace, replacing: bool
) -> Project:
    from prpp.api import importing

    labels: dict[str, str] = {}
    notes: list[str] = []
    if given.labels is not None:
        labels, notes = importing.read_labels(given.labels, encoding=given.encoding)
    preview = importing.preview_schedule(
        project,
        table,
        columns=column_choices("--column", given.column),
        where=where,
        labels=labels | dict(pairs("--label", given.label, "LABEL=DAYS, or all=2")),
        pin=not given.no_pin,
        every_stream=getattr(given, "every_stream", False),
    )
    applied = importing.apply(
        project,
        preview,
        accept=given.accept or (),
        skip_bad=given.skip_bad_rows,
        replacing=replacing,
    )
    say(*notes, *preview.summary(most=50), *applied.notes)
    return applied.project


def _with_points(
    project: Project, flag: str, table: "Table", where: dict[str, str], given: Namespace
) -> Project:
    from prpp.api import importing

    if flag == _POINTS:
        read, columns = (
            importing.preview_points,
            column_choices("--point-column", given.point_column),
        )
    else:
        read = importing.preview_containers
        columns = column_choices("--container-column", given.container_column)
    preview = read(project, table, columns=columns, where=where, crs=given.crs)
    applied = importing.apply(project, preview, skip_bad=given.skip_bad_rows)
    say(*preview.summary(), *applied.notes)
    return applied.project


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

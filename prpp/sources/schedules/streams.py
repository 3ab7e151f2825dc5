"""Schedules for several streams: with a column for each, or a column that names each row's."""

from prpp.model.errors import InputError
from prpp.model.wording import remedy
from prpp.sources.schedules import headings
from prpp.sources.schedules.asks import Asked
from prpp.sources.schedules.cells.reader import mentions_days
from prpp.sources.schedules.choices import Choices
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.guess import (
    companions,
    stream_columns,
)
from prpp.sources.schedules.timetable import OWN
from prpp.sources.tables.columns import (
    DAYS_ROLES,
    FLAG_ROLES,
    OFTEN_ROLES,
    STREAM_ROLE,
    Columns,
    by_heading,
)
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

_MOST_STREAMS = 12


def columns_by_stream(contents: Contents, columns: Columns, choices: Choices) -> dict[str, Columns]:
    """The columns that are read for each stream; for "" if the file has no column per stream."""
    own = {
        r.removeprefix(STREAM_ROLE): c
        for r, c in columns.items()
        if c and r.startswith(STREAM_ROLE)
    }
    if not own:
        return {"": columns}
    if columns.get("stream"):
        raise InputError(
            f"'{contents.table.name}' cannot have both a column that names each row's stream and a "
            "column for each stream. Choose one of the two."
        )
    free = [column for column in contents.columns if column not in columns.values()]
    of_streams = {}
    for name, column in own.items():
        partners = {r: c for r, c in companions(contents, free, column, alone=False).items() if c}
        unused = OFTEN_ROLES if set(partners) & set(OFTEN_ROLES) else ()
        of_streams[_project_name(name, choices) or name] = (
            columns | dict.fromkeys(unused) | partners | {OWN: column}
        )
    # Days that no stream leans on are for a stream of their own.
    general = next(filter(None, (columns.get(role) for role in (*DAYS_ROLES, *FLAG_ROLES))), None)
    if general and all(contents.days(column) > 0.5 for column in own.values()):
        unnamed = [name for name in choices.streams if name not in of_streams] or ["waste"]
        subject = headings.subject(general) and headings.spelt_subject(general)
        name = _project_name(subject, choices) or subject
        return {name if name and columns.get("days") else unnamed[0]: columns} | of_streams
    return of_streams


def guess_streams(contents: Contents, taken: Columns, choices: Choices) -> Columns:
    """A column for each of the project's streams that has one, or for every stream in the file."""
    if not (choices.every_stream or len(choices.streams) > 1):
        return {}
    found: Columns = {}
    for column in stream_columns(contents, taken):
        subject = headings.subject(column)
        name = _project_name(subject, choices)
        if not name and choices.every_stream:
            weekday_of_all = not subject and contents.days(column) > 0.5
            name = "" if weekday_of_all else headings.spelt_subject(column)
        if name and not headings.adds_days(column):
            found.setdefault(STREAM_ROLE + name, column)
    return found


def naming_column(contents: Contents, taken: Columns) -> str | None:
    """The column that says for which stream each row is."""
    free = [c for c in contents.columns if c not in taken.values() and contents.cells(c)]
    if (headed := by_heading(contents.table, ["stream"])["stream"]) in free:
        return headed

    def names_streams(column: str) -> bool:
        cells = contents.cells(column)
        if mentions_days(column):  # It is one day of a grid.
            return False
        if not 1 < len(cells) <= _MOST_STREAMS or any(len(cell) > 30 for cell in cells):
            return False
        meant = [headings.stream_meant(cell) for cell in cells]
        return (
            len(set(meant) - {"", "garden", "glass"}) > 1
            and not contents.days(column)
            and 2 * meant.count("") < len(meant)
        )

    return next(filter(names_streams, free), None)


def in_streams(
    table: Table, rows: list[Asked], column: str, choices: Choices
) -> tuple[list[Asked], list[str]]:
    """The rows for the streams that a column names, and those streams."""
    cells = table.cells(column)
    spelt = {fold(cell): cell for cell in reversed(cells) if cell}
    names = {cell: _project_name(cell, choices) or spelt[fold(cell)] for cell in cells if cell}
    streams = list(dict.fromkeys(names.values()))
    if len(streams) < 2 and len(choices.streams) < 2:
        return rows, []
    unknown = [name for name in streams if name not in choices.streams]
    if len(streams) > _MOST_STREAMS or (unknown and choices.streams and not choices.every_stream):
        how = remedy(
            app="Tick 'Read a column for each stream' to add streams, or choose no column under "
            "'Stream'.",
            command="Add streams with --every-stream, read some rows with --where, or ignore the "
            "column with --column stream=",
        )
        raise InputError(
            f"'{column}' in '{table.name}' names streams that the service does not have: "
            f"{', '.join(unknown[:_MOST_STREAMS])}. It has "
            f"{', '.join(choices.streams) or 'one'}. {how}"
        )

    def in_stream(row: Asked, cell: str) -> Asked:
        if isinstance(row, ValueError):
            return row
        if row and not cell:
            return ValueError(f"it names no stream under '{column}'")
        return tuple(ask._replace(stream=names[cell]) for ask in row)

    return [in_stream(row, cell) for row, cell in zip(rows, cells, strict=True)], streams


def _project_name(text: str, choices: Choices) -> str:
    """The project's stream that a heading or a cell means, in any language; empty if none."""
    same = [name for name in choices.streams if fold(name) == fold(text)]
    meant = headings.stream_meant(text)
    alike = [name for name in choices.streams if meant and headings.stream_meant(name) == meant]
    return same[0] if same else alike[0] if len(alike) == 1 else ""

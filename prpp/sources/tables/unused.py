"""Naming the columns of a file that were not read, though they tell its rows apart."""

from collections.abc import Iterable

from prpp.sources.tables.columns import MOST_COLUMNS
from prpp.sources.tables.table import Table

_MOST_VALUES = 3
_LONGEST_VALUE = 30  # letters


def differing_columns(table: Table, read: Iterable[str | None]) -> list[str]:
    """The columns that are not read, and whose cells are not the same in all rows."""
    known = set(read)
    return [c for c in table.columns if c not in known and len(set(table.cells(c))) > 1]


def examples(table: Table, column: str) -> str:
    """A column's first few values."""
    values = [cell for cell in dict.fromkeys(table.cells(column)) if cell]
    shown = [
        value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}…"
        for value in values[:_MOST_VALUES]
    ]
    return ", ".join([*shown, "…"] if len(values) > _MOST_VALUES else shown)


def other_columns_note(table: Table, read: Iterable[str | None]) -> list[str]:
    """A note on all columns that differ between rows and are not read; none if there are none."""
    columns = differing_columns(table, read)
    named = [f"'{column}' ({examples(table, column)})" for column in columns[:MOST_COLUMNS]]
    if len(columns) > MOST_COLUMNS:
        named.append(f"and {len(columns) - MOST_COLUMNS:,} more")
    return [f"Not read, though they differ between rows: {'; '.join(named)}."] if named else []

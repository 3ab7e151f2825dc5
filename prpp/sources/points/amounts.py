"""Reading households and kilograms."""

import re
from functools import cache

from prpp.sources.tables.numbers import decimal_mark, parse_number
from prpp.sources.tables.table import Table

_MOST = 10_000_000
_UNIT_OR_DASH = re.compile(r"(?<=[\d ])(kgs?|кг)$|^[-–—]$", re.IGNORECASE)


def read_amounts(table: Table, column: str | None) -> list[float | ValueError | None]:
    """Each row's amount, or what is wrong with it, or None where the cell is empty."""
    cells = [_UNIT_OR_DASH.sub("", cell).strip() for cell in table.cells(column)]
    decimal = decimal_mark(cells, table.usual_decimal)

    @cache
    def read(cell: str) -> float | ValueError | None:
        try:
            amount = parse_number(cell, decimal) if cell else None
        except ValueError as error:
            return ValueError(f"under '{column}', {error}")
        if amount is not None and not 0 <= amount <= _MOST:
            return ValueError(f"under '{column}', {cell} is impossible; use 0 to {_MOST:,}")
        return amount

    return [read(cell) for cell in cells]

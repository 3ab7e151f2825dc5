"""What the bare numbers in a column of frequencies count."""

import re
from collections.abc import Mapping

from prpp.model.errors import InputError
from prpp.model.wording import remedy
from prpp.sources.schedules.headings import counts_in, heading_words, is_about_interval
from prpp.sources.tables.columns import ROLES
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

_WHOLE_NUMBER = re.compile(r"(\d{1,3})(?:[.,]0+)?")


def with_unit(table: Table, role: str, columns: Mapping[str, str], chosen: bool) -> list[str]:
    """A column's cells, with each bare number put into words as its role or its heading says."""
    column = columns[role]
    cells = table.cells(column)
    numbers = {
        cell: int(found[1]) for cell in set(cells) if (found := _WHOLE_NUMBER.fullmatch(cell))
    }
    unit = {"interval": "every {} weeks", "per_week": "{} a week"}.get(role) or counts_in(column)
    counted = set(numbers.values()) - {0}
    if unit is None and counted and all(number % 7 == 0 for number in counted):
        unit = "every {} days"
    elif unit is None and counted <= {1} and "month" not in heading_words(column):
        unit = "1 a week"
    elif unit is None and is_about_interval(column) and "days" in columns:
        unit = "every {} weeks"
    elif unit is None and chosen and not re.search("week|woche|semaine|semana", fold(column)):
        unit = "{}"
    elif unit is None:
        how = remedy(
            app=f"Choose it under '{ROLES['interval']}' or under '{ROLES['per_week']}'.",
            command=f'Say which: --column interval="{column}" for weeks between visits, or '
            f'--column per_week="{column}" for visits a week.',
        )
        if "days" in columns:
            how += " If it is the number of the week, " + remedy(
                app=f"choose it under '{ROLES['week']}'.", command=f'give --column week="{column}".'
            )
        number = max(counted, default=1)
        raise InputError(
            f"In '{table.name}', {number} under '{column}' may mean every {number} weeks or "
            f"{number} times a week. {how}"
        )
    return [unit.format(numbers[cell]) if numbers.get(cell) else cell for cell in cells]

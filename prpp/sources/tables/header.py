"""Finding a table's header among titles and notes."""

import re
from collections import Counter
from collections.abc import Callable

from prpp.sources.tables.text import fold

Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its cells
_SAMPLE = 40  # cells of a column that are compared with its first


def heading_key(heading: str) -> str:
    """A heading without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", fold(heading)) or heading


def _hits(cells: list[str], expected: set[str]) -> int:
    return len(expected.intersection(heading_key(cell) for cell in cells if len(cell) < 60))


def table_fit(top: list[Row], expected: set[str]) -> tuple[int, int, int]:
    """How much some rows look like the table that is wanted."""
    widths = Counter(len(cells) for _, cells in top if len(cells) > 1)
    width, count = widths.most_common(1)[0] if widths else (0, 0)
    return max((_hits(cells, expected) for _, cells in top), default=0), count, width


def header_position(top: list[Row], expected: set[str]) -> int:
    """The first row that is about as full as the rest, unless a later one has our headings."""
    filled = [sum(map(bool, cells)) for _, cells in top]
    usual = sorted(filled)[len(filled) // 2]
    first = next(p for p, count in enumerate(filled) if count >= max(min(usual, 2), usual * 0.6))
    hits = [_hits(cells, expected) if filled[p] > 1 else 0 for p, (_, cells) in enumerate(top)]
    best = hits.index(max(hits))
    # A row of data may hold one such word by chance, and a weekday is one.
    return best if hits[best] > hits[first] and (hits[best] > 1 or best <= first + 1) else first


def is_data(rows: list[Row], expected: set[str], is_value: Callable[[str], bool]) -> bool:
    """Whether the first of some rows is like those below it, so that the table has no header.

    A heading is not found again in its column, and is no number and no value such as a street.
    """
    first, below = rows[0][1], [cells for _, cells in rows[1:] if cells != rows[0][1]]
    like_data = like_headings = 0
    for position, cell in enumerate(first):
        column = [cells[position] for cells in below if position < len(cells) and cells[position]]
        kind = next((fits for fits in (_is_number, is_value) if fits(cell)), None)
        # A weekday over a column of ticks is a heading, and so is "1" over a column of "x".
        sample = column[:_SAMPLE]
        alike = kind and (sample or not below) and 2 * sum(map(kind, sample)) >= len(sample)
        is_heading = len(cell) > 2 and _hits([cell], expected)
        if cell in column or (alike and not is_heading):
            like_data += 1
        elif is_heading:
            like_headings += 1
    return like_data > 0 and not like_headings and 3 * like_data >= sum(map(bool, first))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?\d[\d.,]*", cell))

"""Finding a table's header among titles and notes."""

import re
from collections import Counter

from prpp.sources.tables.text import fold

Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its cells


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

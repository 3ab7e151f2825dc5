"""What the cells of a table's columns look like."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache

from prpp.sources.schedules.cells.dates import dates_in
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.cells.hours import HOURS, clock_minutes, spans_in
from prpp.sources.schedules.cells.languages import Language
from prpp.sources.schedules.cells.rates import NEVER
from prpp.sources.schedules.cells.reader import CellReader, NoDaysError, mentions_days
from prpp.sources.schedules.cells.tokens import Token, bare_words, in_language, scan
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.cells.weeks import weeks_named
from prpp.sources.schedules.names import is_kind_of_street
from prpp.sources.schedules.sides import side_named
from prpp.sources.tables.columns import MOST_COLUMNS, sample_of
from prpp.sources.tables.table import Table

MOSTLY = 0.6  # the share of its cells from which a column of any heading is taken
PARTLY = 0.3  # the same under a fitting heading, and for a note that it was not read
_LONGEST_PHRASE = 60  # letters of a frequency in words
_MOST_PHRASES = 40  # different frequencies in one column


class Contents:
    """Judges columns by a sample of their filled cells. Each method gives the share that fits."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = table.columns[:MOST_COLUMNS]
        self.cells = cache(self._cells)
        self.days = cache(self._days)
        self.rates = cache(self._rates)

    def share(self, column: str, fits: Callable[[str], object]) -> float:
        """The share of a column's cells that fit."""
        cells = self.cells(column)
        return sum(count for cell, count in cells.items() if fits(cell)) / (cells.total() or 1)

    def plainly_days(self, column: str) -> float:
        """Days, and not letters or codes that only look like them, such as F, St or W1."""
        if not (share := self.days(column)):
            return 0.0
        language = CellReader(self.cells(column), column).languages[0]
        found = {word for cell in self.cells(column) for word in _day_words(cell, language)}
        spelt = any(len(word) > 2 or not word.isascii() for word in found)
        short = len(found) > 1 and any(len(word) == 2 for word in found) and share > 0.9
        return share if spelt or short or len(found) > 3 else 0.0

    def numbers(self, column: str) -> float:
        """Plain numbers."""
        return self.share(column, re.compile(r"[+-]?\d[\d.,]*").fullmatch)

    def flags(self, column: str) -> float:
        """Yes or no; an empty column counts as all no."""
        return self.share(column, lambda c: flag(c) is not None) if self.cells(column) else 1.0

    def weeks(self, column: str) -> float:
        """The numbers or letters of weeks."""
        return self.share(column, lambda cell: len(cell) < 30 and weeks_named(cell) is not None)

    def sides(self, column: str) -> float:
        """Sides of a street."""
        return self.share(column, lambda cell: len(cell) < 30 and side_named(cell))

    def hours(self, column: str) -> float:
        """Times of day."""
        clock = re.compile(HOURS)
        return self.share(
            column, lambda c: not re.fullmatch(r"[\d.]+", c) and clock.fullmatch(plain(c[:40]))
        )

    def spans(self, column: str) -> float:
        """Spans of hours, perhaps among other words."""
        clock = re.compile(HOURS)
        return self.share(
            column, lambda c: spans_in(c) and clock.search(plain(c)) and not dates_in(c)
        )

    def times(self, column: str) -> float:
        """Single times of day, which may be bare numbers."""
        return self.share(column, lambda cell: len(cell) < 30 and clock_minutes(cell) is not None)

    def dates(self, column: str) -> float:
        """One date or several."""
        return self.share(column, dates_in)

    def _cells(self, column: str) -> Counter[str]:
        return Counter(sample_of(self.table, column))

    def _days(self, column: str) -> float:
        """Cells that name weekdays. Those that say "no collection" count as neither."""
        if self.share(column, mentions_days) < 0.1:
            return 0.0
        reader, fitting, counted = CellReader(self.cells(column), column), 0, 0
        for cell, count in self.cells(column).items():
            if mentions_days(cell) and not _day_words(cell, reader.languages[0]):
                counted += count
                continue
            try:
                timings = reader.read(cell).timings
            except NoDaysError:
                counted += count
            except ValueError:  # It may be a fault in a cell that is meant as days.
                fitting, counted = fitting + count * mentions_days(cell), counted + count
            else:
                fitting += count * any(timing.choices for timing in timings)
                counted += count * (timings[0].rate != NEVER)
        return fitting / counted if counted else 0.0

    def _rates(self, column: str) -> float:
        """Frequencies in words, which a column of any heading may hold."""
        if len(self.cells(column)) > _MOST_PHRASES:
            return 0.0
        reader = CellReader()

        def in_words(cell: str) -> bool:
            if (
                len(cell) > _LONGEST_PHRASE
                or flag(cell) is not None
                or re.fullmatch(r"[\d\WE]+", cell)
            ):
                return False
            try:
                timing = reader.read(cell).timings[0]
            except ValueError as error:
                return "two meanings" in str(error)
            return timing.rate not in (None, NEVER) and not timing.choices

        return self.share(column, in_words)


def _day_words(cell: str, language: Language) -> list[str]:
    """A cell's weekdays as it spells them; none if it is more likely a name, as "Second St" is."""
    try:
        tokens = in_language(scan(cell), language)
    except ValueError:  # Its frequency is unclear, which does not make it a name.
        tokens = in_language(tuple(Token("word", word) for word in bare_words(cell)), language)
    days = [token.text for token in tokens if token.kind == "day"]
    others = [token.text for token in tokens if token.kind == "word"]
    if len(days) == 1 and len(tokens) > 1:
        short = days[0].isascii() and len(days[0]) < (3 if language.code == "en" else 4)
        # A "route" after a day is a round.
        named = any(
            is_kind_of_street(word) and word not in ("route", "rt", "rte")
            for word in (*days, *others)
        )
        if named or (short and others):
            return []
    return days

"""Cells that name only a week, such as "A", "Week 2", "odd" or "1st & 3rd"."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from prpp.sources.schedules.cells.languages import languages
from prpp.sources.schedules.cells.rates import WEEKLY
from prpp.sources.schedules.cells.timing import Day, Timing
from prpp.sources.schedules.cells.tokens import in_language, scan
from prpp.sources.schedules.cells.vocabulary import EVEN, ODD, plain

_EVERY_WEEK = re.compile(
    r"all|both|each|every|(?:every |each |all |both )?week(?:s|ly)?|ab|alle|beide"
)
_IDLE = ("week", "month", "and", "comma", "filler")


class Weeks(NamedTuple):
    """Some weeks of a cycle or of the month. No numbers stand for every week."""

    numbers: frozenset[int] = frozenset()
    counting: str = ""  # as in a Timing

    def of(self, timing: Timing) -> Timing:
        """A timing with its days in these weeks, unless it says itself in which weeks they lie."""
        if not self.numbers or timing.counting or timing.rate == WEEKLY or not timing.choices:
            return timing
        choices = tuple(
            frozenset(Day(day.weekday, week) for day in days for week in self.numbers)
            for days in timing.choices
        )
        return replace(timing, choices=choices, counting=self.counting)


@lru_cache(maxsize=4096)
def weeks_named(cell: str) -> Weeks | None:
    """The weeks that a cell names, or None if it says anything else."""
    text = plain(cell)
    if not text or _EVERY_WEEK.fullmatch(text):
        return Weeks()
    try:
        tokens = in_language(scan(text[:100]), languages()[0])
    except ValueError:
        return None
    numbers, countings = set(), set()
    for token in tokens:
        if token.kind == "ordinal" or (token.kind == "number" and 1 <= token.value <= 5):
            number, counting = token.value, "month" if token.kind == "ordinal" else "number"
        elif token.text in ("a", "b", "c", "d"):
            number, counting = "abcd".index(token.text) + 1, "letter"
        elif token.kind == "parity" or re.fullmatch(f"{ODD}|{EVEN}", token.text):
            number, counting = 1 if token.value or re.fullmatch(ODD, token.text) else 2, "parity"
        elif token.kind in _IDLE or token.text in ("w", "calendar"):
            continue
        else:
            return None
        numbers.add(number)
        countings.add(counting)
    if any(token.kind == "month" for token in tokens):
        countings = {"month"} if countings <= {"month", "number"} else set()
    return Weeks(frozenset(numbers), countings.pop()) if len(countings) == 1 else None

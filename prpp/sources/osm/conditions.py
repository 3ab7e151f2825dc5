"""The values of OpenStreetMap's conditional tags, such as "no @ (weight>7.5 AND 22:00-06:00)"."""

import re
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from prpp.sources.osm.quantities import quantity

# A street counts as open if a truck may use it for some hours of the working day.
WORKING_DAY = range(6 * 60, 18 * 60)  # in minutes after midnight
LEAST_OPEN_MINUTES = 120

_MEASURES = {"weight": "weight_t", "weightrating": "weight_t", "axleload": "axle_t"}
_MEASURES |= {"height": "height_m", "width": "width_m", "length": "length_m"}
_CLAUSE = re.compile(r"([^@;]+(?:;[^@;]+)*)@((?:\([^@]*\)|[^;()@])+);?")
_COMPARISON = re.compile(r"(?:max)?([a-z]+) *([<>])=? *(.+)")
_CLOCK = re.compile(r"(\d{1,2})[:.](\d\d) *[-–] *(\d{1,2})[:.](\d\d)")
_WEEKDAY = re.compile(r"\b(mo|tu|we|th|fr|sa|su|ph)\b")
_MOST_WEEKDAYS = re.compile(r"\b(mo|su) *- *(th|fr|sa|su)\b|\btu *- *(fr|sa|su)\b")
_SEASON = re.compile(
    r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|winter|summer|snow|ice|wet|flood|sh"
    r"|sunset|sunrise|dusk|dawn|night)"
)
_OUR_PURPOSE = re.compile(r"\b(destination|delivery|loading|refuse|garbage|waste|municipal)")


class Clause(NamedTuple):
    """A value, and the conditions that must all hold for it."""

    value: str
    measure: str = ""  # what of the truck is compared, such as "weight_t"
    over: float = 0.0  # the clause is for trucks above this figure
    under: float = inf  # the clause is for trucks below this figure
    for_work: bool = False  # it is only for trucks with business in the street
    when: str = ""  # hours, days or a season, as the map writes them

    @property
    def working_minutes(self) -> int:
        """The minutes of an ordinary working day in which the clause holds."""
        minutes: set[int] = set()
        for rule in self.when.lower().split(";"):
            if rule.endswith("off") or _SEASON.search(rule):
                continue
            if _WEEKDAY.search(rule) and not _MOST_WEEKDAYS.search(rule):
                continue
            spans = [tuple(map(int, span)) for span in _CLOCK.findall(rule)] or [(0, 0, 24, 0)]
            for from_hour, from_minute, to_hour, to_minute in spans:
                start, end = 60 * from_hour + from_minute, 60 * to_hour + to_minute
                minutes.update(range(start, end) if start < end else range(start, 24 * 60))
                minutes.update(range(0) if start < end else range(end))
        return len(minutes.intersection(WORKING_DAY))

    @property
    def leaves_time_to_work(self) -> bool:
        """Whether enough of the working day lies outside the clause's hours."""
        return len(WORKING_DAY) - self.working_minutes >= LEAST_OPEN_MINUTES

    @property
    def gives_time_to_work(self) -> bool:
        """Whether enough of the working day lies within the clause's hours."""
        return self.working_minutes >= LEAST_OPEN_MINUTES


def clauses(text: str) -> Iterator[Clause]:
    """The clauses of a tag that can hold for a collection truck.

    One for other users, such as "yes @ disabled", is left out.
    """
    for value, conditions in _CLAUSE.findall(text):
        clause: Clause | None = Clause(value.strip().lower())
        for condition in re.split(r"(?i)\band\b", re.sub(r"[()]", " ", conditions)):
            clause = clause and _narrowed(clause, " ".join(condition.split()))
        if clause:
            yield clause


def _narrowed(clause: Clause, condition: str) -> Clause | None:
    text = condition.lower()
    if (compared := _COMPARISON.fullmatch(text)) and compared[1] in _MEASURES:
        measure = _MEASURES[compared[1]]
        if (figure := quantity(compared[3], measure)) == inf:
            return None
        if compared[2] == ">":
            return clause._replace(measure=measure, over=figure)
        return clause._replace(measure=measure, under=figure)
    if _OUR_PURPOSE.search(text):
        return clause._replace(for_work=True)
    if _CLOCK.search(text) or _WEEKDAY.search(text) or _SEASON.search(text):
        return clause._replace(when=f"{clause.when} {condition}".strip())
    return clause if text == "24/7" else None

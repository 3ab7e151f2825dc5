"""The values of OpenStreetMap's conditional tags, such as "no @ (weight>7.5 AND 22:00-06:00)"."""

import re
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from prpp.sources.osm.quantities import quantity
from prpp.sources.osm.times import ALWAYS, Week, week_of

_MEASURES = {"weight": "weight_t", "weightrating": "weight_t", "axleload": "axle_t"}
_MEASURES |= {"height": "height_m", "width": "width_m", "length": "length_m"}
_CLAUSE = re.compile(r"([^@;]+(?:;[^@;]+)*)@((?:\([^@]*\)|[^;()@])+);?")
_COMPARISON = re.compile(r"(?:max)?([a-z]+) *([<>])=? *(.+)")
_ALWAYS_TRUE = ("24/7", "hgv")
_OUR_PURPOSE = re.compile(r"\b(destination|delivery|loading|refuse|garbage|waste|municipal)")


class Clause(NamedTuple):
    """A value, and the conditions that must all hold for it."""

    value: str
    measure: str = ""  # what of the truck is compared, such as "weight_t"
    over: float = 0.0  # the clause is for trucks above this figure
    under: float = inf  # the clause is for trucks below this figure
    for_work: bool = False  # it is only for trucks with business in the street
    when: str = ""  # hours, days or a season, as the map writes them
    week: Week = ALWAYS  # the same as minutes


def clauses(text: str, *, doubtful: bool = False) -> Iterator[Clause]:
    """The clauses of a tag that can hold for a collection truck.

    One for other users, such as "yes @ disabled", is left out. With `doubtful`, a condition that
    is not understood is instead taken to hold now and then.
    """
    for value, conditions in _CLAUSE.findall(text):
        clause: Clause | None = Clause(value.strip().lower())
        for condition in re.split(r"(?i)\band\b", re.sub(r"[()]", " ", conditions)):
            clause = clause and _narrowed(clause, " ".join(condition.split()), doubtful)
        if clause:
            yield clause


def _narrowed(clause: Clause, condition: str, doubtful: bool) -> Clause | None:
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
    if text in _ALWAYS_TRUE:
        return clause
    if (week := week_of(condition)) is None and not doubtful:
        return None
    when = f"{clause.when} {condition}".strip()
    return clause._replace(when=when, week=clause.week & (week or 0))

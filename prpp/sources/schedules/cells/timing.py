"""What a cell says about when a street is served, and the grammar that finds it out.

Every token is accounted for. It is read, or listed as not read, or else the cell is refused with a
ValueError whose words follow the cell's text in a message.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from prpp.model.service.calendar import mask_of
from prpp.model.service.hours import EVERY_DAY, Hours, Span, hours_from
from prpp.sources.schedules.cells.dates import Season
from prpp.sources.schedules.cells.hours import span_in
from prpp.sources.schedules.cells.rates import DAILY, FORTNIGHTLY, Rate
from prpp.sources.schedules.cells.tokens import Token

EACH_WEEK = 0
ALTERNATE_WEEKS = -2  # one week in two, and the plan chooses which
_MOST_OF_THE_WEEK = 4  # days, which "daily" may stand for
_OF_THE_YEAR = ("months", "season", "begins")
_WEEK_MARKS = ("number", "ordinal", "letter", "parity", "alternate")


class Day(NamedTuple):
    """A weekday in some week of a cycle or of the month."""

    weekday: int  # 0 is Monday
    week: int = EACH_WEEK  # from 1; or EACH_WEEK, ALTERNATE_WEEKS or tokens.LAST_WEEK


@dataclass(frozen=True)
class Timing:
    """When a street, or one side of it, is served."""

    rate: Rate | None = None
    choices: tuple[frozenset[Day], ...] = ()  # the sets of days, of which the plan takes one
    # What the days' weeks count: "number" the period's, "letter" those of an A and B cycle,
    # "parity" the year's odd (1) and even (2) weeks, and "month" the month's.
    counting: str = ""
    months: tuple[int, ...] = ()  # from 1 for January; empty for all
    side: str = ""  # a key of vocabulary.SIDES
    season: Season | None = None  # where whole months are too coarse
    begins: date | None = None
    hours: Hours = ()

    @property
    def last_week(self) -> int:
        """The highest week that is named, or 0."""
        return max((day.week for days in self.choices for day in days), default=0)


def timings(tokens: list[Token]) -> Iterator[Timing]:
    """A timing for each side that some tokens name, or one for the whole street."""
    sides = [position for position, token in enumerate(tokens) if token.kind == "side"]
    if not sides:
        yield _timing(tokens)
        return
    opening = tokens[: sides[0]]
    if _has(opening, "day"):  # Each side follows its days.
        clauses = [tokens[a + 1 : b] for a, b in zip([-1, *sides], sides, strict=False)]
        shared = tokens[sides[-1] + 1 :]
        if _has(shared, "day"):
            raise ValueError("does not show which days are for which side; give each side a row")
    else:
        clauses = [tokens[a + 1 : b] for a, b in zip(sides, [*sides[1:], None], strict=True)]
        shared = opening
    for number, position in enumerate(sides):
        # In "north side, south side Monday" the days are for both.
        if clause := next((c for c in clauses[number:] if _has(c, "day", "rate")), None):
            yield replace(_timing(shared + clause), side=tokens[position].value)


def _has(tokens: list[Token], *kinds: str) -> bool:
    return any(token.kind in kinds for token in tokens)


def _timing(tokens: list[Token]) -> Timing:
    rates = {token.value for token in tokens if token.kind == "rate"}
    of_year = {kind: {t.value for t in tokens if t.kind == kind} for kind in _OF_THE_YEAR}
    if any(len(values) > 1 for values in (rates, *of_year.values())):
        raise ValueError("gives more than one frequency; give each a row of its own")
    rate = next(iter(rates), None)
    months, season, begins = (next(iter(of_year[kind]), None) for kind in _OF_THE_YEAR)
    hours = hours_of(tokens)
    by_month = _has(tokens, "month") or (rate is not None and rate.unit == "month")
    counting = _counting(tokens, by_month or (bool(months) and not _has(tokens, "week")))
    parts = [part for part in _split(tokens, ";") if _has(part, "day")]
    if (rate and rate.every > 1 and len(parts) > 1 and not counting) or (
        by_month and _has(tokens, "alternate")
    ):
        raise ValueError("does not show which days its frequency is for; give each a row")
    if _has(tokens, "except"):
        tokens, rate = _without_exceptions(tokens, rate), None if rate == DAILY else rate
    choices = tuple(_days(part) for part in _split(tokens, "or"))
    if not all(choices):
        if _has(tokens, "day", *_WEEK_MARKS) or rate is None:
            raise ValueError("is neither a frequency nor weekdays")
        choices = ()
    if rate == DAILY and choices and len(choices[0]) < _MOST_OF_THE_WEEK:
        raise ValueError("says both daily and a few days; keep one")
    if by_month and not counting and rate is None:
        rate = Rate(len(choices[0]), "month")
    if choices and all(day.week == ALTERNATE_WEEKS for days in choices for day in days):
        choices = tuple(frozenset(Day(day.weekday) for day in days) for days in choices)
        rate = rate or FORTNIGHTLY
    return Timing(rate, choices, counting, months or (), season=season, begins=begins, hours=hours)


def hours_of(tokens: list[Token]) -> Hours:
    """The spans among some tokens, each for the days beside it, or for all days if it has none.

    In "Mon 8-10am, Thu 1-3pm" each span follows its days, and in "8-10am Mon" it leads them.
    """
    runs: list[list[int | Span]] = []
    for token in _with_ranges(tokens):
        value: Any = span_in(token.text) if token.kind == "hours" else token.value
        if token.kind == "day" or isinstance(value, Span):
            if not runs or type(runs[-1][0]) is not type(value):
                runs.append([])
            runs[-1].append(value)
    entries = []
    spans_lead = bool(runs) and isinstance(runs[0][0], Span)
    for position, run in enumerate(runs):
        beside = runs[position + 1 : position + 2] if spans_lead else [runs[position - 1]]
        weekdays = {day for days in beside for day in days if isinstance(day, int)}
        mask = EVERY_DAY if _has(tokens, "except") else mask_of(weekdays) or EVERY_DAY
        entries += [(mask, span) for span in run if isinstance(span, Span)]
    return hours_from(entries)


def _counting(tokens: list[Token], by_month: bool) -> str:
    """What the weeks in a cell count. "1st Monday" follows the month, and "1st week" does not."""
    kinds = [token.kind for token in tokens if token.kind in (*_WEEK_MARKS, "day", "every")]
    marks = set(kinds) - {"day", "every", "alternate"}
    counts = [token for token in tokens if token.kind in ("number", "ordinal")]
    if not marks:
        return ""
    if len(marks) > 1 and marks != {"number", "ordinal"}:
        raise ValueError("counts its weeks in two ways; keep one")
    if not counts:
        return marks.pop()
    if by_month or any(token.value < 0 for token in counts):
        return "month"
    if _has(tokens, "week"):  # "2nd and 4th week" is said of the month.
        return "month" if marks == {"ordinal"} and len(counts) > 1 else "number"
    if kinds[0] == "every" and len(counts) == 1 and counts[0].value > 1 and kinds[1] != "day":
        raise ValueError(
            "may count weeks or follow the month; write it like 'every other Monday' or "
            "'2nd Monday of the month'"
        )
    leading = next(kind for kind in kinds if kind != "every") != "day"
    if "ordinal" in marks or (leading and (len(counts) > 1 or counts[0].text.endswith("."))):
        return "month"
    if leading:
        raise ValueError("has a number that is not clear; write '1st Monday' or 'Monday week 1'")
    return "number"


def _split(tokens: list[Token], separator: str) -> list[list[Token]]:
    """The tokens between those of some kind, or between semicolons."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if separator == (token.text if token.kind == "comma" else token.kind):
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _without_exceptions(tokens: list[Token], rate: Rate | None) -> list[Token]:
    """Turn "Mon-Sat except Wed" and "daily except Sunday" into lists of days."""
    kept, *excepted = _split(tokens, "except")
    days = {day.weekday for day in _days(kept)} or set(range(7) if rate == DAILY else ())
    if not days or _has(tokens, "or", *_WEEK_MARKS):
        raise ValueError("says which days are left out; name the days that are served")
    days -= {day.weekday for part in excepted for day in _days(part)}
    return [Token("day", "", day) for day in sorted(days)]


def _days(tokens: list[Token]) -> frozenset[Day]:
    """The days of one set, each with the weeks that stand before or after it."""
    runs = _runs(_with_ranges(tokens))
    days: set[Day] = set()
    leading = bool(runs) and runs[0][0].kind != "day"
    for position, run in enumerate(runs):
        if run[0].kind != "day":
            continue
        before = runs[position - 1] if position else []
        after = runs[position + 1] if position + 1 < len(runs) else []
        # In "Mon and 2nd Thu" an ordinal belongs to the day that follows it.
        if before and (leading or _points_ahead(before)):
            days |= {Day(day.value, week) for day in run for week in _weeks(before)}
            if after and position + 2 == len(runs):
                raise ValueError("has a number or a letter that belongs to no day")
        elif after and (position + 2 == len(runs) or not _points_ahead(after)):
            # "Mon, Thu week 2" is about both days, but in "Mon, Thu 2" the number is Thursday's.
            marked = run[-1:] if after[0].kind == "number" and not _has(tokens, "week") else run
            days |= {Day(day.value) for day in run[: len(run) - len(marked)]}
            days |= {Day(day.value, week) for day in marked for week in _weeks(after)}
        else:
            days |= {Day(day.value) for day in run}
    return frozenset(days)


def _points_ahead(marks: list[Token]) -> bool:
    return marks[0].kind in ("ordinal", "alternate")


def _weeks(marks: list[Token]) -> list[int]:
    if _has(marks, "alternate"):
        named = [mark for mark in marks if mark.kind != "alternate"]
        return _weeks(named) if named else [ALTERNATE_WEEKS]
    return [2 - mark.value if mark.kind == "parity" else mark.value for mark in marks]


def _runs(tokens: list[Token]) -> list[list[Token]]:
    """The days and the marks of weeks, in runs of either."""
    runs: list[list[Token]] = []
    for token in tokens:
        if token.kind == "day" or token.kind in _WEEK_MARKS:
            if not runs or (runs[-1][0].kind == "day") != (token.kind == "day"):
                runs.append([])
            runs[-1].append(token)
    return runs


def _with_ranges(all_tokens: list[Token]) -> list[Token]:
    """Tokens with the days inside each range. "Mon-Fri" is a range, but "Mon-Wed-Fri" is a list."""
    tokens = [token for token in all_tokens if token.kind != "filler"]
    spelt = []
    for position, token in enumerate(tokens):
        if not is_range(tokens, position):
            spelt.append(token)
            continue
        first, last = tokens[position - 1], tokens[position + 1]
        steps = (last.value - first.value) % 7 if first.kind == "day" else last.value - first.value
        if first.kind == "day":
            spelt += [Token("day", "", (first.value + step) % 7) for step in range(1, steps)]
        elif steps > 1 and not (first.kind == "ordinal" and steps == 2):  # "1st-3rd" is two.
            raise ValueError("may mean a range of weeks or only two; list them with commas")
    return spelt


def joins(tokens: list[Token], position: int) -> bool:
    """Whether a token is a dash or a "to" between two days, or between two weeks."""
    if not 0 < position < len(tokens) - 1 or tokens[position].kind != "until":
        return False
    kinds = {tokens[position - 1].kind, tokens[position + 1].kind}
    return kinds in ({"day"}, {"number"}, {"ordinal"})


def is_range(tokens: list[Token], position: int) -> bool:
    """Whether a token joins two days or weeks, and is no link in a longer chain."""
    chained = joins(tokens, position - 2) or joins(tokens, position + 2)
    return joins(tokens, position) and not chained

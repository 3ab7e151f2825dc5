"""Guessing which columns say when streets are served."""

import re
from collections import Counter
from collections.abc import Sequence

from prpp.sources.schedules import headings
from prpp.sources.schedules.cells.languages import languages
from prpp.sources.schedules.cells.reader import CellReader, mentions_days
from prpp.sources.schedules.cells.vocabulary import SIDE, plain
from prpp.sources.schedules.clock import hours_columns
from prpp.sources.schedules.contents import MOSTLY, PARTLY, Contents
from prpp.sources.schedules.dated import first_date_columns, lists_dates, season_columns
from prpp.sources.tables.columns import (
    DATE_ROLES,
    DAYS_ROLES,
    FLAG_ROLES,
    HEADINGS,
    HOURS_ROLES,
    OFTEN_ROLES,
    PARITY_ROLES,
    STREAM_ROLE,
    WEEK_FLAG_ROLES,
    Columns,
    by_heading,
)

SERVICE_ROLES = (*OFTEN_ROLES, *DAYS_ROLES, *FLAG_ROLES, "daily")
_QUALIFYING = ("week", *WEEK_FLAG_ROLES, *PARITY_ROLES, *DATE_ROLES, *HOURS_ROLES)
WHEN_ROLES = (*SERVICE_ROLES, *_QUALIFYING, "round")
_DAILY = ("daily", "every day", "everyday", "taglich", "quotidien", "diario")
_WEEKDAYS_OF_A_GRID = 4
AMOUNT = re.compile(
    r"\b(kgs?|tonnes?|tons?|litres?|liters?|volume|weight|bins|households?|homes|dwellings|"
    r"properties|premises|population|gewicht|haushalte|peso|poids)\b"
)


def service_columns(contents: Contents, taken: Columns, stream: str = "") -> Columns:
    """The likeliest columns for days, frequency and weeks, apart from those that are `taken`.

    A role that is among the `taken` is kept, and the others are guessed to go with it. Where there
    are days for several streams, those of `stream` are preferred, and then those of refuse.
    """
    found: Columns = dict.fromkeys((*SERVICE_ROLES, *_QUALIFYING))
    found |= {role: column for role, column in taken.items() if role in found}

    def free() -> list[str]:
        return [c for c in contents.columns if c not in (*taken.values(), *found.values())]

    def offer(guess: Columns) -> None:
        found.update({role: column for role, column in guess.items() if role not in taken})

    if not taken.get("days"):
        offer(_weekday_flags(contents, free()))
    offer(_week_flags(contents, free()))
    if not any(found[role] for role in FLAG_ROLES):
        offer({"days": _days(contents, free(), stream)})
    else:
        daily = (
            c for c in free() if plain(c.replace("_", " ")) in _DAILY and contents.flags(c) > 0.5
        )
        offer({"daily": next(daily, None)})
    if days := found["days"]:
        offer(dict(zip(DAYS_ROLES[1:], _more_days(contents, free(), days), strict=False)))
    partners = companions(contents, free(), days or "", alone=True)
    if any(taken.get(role) for role in OFTEN_ROLES):
        partners = {role: partners.get(role) for role in ("week", "first_date")}
    if not (days or any(found[role] for role in FLAG_ROLES)):
        partners.pop("week", None)
    offer(partners)
    by_stream = any(column and role.startswith(STREAM_ROLE) for role, column in taken.items())
    if not (by_stream or any(found[role] for role in SERVICE_ROLES)):
        if not any(taken.get(role) for role in ("households", "waste_kg")):
            dated = [
                c for c in (*free(), found["first_date"]) if c and lists_dates(contents, c, taken)
            ]
            offer({"days": next(iter(dated), None)})
        offer({"first_date": None})
    if not found["week"] and not taken.get("side"):
        offer(_parity_ticks(contents, free()))
    offer(season_columns(contents, free()))
    if not any(taken.get(role) for role in HOURS_ROLES):
        offer(hours_columns(contents, free()))
    return found


def companions(contents: Contents, free: Sequence[str], days: str, *, alone: bool) -> Columns:
    """The frequency, week and first date that go with a column of days such as "bin_day".

    If that column is `alone` in being read, one about no stream in particular goes with it too.
    """

    def fitting(columns: list[str]) -> str | None:
        own = headings.subject(days)
        if same := [c for c in columns if headings.subject(c) == own and (own or alone)]:
            return same[0]
        meant = headings.stream_meant(days)
        if same := [c for c in columns if meant and headings.stream_meant(c) == meant]:
            return same[0]
        if not alone:
            return None
        neutral = [c for c in columns if headings.stream_meant(c) in ("", meant or "refuse")]
        general = [column for column in neutral if not headings.subject(column)]
        unrivalled = len(columns) == 1 or not days
        return next(iter(general or (neutral if unrivalled else ())), None)

    often = fitting([column for column in free if is_frequency(contents, column)])
    week = fitting([column for column in free if column != often and is_week(contents, column)])
    unit = headings.counts_in(often or "") if often and contents.numbers(often) else ""
    role = {"every {} weeks": "interval", "{} a week": "per_week"}.get(unit or "", "frequency")
    first = fitting(first_date_columns(contents, free, days or None))
    return {role: often, "week": week, "first_date": first}


def stream_columns(contents: Contents, taken: Columns) -> list[str]:
    """The columns that may each be for one stream: of days, of frequencies, or of weeks."""
    free = [c for c in contents.columns if c not in taken.values()]
    days = [column for column in free if holds_days(contents, column, MOSTLY)]
    partners = {c for own in days for c in companions(contents, free, own, alone=False).values()}

    def is_for_a_stream(column: str) -> bool:
        if not (headings.stream_meant(column) or not contents.table.has_header):
            return False
        if contents.table.has_header and contents.dates(column) >= MOSTLY:
            return lists_dates(contents, column, taken)
        return contents.rates(column) >= MOSTLY or 1 in (
            contents.weeks(column),
            contents.flags(column),
        )

    return [c for c in free if c in days or (c not in partners and is_for_a_stream(c))]


def holds_days(contents: Contents, column: str, least: float) -> bool:
    """Whether a column plainly has some share of days, or short ones under a fitting heading."""
    headed = headings.is_about_days(column) or headings.stream_meant(column)
    short = bool(headed) and contents.days(column) >= MOSTLY > contents.flags(column)
    return short or contents.plainly_days(column) >= least


def _days(contents: Contents, free: Sequence[str], stream: str) -> str | None:
    usual = contents.table.find(*HEADINGS["days"])

    def fits(column: str) -> bool:
        if column == usual or headings.is_about_days(column):
            return contents.days(column) >= PARTLY and (
                column == usual or contents.flags(column) < 1
            )
        return contents.plainly_days(column) >= MOSTLY

    def merit(column: str) -> tuple[bool, ...]:
        meant = headings.stream_meant(column)
        own = bool(stream) and plain(stream) in (meant, headings.subject(column))
        about_days = headings.is_about_days(column)
        return (
            own,
            not headings.adds_days(column),
            column == usual,
            meant == "refuse",
            not meant,
            about_days,
        )

    # A column with the usual heading and no days in it is still read, so that its rows are listed.
    fallback = usual if usual and usual in free and plain(usual) not in ("tag", "dag") else None
    return max(filter(fits, free), key=merit, default=fallback)


def _more_days(contents: Contents, free: Sequence[str], days: str) -> list[str]:
    """Columns such as "Day 2", or those for the other side of the street or the other week."""

    def belongs(column: str) -> bool:
        if headings.stream_meant(column) != headings.stream_meant(days):
            return False
        for named_in in (headings.side_in, headings.weeks_in):
            if named_in(days) and named_in(column) and named_in(column) != named_in(days):
                return True
        return headings.adds_days(column) and headings.subject(column) == headings.subject(days)

    return [column for column in free if belongs(column) and contents.days(column) >= PARTLY]


def is_frequency(contents: Contents, column: str) -> bool:
    """Whether a column holds frequencies or intervals, by its heading or in words."""
    if column == by_heading(contents.table, ["frequency"])["frequency"]:
        return not (
            contents.weeks(column) == 1
            and not contents.numbers(column)
            and not contents.rates(column)
        )
    if headings.is_about_frequency(column) and not AMOUNT.search(
        " ".join(headings.heading_words(column))
    ):
        if headings.counts_in(column) is None and contents.flags(column) == 1:
            return False  # Ones and noughts under "cycle" are about bicycles.
        small = contents.share(column, re.compile(r"\d{1,3}([.,]0+)?").fullmatch)
        return small + contents.rates(column) >= MOSTLY
    return contents.rates(column) >= MOSTLY


def is_week(contents: Contents, column: str) -> bool:
    """Whether a column holds the numbers or letters of weeks."""
    if contents.weeks(column) < 0.9 or contents.rates(column) == 1:
        return False
    spelt = contents.share(column, lambda cell: len(cell) > 4 and headings.is_about_weeks(cell))
    return spelt >= MOSTLY or (
        headings.is_about_weeks(column) and not is_frequency(contents, column)
    )


def _weekday_flags(contents: Contents, free: Sequence[str]) -> Columns:
    """Columns of ticks that are headed by weekdays."""
    ticked = [c for c in free if len(c) < 30 and contents.flags(c) > 0.5]
    if by_initials := _run_of_initials(ticked):
        return dict(zip(FLAG_ROLES, by_initials, strict=False))
    # Most of the week in headings is a grid, whatever its cells hold.
    spelt = [c for c in free if re.fullmatch(r"[^\W\d_]+\.?", c) and mentions_days(c)]
    texts = spelt if len(spelt) >= _WEEKDAYS_OF_A_GRID and contents.table.has_header else []
    named = {c: " ".join(headings.heading_words(c)) for c in (*ticked, *texts)}
    named = {column: words for column, words in named.items() if mentions_days(words)}
    reader = CellReader(named.values())
    found: Columns = {}
    # Of "paper_mon" and "refuse_mon" only one can be read, and the other gets no note as days.
    others = Counter(headings.stream_meant(column) for column in named)
    stream = "refuse" if others["refuse"] else next(iter(others), "")
    for column, words in named.items():
        try:
            (timing,) = reader.read(words).timings
            ((day,),) = timing.choices
        except ValueError:
            continue
        if not day.week and headings.stream_meant(column) == stream:
            found.setdefault(FLAG_ROLES[day.weekday], column)
    return found if len(found) > 1 else {}


def _run_of_initials(columns: Sequence[str]) -> Sequence[str]:
    """Five to seven columns such as M, T, W, T and F, in which only the order tells the days."""
    letters = "".join(
        plain(column)[0] if re.fullmatch(r"\w( \(\d+\))?", column) else "?" for column in columns
    )
    weeks = {"lmxjvsd", *(language.initials for language in languages())}
    for length in (7, 6, 5):
        for week in sorted(weeks):
            if len(set(week)) > 3 and (start := letters.find(week[:length])) >= 0:
                return columns[start : start + length]
    return ()


def parity_ticks(contents: Contents, free: Sequence[str]) -> tuple[str, str] | None:
    """The two columns of ticks that are headed "odd" and "even", if there are such."""
    ticks = {headings.parity_in(c): c for c in free if contents.cells(c) and contents.flags(c) == 1}
    return (ticks["odd"], ticks["even"]) if {"odd", "even"} <= ticks.keys() else None


def _parity_ticks(contents: Contents, free: Sequence[str]) -> Columns:
    """Their roles, if the headings say whether weeks or sides are meant."""
    pair = parity_ticks(contents, free)
    if pair and all(map(headings.is_about_weeks, pair)):
        return dict(zip(PARITY_ROLES[:2], pair, strict=True))
    if pair and all(re.search(SIDE, plain(column)) for column in pair):
        return dict(zip(PARITY_ROLES[2:], pair, strict=True))
    return {}


def _week_flags(contents: Contents, free: Sequence[str]) -> Columns:
    """Columns of ticks that are headed "week 1", "week 2" and so on."""
    found: Columns = {}
    for column in free:
        *words, number = headings.heading_words(column) or [""]
        about_weeks = headings.is_about_weeks(" ".join(words)) or words == ["w"]
        if about_weeks and f"week_{number}" in WEEK_FLAG_ROLES and contents.flags(column) > 0.5:
            found.setdefault(f"week_{number}", column)
    return found if len(found) > 1 else {}

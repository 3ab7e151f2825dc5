"""Guessing which columns say when streets are served, and naming those that are passed over."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from prpp.model.limits import MAX_WEEKS
from prpp.model.wording import remedy
from prpp.sources.schedules import headings
from prpp.sources.schedules.cells.languages import languages
from prpp.sources.schedules.cells.reader import CellReader, mentions_days
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.contents import Contents
from prpp.sources.tables.columns import (
    DAYS_ROLES,
    FLAG_ROLES,
    HEADINGS,
    OFTEN_ROLES,
    ROLES,
    STREAM_ROLE,
    WEEK_FLAG_ROLES,
    Columns,
    by_heading,
    guess_amounts,
)

SERVICE_ROLES = (*OFTEN_ROLES, *DAYS_ROLES, *FLAG_ROLES, "daily")
_DAILY = ("daily", "every day", "everyday", "taglich", "quotidien", "diario")
_WEEKDAYS_OF_A_GRID = 4
_MOSTLY = 0.6  # the share of its cells from which a column of any heading is taken
_PARTLY = 0.3  # the same under a fitting heading, and for a note that it was not read
_AMOUNT = re.compile(
    r"\b(kgs?|tonnes?|tons?|litres?|liters?|volume|weight|bins|households?|homes|dwellings|"
    r"properties|premises|population|gewicht|haushalte|peso|poids)\b"
)


def service_columns(contents: Contents, taken: Columns, stream: str = "") -> Columns:
    """The likeliest columns for days, frequency and weeks, apart from those that are `taken`.

    A role that is among the `taken` is kept, and the others are guessed to go with it. Where there
    are days for several streams, those of `stream` are preferred, and then those of refuse.
    """
    found: Columns = dict.fromkeys((*SERVICE_ROLES, "week", *WEEK_FLAG_ROLES))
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
        partners = {"week": partners.get("week")}
    if not (days or any(found[role] for role in FLAG_ROLES)):
        partners.pop("week", None)
    offer(partners)
    return found


def companions(contents: Contents, free: Sequence[str], days: str, *, alone: bool) -> Columns:
    """The frequency and the week that go with a column of days, as "bin_weeks" does with "bin_day".

    If that column is `alone` in being read, one about no stream in particular goes with it too.
    """

    def fitting(columns: list[str]) -> str | None:
        own = headings.subject(days)
        if same := [c for c in columns if headings.subject(c) == own and (own or alone)]:
            return same[0]
        meant = headings.stream_meant(days)
        if same := [c for c in columns if meant and headings.stream_meant(c) == meant]:
            return same[0]
        neutral = [c for c in columns if headings.stream_meant(c) in ("", meant or "refuse")]
        general = [c for c in neutral if not headings.subject(c)]
        return (
            next(iter(general or (neutral if len(columns) == 1 or not days else ())), None)
            if alone
            else None
        )

    often = fitting([column for column in free if _is_frequency(contents, column)])
    week = fitting([column for column in free if column != often and _is_week(contents, column)])
    unit = headings.counts_in(often or "") if often and contents.numbers(often) else ""
    role = {"every {} weeks": "interval", "{} a week": "per_week"}.get(unit or "", "frequency")
    return {role: often, "week": week}


def stream_columns(contents: Contents, taken: Columns) -> list[str]:
    """The columns that may each be for one stream: of days, of frequencies, or of weeks."""
    free = [c for c in contents.columns if c not in taken.values()]
    days = [column for column in free if _holds_days(contents, column, _MOSTLY)]
    partners = {c for own in days for c in companions(contents, free, own, alone=False).values()}

    def is_for_a_stream(column: str) -> bool:
        if not (headings.stream_meant(column) or not contents.table.has_header):
            return False
        return contents.rates(column) >= _MOSTLY or 1 in (
            contents.weeks(column),
            contents.flags(column),
        )

    return [c for c in free if c in days or (c not in partners and is_for_a_stream(c))]


def unused_notes(
    contents: Contents, columns: Columns, also_read: Iterable[str] = (), option: str = "--column"
) -> list[str]:
    """A note on each column that is not read and looks as if it mattered, and how to choose it."""
    read = {column for role, column in columns.items() if role != "label"} | set(also_read)
    unused = [c for c in contents.columns if c not in read and contents.cells(c)]
    amounts = set(guess_amounts(contents.table).values())
    notes, hours, codes = [], [], []
    for column in unused:
        role, holds = _looks_like(contents, column, column in amounts)
        if holds == "hours":
            hours.append(column)
        elif holds == "codes" and column not in columns.values():
            codes.append(column)
        elif holds and holds != "codes" and role in columns:
            how = remedy(
                app=f"choose it under '{ROLES[role]}'",
                command=f"give {_option(option, role, column)}",
            )
            if role == "days" and "stream" in columns:
                how += remedy(
                    app=", or tick 'Read a column for each stream' to plan them all",
                    command="; for a stream of its own, "
                    f"{_option(option, STREAM_ROLE + 'NAME', column)} or --every-stream",
                )
            notes.append(f"'{column}' also holds {holds}, and was not read. To use it, {how}.")
        elif holds and role in ("households", "waste_kg"):
            notes.append(f"'{column}' holds {holds}, which is not read from this kind of file.")
    if codes and "stream" in columns:
        how = remedy(
            app="choose it under 'A column for each stream'",
            command=f"give {_option(option, STREAM_ROLE + 'NAME', codes[0])}",
        )
        notes.append(
            f"Not read: the codes in {_quoted(codes)}. If one gives the week of a stream, {how}. "
            "If it gives the week of the days that were read, "
            + remedy(
                app=f"choose it under '{ROLES['week']}'.",
                command=f"give {_option(option, 'week', codes[0])}.",
            )
        )
    if hours:
        notes.append(
            f"Not read: the hours in {_quoted(hours)}. A plan fixes each street's day, and not "
            "its time of day."
        )
    return notes


def _looks_like(contents: Contents, column: str, is_amount: bool) -> tuple[str, str]:
    """The role that a column could play, and what it holds in words; both empty if neither."""
    if _holds_days(contents, column, _PARTLY):
        return "days", "weekdays"
    if contents.hours(column) >= _MOSTLY:
        return "", "hours"
    words = " ".join(headings.heading_words(column))
    if contents.numbers(column) >= _MOSTLY and (is_amount or _AMOUNT.search(words)):
        weighs = re.search("kg|ton|weight|gewicht|peso|poids|lit|vol", words)
        return "waste_kg" if weighs else "households", "an amount"
    if _is_frequency(contents, column):
        return "frequency", "a frequency"
    if _is_week(contents, column):
        return "week", "weeks"
    if headings.is_about_weeks(column) and 1 < len(contents.cells(column)) <= MAX_WEEKS:
        return "week", "what may be weeks"
    if contents.sides(column) >= _MOSTLY and len(contents.cells(column)) > 1:
        return "side", "what may be sides of the street"
    cells = set(map(plain, contents.cells(column)))
    coded = not contents.table.has_header or headings.stream_meant(column) or cells == {"a", "b"}
    return ("", "codes") if coded and max(map(len, cells)) < 3 else ("", "")


def _holds_days(contents: Contents, column: str, least: float) -> bool:
    """Whether a column plainly has some share of days, or short ones under a fitting heading."""
    headed = headings.is_about_days(column) or headings.stream_meant(column)
    short = bool(headed) and contents.days(column) >= _MOSTLY > contents.flags(column)
    return short or contents.plainly_days(column) >= least


def _option(option: str, role: str, column: str) -> str:
    return (
        f'{option} {role}="{column}"'
        if re.search(r"[^\w.-]", column)
        else f"{option} {role}={column}"
    )


def _quoted(columns: Sequence[str]) -> str:
    return ", ".join(f"'{column}'" for column in columns)


def _days(contents: Contents, free: Sequence[str], stream: str) -> str | None:
    usual = contents.table.find(*HEADINGS["days"])

    def fits(column: str) -> bool:
        if column == usual or headings.is_about_days(column):
            return contents.days(column) >= _PARTLY and (
                column == usual or contents.flags(column) < 1
            )
        return contents.plainly_days(column) >= _MOSTLY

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
    return [
        column
        for column in free
        if headings.adds_days(column)
        and headings.subject(column) == headings.subject(days)
        and contents.days(column) >= _PARTLY
    ]


def _is_frequency(contents: Contents, column: str) -> bool:
    if column == by_heading(contents.table, ["frequency"])["frequency"]:
        return not (
            contents.weeks(column) == 1
            and not contents.numbers(column)
            and not contents.rates(column)
        )
    if headings.is_about_frequency(column) and not _AMOUNT.search(
        " ".join(headings.heading_words(column))
    ):
        small = contents.share(column, re.compile(r"\d{1,3}([.,]0+)?").fullmatch)
        return small + contents.rates(column) >= _MOSTLY
    return contents.rates(column) >= _MOSTLY


def _is_week(contents: Contents, column: str) -> bool:
    if contents.weeks(column) < 0.9 or contents.rates(column) == 1:
        return False
    spelt = contents.share(column, lambda cell: len(cell) > 4 and headings.is_about_weeks(cell))
    return spelt >= _MOSTLY or (
        headings.is_about_weeks(column) and not _is_frequency(contents, column)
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


def _week_flags(contents: Contents, free: Sequence[str]) -> Columns:
    """Columns of ticks that are headed "week 1", "week 2" and so on."""
    found: Columns = {}
    for column in free:
        *words, number = headings.heading_words(column) or [""]
        about_weeks = headings.is_about_weeks(" ".join(words)) or words == ["w"]
        if about_weeks and f"week_{number}" in WEEK_FLAG_ROLES and contents.flags(column) > 0.5:
            found.setdefault(f"week_{number}", column)
    return found if len(found) > 1 else {}

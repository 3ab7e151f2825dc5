"""Naming the columns that are not read, and above all those that look as if they mattered."""

import re
from collections.abc import Iterable, Sequence

from prpp.model.limits import MAX_WEEKS
from prpp.model.wording import remedy
from prpp.sources.schedules import headings
from prpp.sources.schedules.cells.languages import unit_words
from prpp.sources.schedules.cells.tokens import scan
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.contents import MOSTLY, PARTLY, Contents
from prpp.sources.schedules.guess import (
    AMOUNT,
    SERVICE_ROLES,
    holds_days,
    is_frequency,
    is_week,
    parity_ticks,
)
from prpp.sources.tables.columns import (
    PARITY_ROLES,
    ROLES,
    STREAM_ROLE,
    Columns,
    guess_amounts,
)
from prpp.sources.tables.table import row_list
from prpp.sources.tables.unused import examples, other_columns_note

_MOST_REMARKS = 300  # different cells, in a column that is searched for words about when
_LONGEST_REMARK = 200  # letters


def unused_notes(
    contents: Contents, columns: Columns, also_read: Iterable[str] = (), option: str = "--column"
) -> list[str]:
    """Notes on all columns that are not read, with the way to choose those that look useful.

    `option` is the command's option that chooses this file's columns, if it has one.
    """
    read = {column for role, column in columns.items() if role != "label"} | set(also_read)
    unused = [c for c in contents.columns if c not in read and contents.cells(c)]
    amounts = set(guess_amounts(contents.table).values())
    needs_days = "side" in columns and not any(map(columns.get, SERVICE_ROLES))
    notes, hours, codes, named = [], [], [], set()

    def how(role: str, column: str) -> str:
        if not option:
            return "keep only it beside the names"
        return remedy(
            app=f"choose it under '{ROLES[role]}'", command=f"give {_option(option, role, column)}"
        )

    if ticks := parity_ticks(contents, unused):
        notes.append(_parity_note(ticks, option if "odd_weeks" in columns else ""))
        named |= set(ticks)
    for column in (column for column in unused if column not in named):
        role, holds = _looks_like(contents, column, column in amounts, needs_days)
        shown = f"'{column}' also holds {holds} ({examples(contents.table, column)})"
        if holds == "hours":
            hours.append(column)
        elif holds == "codes":
            # Two zones may be called A and B, but many zones with those two names are in weeks.
            repeated = len(contents.table) > 2 * len(contents.cells(column))
            if "stream" in columns and option and (repeated or column not in columns.values()):
                codes.append(column)
        elif holds and role in columns:
            way = how(role, column)
            if role == "days" and "stream" in columns:
                own = f"{_option(option, STREAM_ROLE + 'NAME', column)} or " if option else ""
                way += remedy(
                    app=", or tick 'Read a column for each stream' to plan them all",
                    command=f"; for a stream of its own, {own}--every-stream",
                )
            notes.append(f"{shown}, and was not read. To use it, {way}.")
            named.add(column)
        elif holds and role in ("households", "waste_kg"):
            notes.append(f"{shown}, which is not read from this kind of file.")
            named.add(column)
        elif note := _remarks_note(contents, column):
            notes.append(note)
            named.add(column)
    if codes:
        own = remedy(
            app="choose it under 'A column for each stream'",
            command=f"give {_option(option, STREAM_ROLE + 'NAME', codes[0])}",
        )
        notes.append(
            f"Not read: the codes in {_quoted(contents, codes)}. If one gives the week of a "
            f"stream, {own}. If it gives the week of the days that were read, "
            f"{how('week', codes[0])}."
        )
    if hours:
        notes.append(f"Not read: the hours in {_quoted(contents, hours)}.")
    return notes + other_columns_note(
        contents.table, {*columns.values(), *read, *named, *codes, *hours}
    )


def _parity_note(ticks: tuple[str, str], option: str) -> str:
    note = (
        f"'{ticks[0]}' and '{ticks[1]}' hold ticks that may mean weeks or sides of the street, and "
        "were not read. So each row counts for every week and for the whole street."
    )
    if not option:
        return note
    weeks, sides = (
        " ".join(_option(option, role, column) for role, column in zip(roles, ticks, strict=True))
        for roles in (PARITY_ROLES[:2], PARITY_ROLES[2:])
    )
    return note + remedy(
        app=" Choose them under 'Odd weeks' and 'Even weeks', or under 'Odd side' and 'Even side'.",
        command=f" Say which: {weeks}, or {sides}.",
    )


def _remarks_note(contents: Contents, column: str) -> str:
    """A note on a column of free text, if some of its cells say when; else empty."""
    if len(contents.cells(column)) > _MOST_REMARKS:
        return ""
    table = contents.table
    holds = {cell: _says_when(cell) for cell in contents.cells(column)}
    rows = {
        n: c for n, c in zip(table.row_numbers, table.cells(column), strict=True) if holds.get(c)
    }
    if not rows:
        return ""
    what = " and ".join(sorted({holds[cell] for cell in rows.values()}))
    shown = ", ".join(cell[:40] for cell in list(dict.fromkeys(rows.values()))[:3])
    return (
        f"{row_list(list(rows))}: '{column}' holds {what} ({shown}), and was not read. To use "
        "that, write it beside the days."
    )


def _says_when(cell: str) -> str:
    """What a remark says about when, in a word; empty if nothing."""
    try:
        tokens = scan(cell[:_LONGEST_REMARK]) if " " in cell or len(cell) > 5 else ()
    except ValueError:
        return "a frequency"
    rates = (token for token in tokens if token.kind == "rate")
    if any(token.value.unit != "year" for token in rates):
        return "a frequency"
    if any(token.kind == "parity" or token.text in unit_words("week") for token in tokens):
        return "weeks"
    return "a season" if any(token.kind in ("months", "season") for token in tokens) else ""


def _looks_like(
    contents: Contents, column: str, is_amount: bool, needs_days: bool
) -> tuple[str, str]:
    """The role that a column could play, and what it holds in words; both empty if neither."""
    if holds_days(contents, column, PARTLY):
        return "days", "weekdays"
    if max(contents.hours(column), contents.spans(column)) >= MOSTLY:
        return "", "hours"
    if contents.dates(column) >= MOSTLY and headings.end_named(column) == "start":
        return "first_date", "dates"
    if contents.dates(column) >= MOSTLY and needs_days:
        return "days", "dates"
    words = " ".join(headings.heading_words(column))
    if contents.numbers(column) >= MOSTLY and (is_amount or AMOUNT.search(words)):
        weighs = re.search("kg|ton|weight|gewicht|peso|poids|lit|vol", words)
        return "waste_kg" if weighs else "households", "an amount"
    if is_frequency(contents, column):
        return "frequency", "a frequency"
    if is_week(contents, column):
        return "week", "weeks"
    if headings.is_about_weeks(column) and 1 < len(contents.cells(column)) <= MAX_WEEKS:
        return "week", "what may be weeks"
    if contents.sides(column) >= MOSTLY and len(contents.cells(column)) > 1:
        return "side", "what may be sides of the street"
    cells = set(map(plain, contents.cells(column)))
    coded = not contents.table.has_header or headings.stream_meant(column) or cells == {"a", "b"}
    return ("", "codes") if coded and max(map(len, cells)) < 3 else ("", "")


def _option(option: str, role: str, column: str) -> str:
    return (
        f'{option} {role}="{column}"'
        if re.search(r"[^\w.-]", column)
        else f"{option} {role}={column}"
    )


def _quoted(contents: Contents, columns: Sequence[str]) -> str:
    return ", ".join(f"'{column}' ({examples(contents.table, column)})" for column in columns)

"""Naming the columns that are not read and look as if they mattered."""

import re
from collections.abc import Iterable, Sequence

from prpp.model.limits import MAX_WEEKS
from prpp.model.wording import remedy
from prpp.sources.schedules import headings
from prpp.sources.schedules.cells.vocabulary import plain
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.guess import AMOUNT, MOSTLY, PARTLY, holds_days, is_frequency, is_week
from prpp.sources.tables.columns import (
    ROLES,
    STREAM_ROLE,
    Columns,
    guess_amounts,
)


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
        elif holds == "codes":
            # Two zones may be called A and B, but many zones with those two names are in weeks.
            repeated = len(contents.table) > 2 * len(contents.cells(column))
            codes += [column] * (repeated or column not in columns.values())
        elif holds and role in columns:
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
    if holds_days(contents, column, PARTLY):
        return "days", "weekdays"
    if contents.hours(column) >= MOSTLY:
        return "", "hours"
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


def _quoted(columns: Sequence[str]) -> str:
    return ", ".join(f"'{column}'" for column in columns)

"""Cells that hold a date, or a season such as "Apr 15 - Nov 15"."""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache

from babel import Locale

from prpp.model.service.rule import MonthDay
from prpp.sources.schedules.cells.languages import languages, languages_with
from prpp.sources.schedules.cells.vocabulary import plain

Season = tuple[MonthDay, MonthDay]  # its first and its last day

_TIME = re.compile(r"[ t]+\d\d?:\d\d.*$")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-./年]) ?(\d\d?) ?[-./月] ?(\d{1,4})日?")
_UNTIL = r" ?[–—~] ?| - | (?:to|through|thru|until|bis|au|al?|à|até|tot|t/m) |-"
_SHEETS_FIRST_DAY = date(1899, 12, 30)
_LEAP_YEAR = 2000
_CENTURY = 2000  # of a year with two digits


def read_dates(cells: Iterable[str]) -> list[date | ValueError | None]:
    """Each cell's date, or what is wrong with it, or None where it is empty.

    Whether 03/04/2027 has its day or its month first is settled by the column's other cells.
    """
    cells = list(cells)
    readings = {cell: possible_dates(cell) for cell in set(cells) if cell}
    shown = {order for own in readings.values() if len(own) == 1 for order in own} - {""}

    def settled(cell: str) -> date | ValueError:
        own = readings[cell]
        if not own:
            return ValueError(f"'{cell[:40]}' is no date; write it like 2027-03-01")
        if len(set(own.values())) == 1:
            return next(iter(own.values()))
        if len(shown) == 1:
            return own[min(shown)]
        one, other = own.values()
        return ValueError(f"'{cell}' may be {one} or {other}; write it as one of these")

    return [settled(cell) if cell else None for cell in cells]


def dates_in(cell: str) -> list[str]:
    """The dates that a cell lists, as it writes them; none if it holds anything else."""
    if not re.search(r"\d.*\d.*\d", cell[:40]):
        return []
    parts = [cell] if possible_dates(cell) else re.split(r" ?[,;|] ?| (?=\d)", cell)
    return parts if all(map(possible_dates, parts)) else []


def possible_dates(cell: str) -> dict[str, date]:
    """What a cell may mean: with the "day" or the "month" first, or under "" beyond doubt."""
    text = _TIME.sub("", plain(cell[:60]))
    # A weekday may stand before the date.
    if (word := re.match(r"([^\W\d]+)[.,]* ?(?=\d\d?[-./]|\d{4})", text)) and languages_with(
        word[1]
    ):
        text = text[word.end() :]
    orders: dict[str, tuple[int, int, int]] = {}
    if found := re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", text):
        orders[""] = int(found[1]), int(found[2]), int(found[3])
    elif re.fullmatch(r"4[3-9]\d{3}|5[0-4]\d{3}", text):  # a spreadsheet's count, 2017 to 2050
        return {"": _SHEETS_FIRST_DAY + timedelta(int(text))}
    elif found := _NUMERIC.fullmatch(text):
        a, b, c = int(found[1]), int(found[3]), int(found[4])
        year = c if len(found[4]) == 4 else _CENTURY + c
        if len(found[1]) == 4:
            orders[""] = a, b, c
        elif len(found[4]) in (2, 4):
            orders = (
                {"": (year, b, a)}
                if found[2] == "."
                else {"day": (year, b, a), "month": (year, a, b)}
            )
    elif (month := _month_in(text)) and len(numbers := re.findall(r"\d+", text)) == 2:
        day, year_text = sorted(numbers, key=lambda number: len(number) == 4)
        if len(year_text) in (2, 4):
            orders[""] = int(year_text) + (_CENTURY if len(year_text) == 2 else 0), month, int(day)
    return {order: date(*parts) for order, parts in orders.items() if _exists(*parts)}


def season_in(text: str) -> Season | None:
    """The season that a text is, such as "April - November" or "15.4.-15.11.", or None."""
    text = plain(text[:80])
    for cut in re.finditer(_UNTIL, text):
        if season := season_between(text[: cut.start()], text[cut.end() :]):
            return season
    return None


def season_between(first: str, last: str) -> Season | None:
    """The season between two days of the year, or two whole months; None if that is unclear."""
    starts, ends = _days_of_year(first, last=False), _days_of_year(last, last=True)
    seasons = {
        (starts.get(order) or starts.get(""), ends.get(order) or ends.get(""))
        for order in ("day", "month")
    }
    whole = [(start, end) for start, end in seasons if start and end]
    return whole[0] if len(whole) == 1 else None


def whole_months(season: Season) -> tuple[int, ...]:
    """A season's months, from 1; none unless it begins and ends with a month."""
    (first, first_day), (last, last_day) = season
    if first_day > 1 or last_day < monthrange(_LEAP_YEAR + 1, last)[1]:
        return ()
    return tuple(sorted((first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)))


def _days_of_year(cell: str, *, last: bool) -> dict[str, MonthDay]:
    """As `possible_dates`, without the year. A bare month stands for its first or `last` day."""
    if dated := possible_dates(cell):
        return {order: (day.month, day.day) for order, day in dated.items()}
    text = plain(cell)
    numbers = [int(number) for number in re.findall(r"\d{1,4}", text)]
    month = _month_in(text)
    if text.isdecimal() and numbers[0] <= 12:
        month, numbers = numbers[0], []
    orders = {}
    if month and len(numbers) < 2:
        usual = monthrange(_LEAP_YEAR, month)[1] if last else 1
        orders[""] = month, numbers[0] if numbers else usual
    elif found := re.fullmatch(r"(\d\d?)([-./])(\d\d?)[.]?", text):
        a, b = int(found[1]), int(found[3])
        orders = {"": (b, a)} if found[2] == "." else {"day": (b, a), "month": (a, b)}
    return {order: day for order, day in orders.items() if _exists(_LEAP_YEAR, *day)}


def _exists(year: int, month: int, day: int) -> bool:
    return 1900 < year < 2200 and 1 <= month <= 12 and 1 <= day <= monthrange(year, month)[1]


def _month_in(text: str) -> int:
    """The month, from 1, that a short text names; 0 if it names none, or several."""
    words = re.findall(r"[^\W\d_]{3,}", text)
    months = [word for word in words if word in _months()]
    if len(months) > 1:  # The Spanish "mar" is a Tuesday too.
        months = [word for word in months if not languages_with(word)]
    if len(months) != 1 or not all(word in months or languages_with(word) for word in words):
        return 0
    return _months()[months[0]]


@cache
def _months() -> dict[str, int]:
    """The months' names and abbreviations. Where languages clash, the earlier one holds."""
    names = {"sept": 9}
    for language in reversed(languages()):
        if language.has_vocabulary:
            forms = Locale.parse(language.code).months
            for use in ("format", "stand-alone"):
                for width in ("abbreviated", "wide"):
                    names |= {plain(name).strip("."): n for n, name in forms[use][width].items()}
    return names

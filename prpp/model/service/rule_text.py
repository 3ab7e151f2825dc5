"""Reading a rule that is typed in English, as in a service file."""

import re
from dataclasses import replace
from datetime import date

from prpp.model.errors import InputError
from prpp.model.limits import MAX_WEEKS
from prpp.model.service.holidays import parse_date
from prpp.model.service.rule import (
    DAILY,
    EVEN_MONTHS,
    MONTHS,
    ODD_MONTHS,
    ORDINALS,
    MonthDay,
    Rule,
    weekday_named,
)

EXAMPLES = (
    "'week', 'twice a week', '2 weeks', 'month', 'Mon+Thu or Tue+Fri' or '1st and 3rd Tuesday'"
)

# Other wordings, and the plain words that replace them, in this order.
_SYNONYMS = {
    r"\bdaily\b|\b(working|week) ?day\b": "day",
    r"\bfortnight(ly)?\b|\b(other|second|2nd|alternate) weeks?\b": "2 weeks",
    r"\b(third|3rd) week\b": "3 weeks",
    r"\b(fourth|4th) week\b": "4 weeks",
    r"\bweekly\b": "week",
    r"\bmonthly\b": "month",
    r"\bonce\b": "1 times",
    r"\btwice\b": "2 times",
    r"(?<=\d) ?[x×](?= |/|$)": " times",
    r" of (the|each|every) month$": "",
    r"\bweek a\b": "week 1",
    r"\bweek b\b": "week 2",
    **{
        rf"\b{word}\b": str(n)
        for n, word in enumerate(["one", "two", "three", "four", "five", "six"], 1)
    },
    **{
        rf"\b{word}\b": short
        for word, short in zip(
            ["first", "second", "third", "fourth", "last", "fifth"], ORDINALS, strict=True
        )
    },
}
_INTERVAL = re.compile(
    r"(?:(?P<visits>\d{1,3}) times ?)?(?:(?:a|per|every|each|in) |/ ?)?"
    r"(?:(?P<count>\d{1,3})[ -])?(?P<unit>day|week|month)s?(?: on (?P<days>.+))?"
)


def parse_rule(text: str) -> Rule:
    """The rule that some words state. Every word must be understood.

    >>> print(parse_rule("every other week from April 15 to Nov 15"))
    every 2 weeks from Apr 15 to Nov 15
    """
    words = " ".join(str(text).lower().split())
    words, begins = _split_first_date(words)
    words, season = _split_season(words)
    for pattern, plain in _SYNONYMS.items():
        words = re.sub(pattern, plain, words)
    words, months = _split_months(words)
    try:
        rule = _interval(words) or _on_days(words.removeprefix("every "), 1)
    except InputError as error:
        raise InputError(f"The rule '{text}' is impossible. {error}") from None
    if rule is None:
        raise InputError(f"The rule '{text}' is not understood. Write it like {EXAMPLES}.")
    return replace(rule, months=months, season=season, begins=begins)


def _split_first_date(words: str) -> tuple[str, date | None]:
    rest, _, last = words.rpartition(" starting ")
    return (rest, parse_date(last)) if rest else (words, None)


def _split_season(words: str) -> tuple[str, tuple[MonthDay, MonthDay] | None]:
    found = re.fullmatch(r"(.+) from ([a-z]{3,9}) (\d\d?) to ([a-z]{3,9}) (\d\d?)", words)
    if not found or not {found[2][:3].title(), found[4][:3].title()} <= set(MONTHS):
        return words, None
    first, last = ((MONTHS.index(found[n][:3].title()) + 1, int(found[n + 1])) for n in (2, 4))
    return found[1], (first, last)


def _split_months(words: str) -> tuple[str, tuple[int, ...]]:
    if found := re.fullmatch(r"(.+) (?:in|of) (odd|even) months", words):
        return found[1], ODD_MONTHS if found[2] == "odd" else EVEN_MONTHS
    rest, _, listed = words.rpartition(" in ")
    names = [name.title() for name in listed.split(", ")]
    if rest and set(names) <= set(MONTHS):
        return rest, tuple(MONTHS.index(name) + 1 for name in names)
    return words, ()


def _interval(words: str) -> Rule | None:
    """A rule such as "twice a week" or "every 2 weeks on Monday"."""
    if not (found := _INTERVAL.fullmatch(words)):
        return None
    visits, count = int(found["visits"] or 1), int(found["count"] or 1)
    if found["unit"] == "day" and (visits, count) == (1, 1) and not found["days"]:
        return DAILY
    monthly = found["unit"] == "month"
    if (found["unit"] == "day" and count % 7) or (monthly and count != 1):
        return None
    weeks = {"day": count // 7, "week": count, "month": MAX_WEEKS}[found["unit"]]
    plain = Rule(visits, weeks, monthly=monthly)
    if not found["days"]:
        return plain
    rule = _on_days(found["days"], weeks)
    if rule is None or (found["visits"] and rule.visits != visits):
        return None
    return replace(rule, monthly=True) if monthly else rule


def _on_days(words: str, weeks: int) -> Rule | None:
    """A rule that names its days. A weekday without a week may lie in any of `weeks`."""
    sets: list[tuple[int, ...]] = []
    kinds = set()
    for choice in words.split(" or "):
        if not (days := _days(choice)):
            return None
        kinds |= {kind for kind, _ in days}
        shifts = range(weeks) if "any week" in kinds else [0]
        sets += [tuple(day + 7 * shift for _, day in days) for shift in shifts]
    if len(kinds) > 1:
        return None
    if kinds == {"of the month"}:
        return Rule(len(set(sets[0])), MAX_WEEKS, tuple(sets), monthly=True)
    if kinds == {"of a week"} and weeks == 1:
        weeks = max(2, max(map(max, sets)) // 7 + 1)
    return Rule(len(set(sets[0])), weeks, tuple(sets))


def _days(words: str) -> list[tuple[str, int]]:
    """Each day that the words name, with the way in which they name its week."""
    days: list[tuple[str, int]] = []
    ordinals: list[int] = []
    for word, week in re.findall(r"([^\s,+&/]+)(?: (?:of |in )?week ([1-9])\b)?", words):
        weekday = weekday_named(word)
        if word in ORDINALS and not week:
            ordinals.append(ORDINALS.index(word))
        elif weekday is not None and ordinals and not week:
            days += [("of the month", 7 * ordinal + weekday) for ordinal in ordinals]
            ordinals = []
        elif weekday is not None and week:
            days.append(("of a week", 7 * (int(week) - 1) + weekday))
        elif weekday is not None:
            days.append(("any week", weekday))
        elif word not in ("and", "the") or week:
            return []
    return [] if ordinals else days

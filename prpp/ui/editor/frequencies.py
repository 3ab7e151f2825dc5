"""How often streets are served, as the editor shows and offers it.

A street's *key* is its number of visits in the period, or the words of a rule that says more than
a number does, or one of the two words below.
"""

import numpy as np

from prpp.model.arrays import Objects
from prpp.model.record import Record
from prpp.model.service.calendar import Calendar
from prpp.model.service.rule import Rule
from prpp.model.service.settings import Settings
from prpp.model.service.work import stream_rule
from prpp.model.town.marks import Marks
from prpp.ui.editor.columns import tabled
from prpp.ui.state.painting import rule_of
from prpp.web import palette

Key = int | str
BY_KERB, BY_STREAM = "Each kerb has its days", "Differs by stream"


def period_words(calendar: Calendar) -> str:
    """What follows "twice": 'a week', or 'in 2 weeks'."""
    return "a week" if calendar.weeks == 1 else f"in {calendar.weeks} weeks"


def frequencies(marks: Marks, settings: Settings, stream: str) -> Record:
    """The columns of keys and of each stream's words, each key's look, and what can be chosen."""
    calendar = settings.calendar
    chosen = [own for own in settings.streams if stream in ("", own.name)]
    shown = [own for own in chosen if not own.containers_only] or chosen[:1]
    rules = [stream_rule(settings, own) for own in shown]
    keys = [_keys(marks.of_stream(own.name), calendar) for own in shown]
    if shown[0].containers_only:
        keys[0][:] = 0
    offered, fixed = _offered(settings), ""
    if all(rules):  # Streets are then only marked or not, unless they name their days.
        offered, fixed = (
            [_weekly(calendar)],
            _capital(str(rules[0])) if len(shown) == 1 else "Collected",
        )
    for rule, own in zip(rules, keys, strict=True):
        if rule and (fixed or stream):
            own[[isinstance(key, int) and key > 0 for key in own]] = _weekly(calendar)
    column = keys[0].copy()
    for own in keys[1:]:
        column[own != keys[0]] = BY_STREAM

    def by_stream(own_keys: tuple[Key, ...]) -> list[str]:
        words = (
            _label(key, calendar) if not (rule and key) else str(rule)
            for key, rule in zip(own_keys, rules, strict=True)
        )
        return [f"{own.name}: {text}" for own, text in zip(shown, words, strict=True)]

    known = sorted({0, *offered, *column.tolist()}, key=lambda key: (isinstance(key, str), key))
    unusual = [key for key in known if isinstance(key, str) or _a_week(key, calendar) is None]
    looks = [_look(key, calendar, unusual) for key in known]
    for look in looks:
        if fixed and look["key"] in offered:
            look["label"] = look["short"] = fixed
    columns = {"frequency": tabled(column.tolist())}
    if len(chosen) > 1:
        columns["by_stream"] = tabled(zip(*(own.tolist() for own in keys), strict=True), by_stream)
    return {
        "columns": columns,
        "looks": looks,
        "offered": offered,
        "usual": _weekly(calendar) if _weekly(calendar) in offered else offered[0],
        "fixed": bool(fixed),
        "containersOnly": shown[0].containers_only,
        "rules": [key for key in known if isinstance(key, str) and key not in (BY_KERB, BY_STREAM)],
    }


def _keys(marks: Marks, calendar: Calendar) -> Objects:
    def key_of(rule: Rule) -> Key:
        plain = not (rule.day_sets or rule.monthly or rule.months or calendar.misfit(rule))
        return calendar.visits(rule) if plain else str(rule)

    keys, ruled = marks.frequency.astype(object), np.flatnonzero(marks.rule.astype(bool))
    # Streets share a few rule objects, whose identities are far quicker to hash than their fields.
    rules = marks.rule[ruled].tolist()
    known = {
        identity: key_of(rule)
        for identity, rule in dict(zip(map(id, rules), rules, strict=True)).items()
    }
    keys[ruled] = [known[id(rule)] for rule in rules]
    keys[marks.by_kerb] = BY_KERB
    return keys


def _offered(settings: Settings) -> list[int]:
    calendar = settings.calendar
    if calendar.weekdays:
        rarer = [visits for visits in range(1, calendar.weeks) if calendar.weeks % visits == 0]
        return [*range(calendar.weeks, calendar.days + 1, calendar.weeks), *rarer[::-1]]
    return calendar.divisors if settings.mode == "postman" else list(range(1, calendar.days + 1))


def _weekly(calendar: Calendar) -> int:
    return calendar.weeks if calendar.weekdays else 1


def _a_week(visits: int, calendar: Calendar) -> int | None:
    """The number on a key's button: its visits a week, or in a period that only counts its days."""
    return None if visits % _weekly(calendar) else visits // _weekly(calendar)


def _label(key: Key, calendar: Calendar) -> str:
    if isinstance(key, str):
        return _capital(key)
    if key == 0:
        return "Driven only"
    if key >= calendar.days > 1:
        return "Every day"
    if (number := _a_week(key, calendar)) is None:
        return _capital(str(rule_of(calendar, key)))
    times = {1: "Once", 2: "Twice"}.get(number, f"{number}×")
    return f"{times} {'a week' if calendar.weekdays else period_words(calendar)}"


def _look(key: Key, calendar: Calendar, unusual: list[Key]) -> Record:
    label = _label(key, calendar)
    look = {"key": key, "label": label, "short": label, "number": None}
    if key in unusual:
        colours = [palette.rule_colour(unusual.index(key), dark) for dark in (False, True)]
        return look | {"colours": colours, "width": 2.4, "rank": 100 + unusual.index(key)}
    days = calendar.days // _weekly(calendar)
    number = min(int(key) // _weekly(calendar), days)
    return look | {
        "short": f"{number}×",
        "number": number,
        "colours": [palette.frequency_colour(number, days, dark) for dark in (False, True)],
        "width": palette.frequency_width(number, days),
        "rank": number,
    }


def _capital(words: str) -> str:
    return words[0].upper() + words[1:]

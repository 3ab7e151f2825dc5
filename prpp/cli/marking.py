"""The marks that `prpp plan` is given."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from prpp.api import shortcuts
from prpp.api.marking import LIVED_IN, mark
from prpp.cli.files import with_files
from prpp.cli.options import pairs
from prpp.cli.terminal import say
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import streets_of_class

_RULE_SHAPE = "STREETS=RULE, such as 'Main St=2 weeks'"
_SPAN_SHAPE = "STREETS=SPAN, such as 'Main St=08:00-12:00'"
# The options of the form STREETS=VALUE, each with its keyword of `mark` and its shape.
_MARKS = {
    "every": ("every", _RULE_SHAPE),
    "left_kerb": ("left_kerb", _RULE_SHAPE),
    "right_kerb": ("right_kerb", _RULE_SHAPE),
    "pin": ("pinned", "STREETS=DAYS, such as 'Main St=Mon,Thu'"),
    "bar": ("barred", "STREETS=DAYS, such as 'Market St=Sat'"),
    "one_way": ("direction", "STREETS=forward|backward|both"),
    "avoid": ("avoid", _SPAN_SHAPE),
    "turning": ("turning", "STREETS=turn|reverse-in|walk-out|mapped"),
    "no_turn": ("no_turn", "STREETS=start|end|both|none"),
    "closed_on": ("closed_on", "STREETS=DATE..DATE, such as 'Main St=2027-03-01..2027-03-14'"),
}

Value = TypeVar("Value")


def marked(project: Project, given: Namespace, earlier_days: int) -> Project:
    """Apply, in this order: --frequency, the files, and the marks on single streets."""
    frequencies = pairs("--frequency", given.frequency, "CLASS=N, such as residential=2")
    replacing = not given.keep_marks
    if frequencies and replacing:
        project, replacing = _cleared(project), False
    project = _daily_stays_daily(project, earlier_days)
    for road_class, text in _common_first(project, frequencies):
        project = _by_class(project, road_class, text)
    project = with_files(project, given, replacing=replacing)

    for streets, marks in _common_first(project, _single_marks(given, project.settings.calendar)):
        stream, streets = of_stream(project, streets)
        project = mark(project, streets, stream=stream, **marks)
    return _with_shortcuts(_with_hours(project, given), given)


def _single_marks(given: Namespace, calendar: Calendar) -> Iterator[tuple[str, dict[str, Any]]]:
    """The streets of each option, with the keywords of `mark` that it stands for."""
    for option, (keyword, shape) in _MARKS.items():
        flag = f"--{option.replace('_', '-')}"
        for streets, text in pairs(flag, getattr(given, option), shape):
            is_days = keyword in ("pinned", "barred")
            yield streets, {keyword: _days(flag, text, calendar) if is_days else text}
    yield from ((streets, {"both_kerbs": True}) for streets in given.both_kerbs or ())
    yield from ((streets, {"swap_sides": True}) for streets in given.swap_kerbs or ())
    yield from ((streets, {"access": "open"}) for streets in given.opened or ())
    yield from ((streets, {"access": "closed"}) for streets in given.close or ())


def _with_hours(project: Project, given: Namespace) -> Project:
    """Hours for the very same STREETS add up. Otherwise the later ones win, as with any mark."""
    spans: dict[str, list[str]] = {}
    for streets, text in pairs("--hours", given.posted_hours, _SPAN_SHAPE):
        spans.setdefault(streets, []).append(text)
    for text, own in _common_first(project, spans.items()):
        stream, streets = of_stream(project, text)
        project = mark(project, streets, stream=stream, hours="; ".join(own))
    return project


def _with_shortcuts(project: Project, given: Namespace) -> Project:
    """Apply the options that find their streets on the map by themselves."""
    steps: list[Callable[[Project], tuple[Project, str]]] = []
    if given.avoid_schools:
        steps.append(lambda own: shortcuts.avoid_schools(own, "; ".join(given.avoid_schools)))
    if given.rush_hour:
        steps.append(lambda own: shortcuts.spare_rush_hour(own, "; ".join(given.rush_hour)))
    if given.main_roads_by_kerb:
        steps.append(shortcuts.main_roads_by_kerb)
    for step in steps:
        project, sentence = step(project)
        say(sentence)
    return project


def _common_first(project: Project, marks: Iterable[tuple[str, Value]]) -> list[tuple[str, Value]]:
    """Marks for all streams come before those for one, which they would otherwise replace."""
    return sorted(marks, key=lambda own: of_stream(project, own[0])[0] is not None)


def of_stream(project: Project, text: str) -> tuple[str | None, str]:
    """The stream and the streets of STREAM:STREETS; no stream where the text begins with none."""
    stream, colon, streets = text.partition(":")
    known = colon and any(own.name == stream for own in project.settings.service.streams)
    return (stream, streets.strip()) if known else (None, text)


def _cleared(project: Project) -> Project:
    marks = project.marks
    if count := np.count_nonzero(marks.frequency):
        say(f"The {count:,} frequencies in the source are replaced; --keep-marks adds to them.")
    if marks.streams:
        say(f"The streams lose their own streets too: {', '.join(marks.streams)}.")
    cleared = marks.edit(marks.frequency > 0, frequency=0, pinned=0)
    return replace(project, marks=replace(cleared, streams={}))


def _daily_stays_daily(project: Project, earlier_days: int) -> Project:
    days, marks = project.settings.days, project.marks
    daily = (marks.frequency == earlier_days) & ~marks.rule.astype(bool) & ~marks.by_kerb
    if days >= earlier_days or not daily.any():
        return project
    say(f"The {daily.sum():,} daily streets get {days} visits, not {earlier_days}.")
    return replace(project, marks=marks.edit(daily, frequency=days, pinned=0))


def _by_class(project: Project, key: str, text: str) -> Project:
    stream, road_class = of_stream(project, key)
    road_class = road_class.lower()
    if road_class != LIVED_IN and not streets_of_class(project.network, road_class).any():
        say(f"There is no '{road_class}' street to collect.")
    if not text.isdecimal() or len(text) > 9:
        raise InputError(
            f"--frequency {key}={text}: give a whole number of visits, like 2. For a rule in "
            "words, use --every."
        )
    return mark(project, road_class, stream=stream, frequency=int(text))


def _days(flag: str, text: str, calendar: Calendar) -> list[int]:
    """Days counted from 1, from their numbers or their names."""
    parts = text.replace(",", " ").split()
    if parts and all(part in map(str, range(1, calendar.days + 1)) for part in parts):
        return [int(part) for part in parts]

    from prpp.api.importing import days_named

    if not (days := days_named(text, calendar)):
        raise InputError(
            f"{flag} names the days '{text}'. Use names or numbers of days from "
            f"{calendar.name(0)} (1) to {calendar.name(calendar.days - 1)} ({calendar.days})."
        )
    return days

"""The marks that `prpp plan` is given."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from prpp.api.marking import LIVED_IN, mark
from prpp.cli.files import with_files
from prpp.cli.options import pairs
from prpp.cli.terminal import say
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import streets_of_class

_RULE_SHAPE = "STREETS=RULE, such as 'Main St=2 weeks'"


def marked(project: Project, given: Namespace, earlier_days: int) -> Project:
    """Apply, in this order: --frequency, --schedule, --points, and the marks on single streets."""
    frequencies = pairs("--frequency", given.frequency, "CLASS=N, such as residential=2")
    replacing = not given.keep_marks
    if frequencies and replacing:
        project, replacing = _cleared(project), False
    project = _daily_stays_daily(project, earlier_days)
    for road_class, text in frequencies:
        project = _by_class(project, road_class, text)
    project = with_files(project, given, replacing=replacing)

    calendar = project.settings.calendar
    for option in ("every", "left_kerb", "right_kerb"):
        flag = f"--{option.replace('_', '-')}"
        for streets, text in pairs(flag, getattr(given, option), _RULE_SHAPE):
            project = _mark(project, streets, **{option: text})
    for streets, text in pairs("--pin", given.pin, "STREETS=DAYS, such as 'Main St=Mon,Thu'"):
        project = _mark(project, streets, pinned=_days("--pin", text, calendar))
    for streets, text in pairs("--bar", given.bar, "STREETS=DAYS, such as 'Market St=Sat'"):
        project = _mark(project, streets, barred=_days("--bar", text, calendar))
    for streets, text in pairs("--one-way", given.one_way, "STREETS=forward|backward|both"):
        project = mark(project, streets, direction=text)
    for streets in given.both_kerbs or ():
        project = _mark(project, streets, both_kerbs=True)
    project = mark(project, given.opened or (), access="open")
    return mark(project, given.close or (), access="closed")


def of_stream(project: Project, text: str) -> tuple[str | None, str]:
    """The stream and the streets of STREAM:STREETS; no stream where the text begins with none."""
    stream, colon, streets = text.partition(":")
    known = colon and any(own.name == stream for own in project.settings.service.streams)
    return (stream, streets.strip()) if known else (None, text)


def _mark(project: Project, text: str, **marks: Any) -> Project:
    stream, streets = of_stream(project, text)
    return mark(project, streets, stream=stream, **marks)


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

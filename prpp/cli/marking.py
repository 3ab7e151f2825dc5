"""The marks that `prpp plan` is given."""

from argparse import Namespace
from dataclasses import replace

import numpy as np

from prpp.api import mark
from prpp.cli.options import column_choices, pairs
from prpp.cli.terminal import say
from prpp.model.calendar import Calendar, days_of
from prpp.model.errors import InputError
from prpp.model.marks import streets_of_class
from prpp.model.project import Project


def marked(project: Project, given: Namespace, earlier_days: int) -> Project:
    """Apply, in this order: --frequency, --schedule, --points, and the marks on single streets."""
    frequencies = pairs("--frequency", given.frequency, "CLASS=N, such as residential=2")
    replacing = not given.keep_marks
    if frequencies and replacing:
        project, replacing = _cleared(project), False
    project = _daily_stays_daily(project, earlier_days)
    for road_class, text in frequencies:
        project = _by_class(project, road_class, text)
    if given.schedule is not None:
        project = _with_schedule(project, given, replacing)
    if given.points is not None:
        project = _with_points(project, given)

    week = project.settings.calendar
    for streets, text in pairs("--pin", given.pin, "STREETS=DAYS, such as 'Main St=Mon,Thu'"):
        project = mark(project, streets, pinned=_days("--pin", text, week))
    for streets, text in pairs("--bar", given.bar, "STREETS=DAYS, such as 'Market St=Sat'"):
        project = mark(project, streets, barred=_days("--bar", text, week))
    for streets, text in pairs("--one-way", given.one_way, "STREETS=forward|backward|both"):
        project = mark(project, streets, direction=text)
    project = mark(project, given.both_kerbs or (), both_kerbs=True)
    project = mark(project, given.opened or (), access="open")
    return mark(project, given.close or (), access="closed")


def _cleared(project: Project) -> Project:
    marks = project.marks
    if count := np.count_nonzero(marks.frequency):
        say(f"The {count:,} frequencies in the source are replaced; --keep-marks adds to them.")
    return replace(project, marks=marks.edit(marks.frequency > 0, frequency=0, pinned=0))


def _daily_stays_daily(project: Project, earlier_days: int) -> Project:
    days, daily = project.settings.days, project.marks.frequency == earlier_days
    if days >= earlier_days or not daily.any():
        return project
    say(f"The {daily.sum():,} daily streets get {days} visits, not {earlier_days}.")
    return replace(project, marks=project.marks.edit(daily, frequency=days, pinned=0))


def _by_class(project: Project, road_class: str, text: str) -> Project:
    if not streets_of_class(project.network, road_class).any():
        say(f"There is no '{road_class}' street to collect.")
    if not text.isdecimal() or len(text) > 9:
        raise InputError(f"--frequency {road_class}={text}: give a whole number of visits, like 2.")
    return mark(project, road_class.lower(), frequency=int(text))


def _with_schedule(project: Project, given: Namespace, replacing: bool) -> Project:
    from prpp.sources.schedules.schedule import read_labels, read_schedule
    from prpp.sources.tables.inputs import open_input

    network = project.network
    labels = {} if given.labels is None else read_labels(given.labels, encoding=given.encoding)
    preview = read_schedule(
        open_input(
            given.schedule, network, part=given.sheet, encoding=given.encoding, crs=given.crs
        ),
        network,
        project.settings.calendar,
        columns=column_choices("--column", given.column),
        where=dict(pairs("--where", given.where, "COLUMN=VALUE")),
        labels=labels | dict(pairs("--label", given.label, "LABEL=DAYS, or all=2")),
        pin=not given.no_pin,
    )
    if replacing and not preview.keep_marked and any(row.service for row in preview.rows):
        project = _cleared(project)
    marks = preview.apply(project.marks, accept=given.accept or (), skip_bad=given.skip_bad_rows)
    say(*preview.summary(most=50))
    return replace(project, marks=marks)


def _with_points(project: Project, given: Namespace) -> Project:
    from prpp.sources.points.reader import read_points
    from prpp.sources.tables.inputs import open_input

    preview = read_points(
        open_input(given.points, encoding=given.encoding, crs=given.crs),
        project.network,
        columns=column_choices("--point-column", given.point_column),
        crs=given.crs,
        among=project.marks.frequency > 0 if project.marks.frequency.any() else None,
    )
    marks = preview.apply(project.marks, skip_bad=given.skip_bad_rows)
    say(*preview.summary())
    return replace(project, marks=marks)


def _days(flag: str, text: str, week: Calendar) -> list[int]:
    """Days counted from 1, from their numbers or their names."""
    from prpp.sources.schedules.rows import parse_service
    from prpp.sources.schedules.weekdays import DayReader

    parts = text.replace(",", " ").split()
    if parts and all(part in map(str, range(1, week.days + 1)) for part in parts):
        return [int(part) for part in parts]
    try:
        service = parse_service(text, week, DayReader([text]))
    except ValueError:
        service = None
    if service is None or not service.days or service.outside:
        raise InputError(
            f"{flag} names the days '{text}'. Use names or numbers of days from "
            f"{week.name(0)} (1) to {week.name(week.days - 1)} ({week.days})."
        )
    return [day + 1 for day in days_of(service.days)]

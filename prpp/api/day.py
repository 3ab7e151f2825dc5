"""Planning one date, with the standing plan left as it is."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from os import PathLike

import numpy as np

from prpp.api.downloads import read_done
from prpp.api.marking import find_all
from prpp.api.naming import day_named
from prpp.api.planning import Control, limits
from prpp.api.rounds import plan_of
from prpp.api.saving import as_project, require_valid
from prpp.api.searching import compile_solver, watched
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.closures import closed_on, worked_between
from prpp.model.results.money import cost, in_currency
from prpp.model.results.today import homes_of, households_unserved
from prpp.model.service.calendar import Calendar
from prpp.model.service.hours import DAY_MINUTES
from prpp.model.service.settings import Settings
from prpp.model.wording import remedy
from prpp.model.words import UNNAMED, count
from prpp.planning.one_date import Disruption, plan_date
from prpp.planning.routes import with_routes
from prpp.processes import Line, Status

USUAL_SECONDS = 4.0
_YEARS = range(1900, 3000)
_LONGEST_PAUSE = timedelta(weeks=6)  # between two dates with work


def plan_day(
    work: Plan | Project,
    *,
    date: date | str | None = None,
    day: int | str | None = None,
    without: str | Iterable[str] = (),
    close: str | Iterable[str] = (),
    overtime: float = 0.0,
    from_time: str | None = None,
    done: AnyPath | Iterable[AnyPath] = (),
    start_time: str | None = None,
    after: Plan | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Plan:
    """Plan one `date`, or one `day` of the period, and leave the standing plan as it is.

    The trucks named in `without` stay at home, the streets in `close` are shut, and each route may
    pass its shift by `overtime` minutes. The other crews keep their own streets and share the rest.
    What was done before `from_time` (HH:MM) stays done, and the cabs' files in `done` stand in for
    that time. `start_time` says when the trucks left, if the plan does not. With the plan of an
    earlier date as `after`, what that left over is added, by default on the next working day.
    """
    project = as_project(work)
    standing, change = disruption(
        project,
        when=date,
        day=day,
        without=[without] if isinstance(without, str) else list(without),
        closed=find_all(project.network, close) if close else [],
        overtime=overtime,
        from_time=from_time,
        done=[done] if isinstance(done, str | PathLike) else list(done),
        start_time=start_time,
        after=after,
    )
    return planned(standing, change, limits(seconds, iterations, seed, workers))


def planned(standing: Plan, change: Disruption, control: Control) -> DatedPlan:
    """The plan of one date. Without a limit of its own, the search takes a few seconds."""
    if control.seconds is None and control.iterations is None:
        control = replace(control, seconds=USUAL_SECONDS)
    return plan_date(standing, change, control)


def day_watched(standing: Plan, change: Disruption, line: Line) -> DatedPlan:
    """The same as a task for a worker that somebody watches."""
    words = "Planning the date…"
    compile_solver("truck", line)
    line.report(Status(words, 0.0))
    return plan_date(standing, change, watched(USUAL_SECONDS, 0, line, lambda: words))


def disruption(
    project: Project,
    *,
    when: date | str | None = None,
    day: int | str | None = None,
    without: Iterable[str] = (),
    closed: Iterable[int] = (),
    overtime: float = 0.0,
    from_time: str | None = None,
    done: Iterable[AnyPath] = (),
    start_time: str | None = None,
    after: Plan | None = None,
) -> tuple[Plan, Disruption]:
    """The standing plan and what is different on one date, once both are known to be sound."""
    plan = plan_of(project)
    if plan.settings.mode != "truck" or isinstance(plan, DatedPlan):
        raise InputError("One date is planned from the standing plan of trucks. Give such a plan.")
    require_valid(plan)
    Settings(overtime_minutes=overtime)  # This refuses a value out of range.
    if after is not None and not (
        isinstance(after, DatedPlan) and len(after.work) == len(plan.work)
    ):
        raise InputError("Work can be added only from the plan of another date of the same plan.")
    calendar = plan.settings.calendar
    number = None if day is None else day_named(calendar, str(day))
    if isinstance(after, DatedPlan) and when is None and number is None:
        when, number = next_working_day(plan, after)
    actual = None if when is None else _date(when)
    number, usual = _day_of(calendar, actual, number)

    reports = [read_done(path, plan) for path in done]
    for report in reports:
        if report.route.day != number:
            raise InputError(
                f"A cab's file is of {plan.round_name(report.route)}, and this is "
                f"{calendar.name(number - 1)}. Give the files of this date."
            )
    if start_time is not None:
        timed = with_routes(
            plan.changed(settings=plan.settings.changed(start_time=start_time)), plan.routes
        )
        routes = dict(zip(plan.routes, timed.routes, strict=True))
        plan, reports = timed, [own._replace(route=routes[own.route]) for own in reports]
    now = max((report.minutes for report in reports), default=None)
    if from_time is not None:
        now = _minutes(from_time)
    return plan, Disruption(
        day=number,
        when=actual,
        usual=usual,
        without=tuple(plan.truck_named(name) for name in without),
        closed=(*closed, *(closed_on(project.marks, actual) if actual else ())),
        overtime_minutes=float(overtime),
        now=None if now is None else _on_the_days_clock(plan, number, now),
        done=tuple(reports),
        added=after.left_over if isinstance(after, DatedPlan) else (),
    )


def next_working_day(standing: Plan, dated: DatedPlan) -> tuple[date | None, int]:
    """The date, if there is one, and the day from 1 on which trucks next go out."""
    days = sorted({route.day for route in standing.routes})
    if dated.when is not None:
        first, last = dated.when + timedelta(days=1), dated.when + _LONGEST_PAUSE
        for when, day, _ in worked_between(standing.settings.calendar, first, last):
            if day in days:
                return when, day
    return None, next((day for day in days if day > dated.day), days[0])


def outcome(dated: DatedPlan) -> list[str]:
    """What a date costs and what it leaves out, in two sentences."""
    currency, running = dated.settings.currency, sum(cost(dated)._replace(trucks=0.0))
    hours = sum(route.hours for route in dated.routes)
    blocks = count(len({street for street, _ in dated.unserved}), "block")
    homes = round(households_unserved(dated))
    left = f"Left over: {blocks} with {count(homes, 'home') if homes else 'no known home'}."
    return [
        f"{dated.name}: {count(len(dated.routes), 'route')} and {hours:,.1f} hours. Running the "
        f"day costs {in_currency(running, currency)}, and usually "
        f"{in_currency(dated.usual_cost, currency)}.",
        left if dated.unserved else "All its work is done.",
    ]


def left_over(dated: DatedPlan) -> list[tuple[str, int, int, str]]:
    """What is left over, by street and reason: its name, its blocks, their homes and the reason."""
    blocks: dict[tuple[str, str], list[int]] = {}
    for street, reason in dated.unserved:
        blocks.setdefault((dated.network.names[street] or UNNAMED, reason), []).append(street)
    jobs = np.isin(np.arange(len(dated.work)), [job for job, _ in dated.left_over])
    rows = []
    for (name, reason), streets in sorted(blocks.items()):
        homes = homes_of(dated, jobs & np.isin(dated.work.street, streets), dated.work.households)
        rows.append((name, len(streets), round(homes), reason))
    return rows


def with_closures(
    project: Project, streets: list[int], dates: list[tuple[tuple[date, date], ...]]
) -> Project:
    """The project with other dated closures for some streets. Its standing plan stays current."""
    plan = project.plan and project.plan.changed(
        marks=project.plan.marks.edit(streets, closures=dates)
    )
    return replace(project, marks=project.marks.edit(streets, closures=dates), plan=plan)


def _date(when: date | str) -> date:
    try:
        found = date.fromisoformat(
            str(when).strip()[:10] if isinstance(when, date) else when.strip()
        )
    except ValueError:
        found = date.min
    if found.year not in _YEARS:
        raise InputError(f"'{when}' is not a date from 1900 to 2999. Write it like 2027-03-01.")
    return found


def _day_of(calendar: Calendar, when: date | None, day: int | None) -> tuple[int, date | None]:
    """The day of the period whose work a date has, and the date on which that work is usual."""
    if when is None:
        if day is None:
            raise InputError(remedy(app="Choose a date.", command="Give --date DATE or --day N."))
        return day, None
    if day is None and calendar.start is None and calendar.weeks > 1:
        how = remedy(
            app="Set the start date in step 2", command="Give --day too, or set --start-date"
        )
        raise InputError(f"The plan has no start date, so the week of {when} is not known. {how}.")
    worked = {own: usual for _, own, usual in worked_between(calendar, when, when)}
    if day is not None:
        return day, worked.get(day)
    if calendar.start is not None and when < calendar.start:
        raise InputError(f"The plan begins on {calendar.start}. Choose a date from then on.")
    if not worked:
        why = "a holiday" if when in calendar.holiday_on else "a day without work"
        raise InputError(f"{when:%A} {when} is {why}. Choose a date on which trucks go out.")
    if len(worked) > 1:
        days = " and ".join(f"{calendar.name(own - 1)} (day {own})" for own in worked)
        how = remedy(app="Choose the rounds of one", command="Add --day for one")
        raise InputError(f"After holidays, {when} has the work of {days}. {how} of them.")
    return next(iter(worked.items()))


def _minutes(text: str) -> int:
    if found := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", str(text).strip()):
        return 60 * int(found[1]) + int(found[2])
    raise InputError(f"'{text}' is not a time of day. Write it like 10:30.")


def _on_the_days_clock(plan: Plan, day: int, minutes: float) -> float:
    """A time of day on the clock of a day's routes, which may run on past midnight."""
    clocks = [plan.clock(route) for route in plan.routes if route.day == day]
    if any(clock is None for clock in clocks):
        how = remedy(app="Say when the trucks left", command="Say when they left, with --start")
        raise InputError(f"The plan has no start time, so it cannot tell where trucks are. {how}.")
    times = [float(time) for clock in clocks if clock is not None for time in clock[[0, -1]]]
    is_night = bool(times) and minutes < min(times) and minutes + DAY_MINUTES <= max(times)
    return minutes + DAY_MINUTES if is_night else minutes

"""Planning one date: without a truck, with closed streets, and from a time of day.

Each route is cut where its truck is, and mended by itself. The work that then has no route is
shared among the crews, who keep their own streets. What does not fit is listed.
"""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np

from prpp.check import require_valid
from prpp.model.arrays import Bools, Ints
from prpp.model.messages import notes
from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.done import Done
from prpp.model.plans.plan import Plan, Route, Truck, Unserved
from prpp.model.results.figures import overruns
from prpp.model.results.money import cost
from prpp.model.service.dates import is_due
from prpp.model.service.hours import time_of_day
from prpp.model.town.marks import CLOSED
from prpp.planning.carrying_on import same_sheet, slot
from prpp.planning.one_date.progress import cut, stopped
from prpp.planning.one_date.relief import relieved
from prpp.planning.one_date.workday import Workday, passes_made
from prpp.planning.pipeline import guessed_depot
from prpp.planning.routes import Today
from prpp.planning.shortfalls import shortfalls_of_routes
from prpp.planning.survey import survey
from prpp.solver.control import Control


@dataclass(frozen=True, kw_only=True)
class Disruption:
    """What is different on one date."""

    day: int  # of the period, from 1
    when: date | None = None
    usual: date | None = None  # the date of that day's work but for holidays
    without: tuple[Truck, ...] = ()
    closed: tuple[int, ...] = ()  # streets
    overtime_minutes: float = 0.0
    now: float | None = None  # minutes after midnight; what lies before it is done
    done: tuple[Done, ...] = ()  # from the cabs; for their routes it stands in for `now`
    added: tuple[tuple[int, int], ...] = ()  # as `DatedPlan.left_over`, from an earlier date


def plan_date(plan: Plan, change: Disruption, control: Control) -> DatedPlan:
    """The checked plan of one date. The standing plan must be a valid one in truck mode."""
    blocked = [street for done in change.done for street in done.blocked]
    closed = np.array([*change.closed, *blocked], np.int64)
    marks = plan.marks.edit(closed, access=CLOSED)
    found = survey(
        plan.network, marks, plan.settings, guessed_depot(plan), apart=plan.emptied_apart
    )
    usual = [route for route in plan.routes if route.day == change.day]
    today = Today(_days_waited(plan, change), change.now)
    workday = Workday(plan, found, today, change.overtime_minutes, change.without)

    reported = {done.route: done for done in change.done}
    routes = []
    for route in usual:
        is_out = route.truck not in change.without
        begun = cut(workday, route, reported.get(route), goes_on=is_out)
        if kept := workday.mended(begun) if is_out else stopped(begun):
            routes.append(kept)
    spare = [
        t for t in plan.trucks if t not in change.without and t not in {r.truck for r in usual}
    ]
    routes = relieved(workday, change.day, workday.trimmed(routes), spare, control)
    dated = _dated(workday, change, routes, blocked)
    require_valid(dated)
    return dated


def _days_waited(plan: Plan, change: Disruption) -> Ints:
    """Per job, the days of waste that wait on the date; 0 if the job is not due."""
    calendar, waited = plan.settings.calendar, np.zeros(len(plan.work), np.int64)
    days: dict[tuple[int, object], int] = {}
    for job in np.flatnonzero(plan.job_days >> change.day - 1 & 1).tolist():
        mask, rule = int(plan.job_days[job]), plan.work.rule[job]
        if (mask, rule) not in days:
            # A rule with a season, or one that follows the month, is not due in every period.
            due = change.usual is None or is_due(calendar, mask, rule, change.usual)
            days[mask, rule] = calendar.gaps(mask)[change.day - 1] if due else 0
        waited[job] = days[mask, rule]
    for job, since in change.added:
        waited[job] = since + max(waited[job], 1)
    return waited


def _dated(
    workday: Workday, change: Disruption, routes: list[Route], blocked: list[int]
) -> DatedPlan:
    """The routes as a plan, with what they leave out and with their notes."""
    standing, timed = workday.standing, workday.timed(routes)
    missed = (workday.waited > 0) & (passes_made(timed) < timed.work.passes)
    usual = {slot(route): route for route in standing.routes if route.day == change.day}
    day_name = standing.settings.calendar.name(change.day - 1)
    values: dict[str, Any] = {field.name: getattr(timed, field.name) for field in fields(Plan)} | {
        "name": f"{standing.name}, {change.when or day_name} only",
        "settings": replace(standing.settings, overtime_minutes=change.overtime_minutes),
        "unserved": _unserved(workday, missed, blocked),
        "reprint": tuple(
            timed.round_name(route)
            for route in timed.routes
            if not route.done.all()
            and not same_sheet(standing, usual.get(slot(route)), timed, route)
        ),
    }
    plan = DatedPlan(
        **values,
        day=change.day,
        when=change.when,
        left_over=tuple((job, int(workday.waited[job])) for job in np.flatnonzero(missed).tolist()),
        usual_cost=sum(cost(standing, usual.values())._replace(trucks=0.0)),
    )
    waived = shortfalls_of_routes(plan)
    said = list(waived.values())
    for route in plan.routes:
        if route.truck in change.without and len(route.arcs) < len(usual[slot(route)].arcs):
            stops = time_of_day((route.leaves or 0.0) + 60 * route.hours)
            said.append(notes.STOPPED(truck=route.truck.name, time=stops, kg=route.load_kg[-1]))
    if late := overruns(plan):
        rounds = [plan.round_name(route) for route in late]
        said.append(notes.OVERTIME(rounds=rounds, minutes=sum(late.values())))
    kept = sum(not route.done.all() for route in plan.routes) - len(plan.reprint)
    said.append(notes.REPRINT(rounds=list(plan.reprint), kept=kept))
    return replace(plan, waived=tuple(waived), notes=tuple(said))


def _unserved(workday: Workday, missed: Bools, blocked: list[int]) -> tuple[Unserved, ...]:
    found, listed = workday.found, set()
    reasons = dict(reversed(found.unserved))
    for job in np.flatnonzero(missed).tolist():
        street = int(found.work.street[job])
        if street in blocked:
            reason: str = notes.BLOCKED()
        elif not found.served[job]:
            reason = reasons[street]
        else:
            reason = notes.LEFT_OVER()
        listed.add(Unserved(street, reason))
    return tuple(sorted(listed))

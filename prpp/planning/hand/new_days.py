"""The days that streets get when one of their visits is moved. Days count from 0 here."""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan
from prpp.model.service.calendar import days_of
from prpp.model.town.marks import Marks
from prpp.planning.survey import Survey
from prpp.planning.trucks.tied_days import TiedDays


def pinned_against(plan: Plan, jobs: Ints, day: int) -> Ints:
    """The pinned streets of those jobs that cannot have a day."""
    patterns = TiedDays(plan, plan.work.patterns).patterns
    stuck = [job for job in jobs.tolist() if not _with_day(patterns[job], day)]
    pinned = np.any([own.pinned for own in (plan.marks, *plan.marks.streams.values())], axis=0)
    return np.intersect1d(plan.work.street[stuck], np.flatnonzero(pinned))


def without_pins(marks: Marks, streets: Ints) -> Marks:
    """Marks in which some streets have no pinned days, in any stream."""
    streams = {name: without_pins(own, streets) for name, own in marks.streams.items()}
    return replace(marks.edit(streets, pinned=0), streams=streams)


def new_days(found: Survey, plan: Plan, jobs: Ints, day: int, left: int | None) -> dict[int, int]:
    """The days of some jobs that gain one day and leave another, if they can.

    The other jobs in their streets follow their ties. Each keeps as many old days as it can.
    """
    work, old, patterns = plan.work, plan.job_days, found.patterns.copy()
    for job in jobs.tolist():
        if not (fitting := _with_day(patterns[job], day)):
            raise _no_such_day(plan, job, day)
        staying = () if left is None else _with_day(fitting, left)
        patterns[job] = tuple(mask for mask in fitting if mask not in staying) or fitting
    tied = TiedDays(plan, patterns)
    for conflict in tied.conflicts():
        raise RulesError(f"These streets cannot move to that day. {conflict}")

    beside = work.on_streets(work.street[jobs]) & (old > 0) & found.served
    days = {}
    for stream in dict.fromkeys([*work.stream[jobs].tolist(), *work.stream[beside].tolist()]):
        own = np.flatnonzero(beside & (work.stream == stream))
        for job in own.tolist():
            days[job] = max(tied.patterns[job], key=lambda mask: (mask & int(old[job])).bit_count())
        tied.fix(own, np.array([days[job] for job in own.tolist()]))
    return days


def moved_days(before: int, after: int, day: int, left: int | None) -> list[tuple[int, int]]:
    """Which old day became which new one, if the planner moved a visit from `left` to `day`."""
    lost, gained = days_of(before & ~after), days_of(after & ~before)
    if day in gained and lost:
        first = left if left in lost else min(lost, key=lambda old: abs(old - day))
        lost, gained = _beginning_with(lost, first), _beginning_with(gained, day)
    # Only a street from today's rounds can have had fewer visits than its marks ask for.
    return list(zip([*lost, *[day] * len(gained)], gained, strict=False))


def _beginning_with(days: list[int], first: int) -> list[int]:
    return [*days[days.index(first) :], *days[: days.index(first)]]


def _with_day(patterns: tuple[int, ...], day: int) -> tuple[int, ...]:
    return tuple(mask for mask in patterns if mask >> day & 1)


def _no_such_day(plan: Plan, job: int, day: int) -> RulesError:
    calendar, rule = plan.settings.calendar, plan.work.rule[job]
    options = " or ".join(calendar.label(mask) for mask in plan.work.patterns[job])
    cause = f"its rule ({rule}), its barred days" if rule else "its barred days"
    return RulesError(
        f"{plan.network.label(plan.work.street[job])} cannot be collected on "
        f"{calendar.name(day)}: {cause} or the payload stand against it. Its days are "
        f"{options}. Choose one of these, or change its marks."
    )

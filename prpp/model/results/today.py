"""The days that homes have today, and how many homes a plan moves or leaves out."""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints, Objects
from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.plan import Plan
from prpp.model.service.calendar import days_of, mask_of
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER, rounds_days
from prpp.model.town.marks import WHOLE_STREET
from prpp.model.words import count

_BETWEEN_ROUNDS = " / "  # in the round of a container that has another one on each of its days


def job_rounds(plan: Plan) -> Objects:
    """For each job, its rounds as in `Marks.rounds`: a container's own, or else its street's."""
    work, rounds = plan.work, np.empty(len(plan.work), object)
    for number, stream in enumerate(plan.settings.streams):
        jobs = work.stream == number
        rounds[jobs] = plan.marks.of_stream(stream.name).rounds[work.street[jobs]]
    for job in np.flatnonzero(work.container != NO_CONTAINER).tolist():
        if names := plan.marks.containers[work.container[job]].round:
            rounds[job] = _container_rounds(plan, job, names.split(_BETWEEN_ROUNDS), rounds[job])
    return rounds


def _container_rounds(
    plan: Plan, job: int, names: list[str], of_street: tuple[tuple[int, str], ...]
) -> tuple[tuple[int, str], ...]:
    """A container's rounds. Where its rule leaves the days open, they are days of those rounds."""
    patterns = plan.work.patterns[job]
    days = mask_of(day for day, name in of_street if name in names)
    if len(patterns) > 1 and not days:
        marks = plan.marks.of_stream(plan.settings.streams[plan.work.stream[job]].name)
        driven = {visit for visits in set(marks.rounds.tolist()) for visit in visits}
        days = mask_of(day for day, name in driven if name in names)
    own = days_of(rounds_days(patterns, days))
    return tuple((day, names[visit % len(names)]) for visit, day in enumerate(own))


def days_today(plan: Plan) -> Ints:
    """Each job's days in today's rounds; 0 where it is in none.

    Where the rounds also serve the street's other kerb or other streams, these are the job's own.
    """
    work = plan.work
    days = np.array([mask_of(day for day, _ in visits) for visits in job_rounds(plan)], np.int64)
    shared = (work.side != WHOLE_STREET) | (len(plan.settings.streams) > 1)
    for job in np.flatnonzero(shared & (days > 0)).tolist():
        days[job] = rounds_days(work.patterns[job], int(days[job]))
    return days


def changed_jobs(plan: Plan) -> Bools:
    """The jobs that the plan serves on other days than today's rounds."""
    today = days_today(plan)
    return (today > 0) & (plan.job_days > 0) & (plan.job_days != today)


def changed_homes(plan: Plan) -> float:
    """The homes that must be told of a new day. A home counts once, whatever its streams."""
    return homes_of(plan, changed_jobs(plan), job_homes(plan))


def households_unserved(plan: Plan) -> float:
    """The homes on marked streets that are left out. A home counts once, whatever its streams."""
    return homes_of(plan, _left_out(plan), plan.work.households)


def km_unserved(plan: Plan) -> float:
    """The length of the marked streets in which some work is left out."""
    return float(plan.network.length_m[np.unique(plan.work.street[_left_out(plan)])].sum()) / 1000


def left_out_note(plan: Plan) -> str:
    """A sentence to stand beside the cost of a plan that leaves work out; empty for another."""
    if not plan.unserved:
        return ""
    if not (homes := round(households_unserved(plan))):
        blocks = count(len({street for street, _ in plan.unserved}), "marked block")
        return f"This leaves out {blocks}, with no known home."
    share = homes / homes_of(plan, np.ones(len(plan.work), bool), plan.work.households)
    part = f"{share:.0%}" if share >= 0.01 else "under 1%"
    return f"This leaves out {count(homes, 'home')}, {part} of those on the marked streets."


def homes_of(plan: Plan, jobs: Bools, homes_by_job: Floats) -> float:
    """The homes that have any of some jobs, each counted once."""
    homes = np.zeros((len(plan.network), 3))
    np.maximum.at(homes, (plan.work.street[jobs], plan.work.side[jobs]), homes_by_job[jobs])
    return float(np.maximum(homes[:, WHOLE_STREET], homes[:, 1:].sum(axis=1)).sum())


def _left_out(plan: Plan) -> Bools:
    """The jobs that are left out, also where the plan is one stream's or one truck's part."""
    if isinstance(plan, DatedPlan):
        return np.isin(np.arange(len(plan.work)), [job for job, _ in plan.left_over])
    listed = np.isin(plan.work.street, [street for street, _ in plan.unserved])
    shown = np.array([plan.only_stream in (None, stream.name) for stream in plan.settings.streams])
    return listed & shown[plan.work.stream] & (plan.job_days == 0)


def job_homes(plan: Plan) -> Floats:
    """Each job's homes. Unless the plan counts homes, they are estimated from the waste."""
    if plan.counts_homes:
        return plan.work.households
    kg_each = [plan.settings.applied(stream).kg_per_household for stream in plan.settings.streams]
    usual = Settings.kg_per_household
    return plan.work.weekly_kg / np.array([kg or usual for kg in kg_each])[plan.work.stream]

"""The days that homes have today, and how many of them a plan changes."""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints, Objects
from prpp.model.plans.plan import Plan
from prpp.model.service.calendar import mask_of
from prpp.model.service.settings import Settings
from prpp.model.service.work import rounds_days
from prpp.model.town.marks import WHOLE_STREET


def job_rounds(plan: Plan) -> Objects:
    """For each job, the rounds of its street and stream, as in `Marks.rounds`."""
    work, rounds = plan.work, np.empty(len(plan.work), object)
    for number, stream in enumerate(plan.settings.streams):
        jobs = work.stream == number
        rounds[jobs] = plan.marks.of_stream(stream.name).rounds[work.street[jobs]]
    return rounds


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
    homes = np.zeros((len(plan.network), 3))
    changed = changed_jobs(plan)
    np.maximum.at(
        homes, (plan.work.street[changed], plan.work.side[changed]), job_homes(plan)[changed]
    )
    return float(np.maximum(homes[:, WHOLE_STREET], homes[:, 1:].sum(axis=1)).sum())


def job_homes(plan: Plan) -> Floats:
    """Each job's homes. Unless the plan counts homes, they are estimated from the waste."""
    if plan.counts_homes:
        return plan.work.households
    kg_each = [plan.settings.applied(stream).kg_per_household for stream in plan.settings.streams]
    usual = Settings.kg_per_household
    return plan.work.weekly_kg / np.array([kg or usual for kg in kg_each])[plan.work.stream]

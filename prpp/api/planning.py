"""The one button, and the limits of the search behind it."""

import os
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Integral
from typing import Any

from prpp.api.service import changed
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.planning.carrying_on import plan_on
from prpp.planning.effort import PER_METRE
from prpp.planning.search import needs_compiling
from prpp.solver.control import Control, Progress

__all__ = [
    "Control",
    "Progress",
    "best_metres",
    "limits",
    "needs_compiling",
    "plan_week",
    "search",
]

MAX_WORKERS = 256
USUAL_WORKERS = 16


def plan_week(
    project: Project,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    start: Plan | None = None,
    keep_days: bool = False,
    **settings: Any,
) -> Plan:
    """Plan a project's marked streets, and return the checked plan.

    The search ends after `seconds` or `iterations`; with neither, after a time that suits the
    town's size. The same seed, iterations and workers give the same plan. It goes on from `start`,
    whose days it holds where possible with `keep_days`. After an edit of the marks, that also
    leaves the routes that the edit does not touch as they are. `executor` takes a city's districts.
    Other keywords replace the project's settings, such as `days`, `mode` or `shift_hours`, and
    `service` is the path of a service file.

    >>> from prpp import load, totals
    >>> totals(plan_week(load("demo"), iterations=100, days=6))["trucks"] > 0
    True
    """
    control = replace(limits(seconds, iterations, seed, workers), executor=executor)
    project = project.with_settings(changed(project.settings, settings))
    return search(project, control, start=start, keep_days=keep_days)


def search(
    project: Project, control: Control, *, start: Plan | None = None, keep_days: bool = False
) -> Plan:
    """Plan a project as it stands, afresh or going on from `start`.

    The trucks' names, locked routes and given streets last either way: those of `start`, or else
    of the project's own plan.
    """
    if start is not None and start.network.ids != project.network.ids:
        raise InputError("The plan to start from lies on other streets. Plan afresh instead.")
    held = start or project.plan
    network, marks, settings = project.network, project.marks, project.settings
    return plan_on(network, marks, settings, control, start=start, keep_days=keep_days, held=held)


def best_metres(progress: Progress) -> float | None:
    """The length of the best plan so far, if there is one."""
    return None if progress.distance is None else progress.distance / PER_METRE


def limits(
    seconds: float | None, iterations: int | None, seed: int, workers: int | None
) -> Control:
    """A search's limits, starting now. It uses all cores unless told otherwise."""
    if seconds is not None and not 0 <= seconds <= 1e7:
        raise InputError(f"The search cannot take {seconds} seconds; give 0 or more.")
    ranges = {
        "iterations": (iterations, 0, 10**15),
        "seed": (seed, 0, 2**32 - 1),
        "workers": (workers, 1, MAX_WORKERS),
    }
    for name, (value, low, high) in ranges.items():
        if value is not None and not (isinstance(value, Integral) and low <= int(value) <= high):
            raise InputError(f"{name} is {value}; use a whole number from {low} to {high:,}.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = workers or min(cores or 1, USUAL_WORKERS)
    return Control(seconds=seconds, iterations=iterations, seed=seed, workers=workers)

"""Planning a real town with a stopwatch."""

import time
from dataclasses import replace
from typing import NamedTuple

import prpp
from prpp.api.planning import limits
from prpp.api.service import changed
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Progress

# Every other class is collected once.
FREQUENCIES = {"tertiary": 2, "secondary": 3, "primary": 6}


class Timed(NamedTuple):
    """A plan, and the seconds from the call to the first valid week and to the checked result."""

    plan: prpp.Plan
    first: float
    whole: float


def marked_by_class(town: prpp.Project) -> prpp.Project:
    """Mark every street that can be collected."""
    town = prpp.mark(town, "all", frequency=1)
    for road_class, frequency in FREQUENCIES.items():
        town = prpp.mark(town, road_class, frequency=frequency)
    return town


def timed(town: prpp.Project, seconds: float, seed: int, **settings: object) -> Timed:
    """Plan on all cores."""
    valid_at = []

    def report(progress: Progress) -> None:
        if progress.distance is not None:
            valid_at.append(time.monotonic())

    control = replace(limits(seconds, None, seed, None), report=report)
    plan = plan_week(town.network, town.marks, changed(town.settings, settings), control)
    ended = time.monotonic()
    return Timed(plan, min(valid_at, default=ended) - control.started, ended - control.started)

"""A search that somebody watches: what is known before it, and what it reports on its way."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from prpp.api.case import case_for_change
from prpp.api.planning import best_metres, limits
from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.service.work import Work, list_work
from prpp.planning import pipeline, preconditions, search
from prpp.planning.carrying_on import plan_on
from prpp.planning.notes import BOUND_NOTE
from prpp.planning.survey import Survey, survey
from prpp.processes import Line, Status
from prpp.solver.control import Control, Progress

__all__ = [
    "BOUND_NOTE",
    "Request",
    "Survey",
    "case_watched",
    "compile_solver",
    "is_compiled",
    "load_solver",
    "plan_watched",
    "plan_with_draft",
    "require_plannable",
    "survey_of",
    "usual_seconds",
]

COMPILING = (
    "Preparing the planner for this computer. It happens only once and can take a few minutes. "
    "You can go on marking."
)
SEARCHING = "Looking for better routes…"
REPORT_SECONDS = 0.2
CASE_PLANS = 3
# Up to this many jobs, a first week costs so little that it is made just to be shown.
DRAFT_JOBS = 2000


class Request(NamedTuple):
    """How to search. Locked routes, given streets and the trucks' names last in any case."""

    seconds: float
    afresh: bool = False  # do not go on from the project's plan
    keep_days: bool = False  # hold streets to their days, and untouched routes to their steps


def survey_of(project: Project) -> Survey:
    """Which marked streets can be served. A depot that was guessed for the plan stays put."""
    depot = pipeline.guessed_depot(project.plan)
    return survey(project.network, project.marks, project.settings, depot)


def require_plannable(project: Project) -> None:
    """Refuse marks and settings that no search could turn into a plan."""
    preconditions.require_plannable(project.network, project.marks, project.settings)


def usual_seconds(project: Project) -> float:
    """A time limit that suits the town's size."""
    return search.default_seconds(_work(project).visits)


def is_compiled(mode: str) -> bool:
    """Whether a mode's solver has been compiled on this computer."""
    return search.is_warm(mode)


def compile_solver(mode: str, line: Line) -> None:
    """Compile a mode's solver and say so, unless that has been done."""
    if not is_compiled(mode):
        line.report(Status(COMPILING))
        search.warm_up(mode)


def load_solver(mode: str) -> None:
    """Bring a mode's compiled solver and its libraries into memory, ahead of a search."""
    search.warm_up(mode)
    import_module("scipy.spatial")  # The measures of the rounds need it.


def plan_with_draft(project: Project, request: Request, line: Line) -> Plan:
    """As `plan_watched`, but a small town first reports a draft: a valid week to look at."""
    compile_solver(project.settings.mode, line)
    if len(_work(project)) <= DRAFT_JOBS:
        line.report(Status("Building a first plan…", 0.0))
        # The search may yet meet a limit, such as the number of trucks, that the draft misses.
        with suppress(RulesError):
            draft = _plan(project, request, limits(None, 0, 0, 1))
            line.report(Status(SEARCHING, 0.0, draft=draft))
    return plan_watched(project, request, line)


def plan_watched(project: Project, request: Request, line: Line, words: str = SEARCHING) -> Plan:
    """Plan a project's period, and report the search's progress under some words."""
    compile_solver(project.settings.mode, line)
    line.report(Status(words, 0.0))
    going_on = project.plan is not None and not request.afresh
    seed = time.time_ns() % 2**31 if going_on else 0  # Going on should try other moves.
    return _plan(project, request, watched(request.seconds, seed, line, lambda: words))


def case_watched(project: Project, seconds_each: float, line: Line) -> dict[str, Plan]:
    """Plan the case for change, and report which of its plans is being searched for."""
    words = SEARCHING

    def begins(name: str) -> None:
        nonlocal words
        words = f"Planning '{name}'…"
        line.report(Status(words))

    compile_solver(project.settings.mode, line)
    control = watched(CASE_PLANS * seconds_each, 0, line, lambda: words)
    return case_for_change(project, control, begins)


def watched(seconds: float, seed: int, line: Line, words: Callable[[], str]) -> Control:
    """A search's limits, with its progress and its stop wired to a line."""
    last_report = 0.0

    def report(progress: Progress) -> None:
        nonlocal last_report
        metres = best_metres(progress)
        if metres is not None and time.monotonic() - last_report > REPORT_SECONDS:
            last_report = time.monotonic()
            line.report(Status(words(), progress.done, metres, progress.trucks))

    return replace(limits(seconds, None, seed, None), stop=line.stopped, report=report)


def _plan(project: Project, request: Request, control: Control) -> Plan:
    return plan_on(
        project.network,
        project.marks,
        project.settings,
        control,
        start=None if request.afresh else project.plan,
        keep_days=request.keep_days,
        held=project.plan,
    )


def _work(project: Project) -> Work:
    return list_work(project.network, project.marks, project.settings)

"""A search that somebody watches: what is known before it, and what it reports on its way."""

import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from prpp.api.planning import limits
from prpp.model.errors import RulesError
from prpp.model.plan import Plan
from prpp.model.project import Project
from prpp.planning import search, week
from prpp.planning.effort import PER_METRE
from prpp.planning.survey import Survey, survey
from prpp.processes import Line, Status
from prpp.solver.control import Control, Progress

__all__ = [
    "Survey",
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
# Up to this many marked streets, a first week costs so little that it is made just to be shown.
DRAFT_STREETS = 3000


def survey_of(project: Project) -> Survey:
    """Which marked streets can be served. A depot that was guessed for the plan stays put."""
    plan = project.plan
    depot = plan.depot if plan and not plan.settings.depot else None
    return survey(project.network, project.marks, project.settings, depot)


def require_plannable(project: Project) -> None:
    """Refuse marks and settings that no search could turn into a plan."""
    week.require_plannable(project.network, project.marks, project.settings)


def usual_seconds(project: Project) -> float:
    """A time limit that suits the town's size."""
    return search.default_seconds(project.marks.frequency)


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
    import_module("prpp.solver.bound")


def plan_with_draft(project: Project, seconds: float, keep_days: bool, line: Line) -> Plan:
    """As `plan_watched`, but a small town first reports a draft: a valid week to look at."""
    compile_solver(project.settings.mode, line)
    if (project.marks.frequency > 0).sum() <= DRAFT_STREETS:
        _report_draft(project, line)
    return plan_watched(project, seconds, keep_days, line)


def plan_watched(
    project: Project, seconds: float, keep_days: bool, line: Line, words: str = SEARCHING
) -> Plan:
    """Plan a project's period, going on from its plan if it has one."""
    network, marks, settings, start = project.network, project.marks, project.settings, project.plan
    compile_solver(settings.mode, line)
    line.report(Status(words, 0.0))
    seed = 0 if start is None else time.time_ns() % 2**31  # Going on should try other moves.
    control = watched(seconds, seed, line, lambda: words)
    return week.plan_week(network, marks, settings, control, start=start, keep_days=keep_days)


def watched(seconds: float, seed: int, line: Line, words: Callable[[], str]) -> Control:
    """A search's limits, with its progress and its stop wired to a line."""
    last_report = 0.0

    def report(progress: Progress) -> None:
        nonlocal last_report
        if progress.distance is not None and time.monotonic() - last_report > REPORT_SECONDS:
            last_report = time.monotonic()
            metres = progress.distance / PER_METRE
            line.report(Status(words(), progress.done, metres, progress.trucks))

    return replace(limits(seconds, None, seed, None), stop=line.stopped, report=report)


def _report_draft(project: Project, line: Line) -> None:
    line.report(Status("Building a first plan…", 0.0))
    try:
        draft = week.plan_week(
            project.network, project.marks, project.settings, limits(None, 0, 0, 1)
        )
    except RulesError:
        return  # The search may yet fit the work into the trucks that there are.
    line.report(Status(SEARCHING, 0.0, draft=draft))

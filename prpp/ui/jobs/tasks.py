"""The work that runs in a worker process. Each task takes its line to the page last."""

import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from prpp.api.loading import load, unmarked
from prpp.api.planning import limits
from prpp.model.plan import Plan
from prpp.model.project import Project
from prpp.planning import search
from prpp.planning.effort import PER_METRE
from prpp.planning.week import plan_week
from prpp.processes import Line, Status
from prpp.solver.control import Progress

if TYPE_CHECKING:
    from prpp.sources.download.area import Area, Place

COMPILING = (
    "Preparing the planner for this computer. It happens only once and can take a few minutes. "
    "You can go on marking."
)
REPORT_SECONDS = 0.2


def find_place(name: str, line: Line) -> "list[Place]":
    """The places that match a name."""
    from prpp.sources.download import service as download

    line.report(Status("Looking for the place…"))
    return download.find_place(name)


def download_town(area: "Area", households: bool, line: Line) -> Project:
    """An area's streets, unmarked."""
    from prpp.sources.download.service import download

    network = download(area, households=households, report=lambda text: line.report(Status(text)))
    return unmarked(network)


def read_town(path: Path, line: Line) -> Project:
    """The streets of an OSM file, unmarked. Any other kind of file gets its error here."""
    line.report(Status("Reading the file…"))
    return load(path)


def warm_up(mode: str, line: Line) -> None:
    """Compile a mode's solver, unless that has been done."""
    if not search.is_warm(mode):
        line.report(Status(COMPILING))
        search.warm_up(mode)


def plan(project: Project, seconds: float, keep_days: bool, line: Line) -> Plan:
    """Plan a project's week, going on from its plan if it has one."""
    return _search(project, seconds, keep_days, line, "Looking for shorter routes…")


def plan_with_and_without_pins(project: Project, seconds: float, line: Line) -> tuple[Plan, Plan]:
    """The week on the pinned days, and the week in which those days may change."""
    pinned = _search(project, seconds, False, line, "1 of 2: routes for today's days…")
    marks = project.marks.edit(project.marks.pinned > 0, pinned=0)
    free = replace(project, marks=marks, plan=None)
    return pinned, _search(free, seconds, False, line, "2 of 2: choosing days afresh…")


def _search(project: Project, seconds: float, keep_days: bool, line: Line, words: str) -> Plan:
    warm_up(project.settings.mode, line)
    line.report(Status("Building a first plan…", 0.0))
    last = 0.0

    def report(progress: Progress) -> None:
        nonlocal last
        if progress.distance is not None and time.monotonic() - last > REPORT_SECONDS:
            last = time.monotonic()
            line.report(
                Status(words, progress.done, progress.distance / PER_METRE, progress.trucks)
            )

    seed = 0 if project.plan is None else time.time_ns() % 2**31  # going on tries other moves
    control = replace(limits(seconds, None, seed, None), stop=line.stopped, report=report)
    network, marks, settings = project.network, project.marks, project.settings
    return plan_week(network, marks, settings, control, start=project.plan, keep_days=keep_days)

"""Starting a workspace's searches, and keeping what they find."""

import atexit
import os
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from prpp.model.errors import InputError
from prpp.model.plan import Plan
from prpp.planning.search import default_seconds, is_warm
from prpp.planning.week import require_plannable
from prpp.processes import Task
from prpp.ui.jobs import tasks
from prpp.ui.jobs.job import Job, Queue
from prpp.ui.state.workspace import Notice, Workspace

TODAY, FREE = "Today's days with our routes", "Days chosen afresh"

_searches = Queue(max(2, (os.cpu_count() or 1) // 4))
atexit.register(_searches.wind_up)
_compilers = Queue(1)
_warming: dict[str, Job | None] = {}
_warming_lock = threading.Lock()


def warm_up(mode: str) -> Job | None:
    """Compile a mode's solver in the background, once. If that fails, a search will say why."""
    with _warming_lock:
        if mode not in _warming:
            _warming[mode] = None
            if not is_warm(mode):
                task = partial(tasks.warm_up, mode)
                _warming[mode] = Job(task, _compilers, deliver=str, fail=str, patience=float("inf"))
        return _warming[mode]


def plan(work: Workspace, *, afresh: bool = False) -> None:
    """Plan the week, going on from the present plan unless `afresh` or of the other mode."""
    project = replace(work.project, scenarios={})
    before = project.plan
    afresh = afresh or before is None or before.settings.mode != project.settings.mode
    keep_days = not afresh and can_keep_days(work) and work.view.keep_days

    def deliver(found: Plan) -> None:
        new = replace(found, network=project.network)
        work.edit("planning", plan=new)
        work.view.tab, work.view.kept_days, work.view.change = "Results", keep_days, (before, new)

    start = replace(project, plan=None) if afresh else project
    _start(work, partial(tasks.plan, start, _seconds(work), keep_days), deliver)


def can_keep_days(work: Workspace) -> bool:
    """Whether the next search may hold streets to their days; not if other days were asked for."""
    before, marks, settings = work.project.plan, work.project.marks, work.project.settings
    if before is None or (before.matches(marks, settings) and not work.view.kept_days):
        return False
    deciding = ("mode", "days", "together", "balance")
    return all(getattr(before.settings, name) == getattr(settings, name) for name in deciding)


def compare_with_today(work: Workspace) -> None:
    """Plan with the pinned days and without them, and keep both as scenarios."""
    project = replace(work.project, scenarios={})

    def deliver(found: tuple[Plan, Plan]) -> None:
        today, free = (replace(plan, network=project.network) for plan in found)
        work.edit("planning", plan=today)
        work.keep({**work.project.scenarios, TODAY: today, FREE: free})
        work.view.tab, work.view.compared = "Scenarios", (TODAY, FREE)

    _start(work, partial(tasks.plan_with_and_without_pins, project, _seconds(work)), deliver)


def start_job(
    work: Workspace,
    task: Task,
    queue: Queue,
    deliver: Callable[[Any], None],
    after: Job | None = None,
) -> None:
    """Give a workspace its one job."""

    def fail(message: str) -> None:
        work.notice = Notice("error", message)

    with work.lock:
        if work.busy:
            raise InputError("Other work is still running. Wait for it, or stop it first.")
        work.job = Job(task, queue, deliver=deliver, fail=fail, after=after)


def _seconds(work: Workspace) -> float:
    return work.view.seconds or default_seconds(work.project.marks.frequency)


def _start(work: Workspace, task: Task, deliver: Callable[[Any], None]) -> None:
    project = work.project
    require_plannable(project.network, project.marks, project.settings)
    start_job(work, task, _searches, deliver, warm_up(project.settings.mode))
    work.view.step = "Plan"
    work.save()  # so that even the untouched demo is found again after its tab has closed

"""Starting a workspace's searches, and keeping what they find."""

import atexit
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from prpp.api import searching
from prpp.api.case import with_case
from prpp.api.searching import Request
from prpp.api.wishes import WishCost, wish_costs
from prpp.model.errors import InputError
from prpp.model.plans.plan import DEFAULT_NAME, Plan
from prpp.processes import Task
from prpp.ui.jobs import tasks
from prpp.ui.jobs.job import Job, Queue
from prpp.ui.jobs.reserve import Reserve
from prpp.ui.state.workspace import Notice, Workspace

_searches = Queue(max(2, (os.cpu_count() or 1) // 4))
atexit.register(_searches.wind_up)
_reserve = Reserve()


def get_ready(mode: str) -> None:
    """Prepare for the next search in the background, unless that would slow a running one."""
    if not _searches.jobs:
        _reserve.stock(mode)


def plan(work: Workspace, *, afresh: bool = False) -> None:
    """Plan the week, going on from the present plan unless `afresh` or of the other mode."""
    project = replace(work.project, scenarios={})
    before = project.plan
    if before and before.settings.mode != project.settings.mode:
        project = replace(project, plan=None)
    afresh = afresh or project.plan is None
    keep_days = not afresh and can_keep_days(work) and work.view.keep_days

    name = before.name if before and not afresh else DEFAULT_NAME

    def preview(draft: Plan) -> None:
        work.view.tab = "Results"
        work.take_plan(replace(draft, network=project.network, name=name), draft=True)

    def deliver(found: Plan) -> None:
        work.take_plan(replace(found, network=project.network, name=name))
        work.view.tab, work.view.kept_days = "Results", keep_days
        work.view.change = before, work.project.plan

    request = Request(seconds_for(work), afresh, keep_days)
    search = searching.plan_watched if before else searching.plan_with_draft
    start_search(work, partial(search, project, request), deliver, preview=preview)


def can_keep_days(work: Workspace) -> bool:
    """Whether the next search may hold streets to their days; not if other days were asked for."""
    before, marks, settings = work.project.plan, work.project.marks, work.project.settings
    if before is None or (before.matches(marks, settings) and not work.view.kept_days):
        return False
    deciding = ("mode", "calendar", "together", "balance", "as_is", "max_changed_homes")
    return all(getattr(before.settings, name) == getattr(settings, name) for name in deciding)


def weigh_wishes(work: Workspace) -> None:
    """Plan with all wishes and without each, and show beside each wish what it costs."""
    project = replace(work.project, scenarios={})

    def deliver(found: tuple[Plan, dict[str, WishCost]]) -> None:
        name = project.plan.name if project.plan else DEFAULT_NAME
        work.take_plan(replace(found[0], network=project.network, name=name))
        work.view.wish_costs = work.project.plan, found[1]
        work.view.tab, work.view.section = "Settings", "Wishes for the rounds"

    start_search(work, partial(wish_costs, project, seconds_for(work)), deliver)


def price_hours(work: Workspace) -> None:
    """Plan without the streets' and tips' hours, and say what they cost. The plan stays."""
    project = replace(work.project, scenarios={})

    def deliver(sentence: str) -> None:
        work.view.hours_cost = project.plan, sentence

    start_search(work, partial(tasks.hours_cost, project, seconds_for(work)), deliver)


def plan_rounds(work: Workspace, *, as_is: bool) -> None:
    """Plan today's rounds as they are, or go from those to new ones."""
    settings = work.project.settings.changed(as_is=as_is)
    searching.require_plannable(replace(work.project, settings=settings))
    work.edit("change of settings", settings=settings)
    plan(work, afresh=True)


def make_case(work: Workspace) -> None:
    """Plan the case for change, keep its plans as scenarios and show them."""
    project = replace(work.project, plan=None, scenarios={})

    def deliver(found: dict[str, Plan]) -> None:
        plans = {name: replace(plan, network=project.network) for name, plan in found.items()}
        with work.lock:
            now = work.project
            if now.network is not project.network:
                raise InputError("The streets have changed meanwhile. Make the case again.")
            new = with_case(now, plans)
            if (now.marks, now.settings) != (project.marks, project.settings):
                new = replace(new, marks=now.marks, settings=now.settings)  # edited meanwhile
            work.adopt("case for change", new)
        work.view.tab = "Case"
        if now.plan is not None:
            words = f"'{list(plans)[-1]}' is now the current plan. The one before it is kept."
            work.notice = Notice("info", f"{words} Look for it under More, in Compare plans.")

    start_search(work, partial(searching.case_watched, project, seconds_for(work)), deliver)


def start_job(
    work: Workspace, task: Task, queue: Queue, deliver: Callable[[Any], None], **options: Any
) -> None:
    """Give a workspace its one job. The options are those of `Job`."""

    def fail(message: str) -> None:
        work.notice = Notice("error", message)

    with work.lock:
        if work.busy:
            raise InputError("Other work is still running. Wait for it, or stop it first.")
        work.job = Job(task, queue, deliver=deliver, fail=fail, **options)


def seconds_for(work: Workspace) -> float:
    """How long the planner wants a search to take."""
    return work.view.seconds or searching.usual_seconds(work.project)


def start_search(
    work: Workspace, task: Task, deliver: Callable[[Any], None], **options: Any
) -> None:
    """Start a task that needs the solver, in the worker that is ready for it."""
    searching.require_plannable(work.project)
    compiling = _reserve.compiling(work.project.settings.mode)
    start_job(work, task, _searches, deliver, after=compiling, hire=_reserve.hire, **options)
    work.view.step = "Plan"
    work.view.searches += 1
    work.save()  # Even the untouched demo is then found again after its tab has closed.

"""A plan on its way from one map to another. Every visit keeps its day, its truck and its turn."""

from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.messages.map_changes import MADE_BEFORE
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import STEP_COLUMNS, TIP, Route
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.model.town.marks import CLOSED
from prpp.planning.detours import Detours
from prpp.planning.map_changes.ground import NEW, Ground
from prpp.planning.map_changes.marks import Containers, carried_marks
from prpp.planning.notes import annotated
from prpp.planning.pipeline import guessed_depot
from prpp.planning.routes import with_routes
from prpp.planning.survey import Survey, survey


class Step(NamedTuple):
    """A step of a route on the new map."""

    arc: int
    job: int  # NO_WORK where the truck only drives or unloads
    was: int  # the step of the old route that it stands for


def carried_plan(plan: Plan, ground: Ground, containers: Containers) -> Plan:
    """The plan on the new map, with its own marks. Its `reprint` names the rounds that changed.

    It is not checked: a way round a lost street may overrun a shift.
    """
    marks, depot = carried_marks(plan.marks, ground, containers), guessed_depot(plan)
    depot = None if depot is None else ground.junction(depot)
    found = survey(ground.new, marks, plan.settings, depot)
    carried = _Carrier(plan, ground, containers, found).plan()
    if _lacks_work(carried, found) and (new := ground.source == NEW).any():
        # New streets may lead to work that the plan had to leave out. With them closed in its own
        # marks, it stays true to those marks, and it is out of date beside the project's.
        without = survey(ground.new, marks.edit(new, access=CLOSED), plan.settings, depot)
        if without.served[carried.job_days != 0].all():
            carried = _Carrier(plan, ground, containers, without).plan()
            return carried.changed(notes=(*carried.notes, MADE_BEFORE()))
    return carried


def _lacks_work(plan: Plan, found: Survey) -> bool:
    return bool((found.served & (plan.job_days == 0)).any())


class _Carrier:
    """Translates the routes of one plan."""

    def __init__(self, old: Plan, ground: Ground, containers: Containers, found: Survey) -> None:
        self._old, self._ground, self._found = old, ground, found
        self._passes: Counter[tuple[int, int]] = Counter()  # so far, by job and day
        self._detours = {own.kind.name: Detours(found, own.kind.name) for own in found.reaches}
        work = found.work
        streets = np.flatnonzero(work.container == NO_CONTAINER)
        keys = np.column_stack([work.stream, work.street, work.side])[streets].tolist()
        self._street_job = dict(zip(map(tuple, keys), streets.tolist(), strict=True))
        job_of = {own: job for job, group in enumerate(work.containers.tolist()) for own in group}
        kept = [n for n, own in enumerate(old.marks.containers) if containers.placed(own)]
        self._container_job = {n: job_of[own] for own, n in enumerate(kept) if own in job_of}

    def plan(self) -> Plan:
        old, blank = self._old, self._found.blank
        carried = {route: self._route(route) for route in old.routes}
        changed = [old.round_name(route) for route, (_, same) in carried.items() if not same]
        timed = with_routes(blank, [route for route, _ in carried.values() if route])
        return annotated(timed.changed(name=old.name, reprint=tuple(changed)))

    def _route(self, route: Route) -> tuple[Route | None, bool]:
        """The route on the new map, unless it has no work left, and whether it is the same."""
        steps, complete = self._steps(route)
        if all(step.job == NO_WORK for step in steps):
            return None, False
        arcs, jobs, was = np.array(steps, np.int64).T.copy()
        work, collect = self._found.work, jobs != NO_WORK
        columns = {name: getattr(route, name)[was] for name in STEP_COLUMNS}
        columns |= {
            "arcs": arcs,
            "collect": collect,
            "side": np.where(collect, work.side[jobs], 0),
            "container": np.where(collect, work.container[jobs], NO_CONTAINER),
            "given": columns["given"] & collect,
        }
        break_before = min(bisect_left(was.tolist(), route.break_before), len(was) - 1)
        with_gaps = replace(route, break_before=break_before, **columns)
        mended = self._detours[route.truck.type].relinked(with_gaps, collect)
        return mended, complete and mended is with_gaps

    def _steps(self, route: Route) -> tuple[list[Step], bool]:
        """A route's steps over the new streets, gaps and all, and whether all its work is there."""
        steps, complete = [], True
        gone = {stretch.street for stretch in self._ground.gone}
        old_steps = zip(route.arcs.tolist(), self._old.jobs(route).tolist(), strict=True)
        for was, (old_arc, old_job) in enumerate(old_steps):
            if old_arc == TIP:
                steps.append(Step(TIP, NO_WORK, was))
                continue
            arcs = self._ground.arcs[old_arc]
            jobs = {} if old_job == NO_WORK else self._jobs(old_job, arcs)
            for arc in arcs:
                job = jobs.get(arc >> 1, NO_WORK)
                steps.append(self._step(route, arc, job, was))
                complete &= steps[-1].job == job
            complete &= old_job == NO_WORK or old_arc >> 1 not in gone
        return steps, complete

    def _jobs(self, old_job: int, arcs: list[int]) -> dict[int, int]:
        """By new street, the job that stands for an old one."""
        old, new = self._old.work, self._found.work
        emptied = (self._container_job.get(own) for own in old.containers[old_job])
        jobs = {int(new.street[job]): job for job in emptied if job is not None}
        if old.container[old_job] == NO_CONTAINER:
            for street in (arc >> 1 for arc in arcs):
                side = -old.side[old_job] if self._ground.opposed[street] else old.side[old_job]
                jobs[street] = self._street_job.get((old.stream[old_job], street, side), NO_WORK)
        return jobs

    def _step(self, route: Route, arc: int, job: int, was: int) -> Step:
        """A step that serves a job, or only drives if the truck cannot or need not."""
        found, kind = self._found, self._found.position(route.truck.type)
        if job == NO_WORK or kind is None or not found.able[kind, job]:
            return Step(arc, NO_WORK, was)
        if self._passes[job, route.day] >= found.work.passes[job]:
            return Step(arc, NO_WORK, was)
        self._passes[job, route.day] += 1
        return Step(arc, job, was)

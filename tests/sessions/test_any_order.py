"""A planner does everything in any order, and every plan is held against what was asked for.

A refusal passes only if the model in `asked.py` knows a reason for it. For a long run:

    PRPP_SESSIONS=500 python -m pytest tests/sessions
"""

import os
import tempfile
from collections import defaultdict
from copy import deepcopy
from dataclasses import replace
from datetime import timedelta
from itertools import count

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

import prpp
from prpp.api import drawing, updating
from prpp.api.loading import unmarked
from prpp.api.service import changed
from prpp.model import scenarios
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.ui.state import workspace
from tests.sessions.asked import RULES, WEEKS, Ask, Asked
from tests.sessions.judge import judge
from tests.sessions.marking import (
    MONDAY,
    SERVICES,
    Marking,
    a_choice,
    a_rule,
    a_street,
    pick,
    steps_of,
)
from tests.sessions.town import DRAWN, ENDS, MAPPED, ground, mapped, place

LIMITS = {"iterations": 20, "workers": 1}


def days_by_street(plan):
    days = defaultdict(int)
    for street, own in zip(ground(plan.network), plan.street_days.tolist(), strict=True):
        days[street] |= own
    return {street: own for street, own in days.items() if own}


def planned(self):
    return self.asked.is_planned


class Session(Marking):
    """Marking, together with all that is done to a plan."""

    @initialize(
        service=st.sampled_from(SERVICES),
        often=a_rule,
        start=st.sampled_from([None, "06:00", "06:00-09:00"]),
        is_tight=st.booleans(),
    )
    def begin(self, service, often, start, is_tight):
        self.is_tight = is_tight  # Shifts then hold a few blocks, and are too short for waiting.
        self.folder = tempfile.TemporaryDirectory()
        self.asked = Asked(SERVICES[0], [Ask()] * len(ENDS))
        self.past, self.future, self.kept = [], [], {}
        self.serial = count()
        rules = Settings(
            weekdays=(0, 1, 2, 3, 4),
            weeks=WEEKS,
            depot=place(0, 0),
            start_time=start,
            shift_hours=0.8 if is_tight else 8,
        )
        self.work = workspace.create(Project(mapped(), Marks.blank(len(MAPPED)), rules))
        self.change_the_service(service)
        self.mark_how_often(list(range(len(MAPPED) - 2)), often, None)
        self.plan("afresh", 0)

    # Planning.

    def may_be_impossible(self):
        """Whether the model knows a reason for which no plan may exist."""
        asked = self.asked
        is_held = (asked.locked or asked.given) and not asked.is_planned
        return not asked.marked() & asked.reachable() or asked.clashing() or is_held

    def take_plan(self, project):
        self.take(project)
        if not self.asked.is_planned:  # New marks may release what was held by hand.
            self.note_what_is_held()
        self.asked.is_planned = True

    def note_what_is_held(self):
        routes = self.project.plan.routes
        locked = {(r.day, r.truck.number, r.shift): r.arcs.tolist() for r in routes if r.locked}
        assert locked.keys() <= self.asked.locked.keys()
        streams, streets = self.asked.service.streams, ground(self.project.network)
        self.asked.locked = locked
        self.asked.given = {
            (streets[route.arcs[step] >> 1], streams[route.stream[step]]): (
                route.day,
                route.truck.number,
            )
            for route in routes
            for step in np.flatnonzero(route.given)
        }

    @rule(how=st.sampled_from(["afresh", "improve", "keep days"]), seed=st.integers(0, 3))
    def plan(self, how, seed):
        start = None if how == "afresh" else self.project.plan
        with self.refusable(self.may_be_impossible()):
            plan = prpp.plan_week(
                self.project, start=start, keep_days=how == "keep days", seed=seed, **LIMITS
            )
            self.take_plan(replace(self.project, plan=plan))

    @precondition(lambda self: not self.asked.is_planned)
    @rule(how=st.sampled_from(["afresh", "keep days"]))
    def plan_the_changes(self, how):
        self.plan(how, 0)

    @precondition(planned)
    @rule(street=a_street, route=a_choice, stream=a_choice)
    def give(self, street, route, stream):
        plan, asked, stream = self.project.plan, self.asked, self.stream(stream)
        route, ask = pick(route, plan.routes), asked.jobs().get((stream, street))
        asks = [own for (_, other), own in asked.jobs().items() if other == street]
        is_refusable = (
            ask is None
            or self.is_tight
            or street not in asked.reachable()
            or bool(asked.locked or asked.avoided)
            or any(own.barred or RULES[own.rule].weekdays for own in asks)
            or any(own.hours for own in asked.jobs().values())
            or any(other == street for other, _ in asked.given)
            or (route.truck.type == "small" and stream == "refuse")
        )
        with self.refusable(is_refusable):
            project, notes = prpp.give(
                self.project, self.ids([street]), f"{route.day}:{route.number}", stream=stream
            )
            if any("lifted" in note for note in notes):
                return  # The planner is told that the street's days are no longer its own.
            self.take(project)
            if ask is not None:
                if asked.service.tie:  # Its other stream follows, and the later move wins.
                    asked.given = {key: to for key, to in asked.given.items() if key[0] != street}
                self.asked.given[street, stream] = (route.day, route.truck.number)

    @precondition(planned)
    @rule(route=a_choice)
    def lock(self, route):
        route = pick(route, self.project.plan.routes)
        self.take(prpp.lock(self.project, f"{route.day}:{route.number}"))
        for own in self.project.plan.routes:  # A truck's two crews are locked together.
            if (own.day, own.truck) == (route.day, route.truck):
                self.asked.locked[own.day, own.truck.number, own.shift] = own.arcs.tolist()

    @precondition(lambda self: self.project.plan and (self.asked.locked or self.asked.given))
    @rule()
    def unlock(self):
        self.take(prpp.lock(self.project, "all", locked=False))
        self.asked.locked, self.asked.given = {}, {}

    @precondition(planned)
    @rule(change=st.sampled_from([1, 0, -1]))
    def add_or_remove_a_truck(self, change):
        asked, trucks = self.asked, len(self.project.plan.trucks)
        is_held = bool(asked.locked or asked.given)
        is_timed = bool(asked.avoided) or any(ask.hours for ask in asked.jobs().values())
        has_types = len({truck.type for truck in self.project.plan.trucks}) > 1
        has_little_work = len(asked.jobs()) <= len(self.project.plan.routes) + trucks
        is_refusable = {
            1: is_held or has_little_work,
            0: False,
            -1: trucks == 1 or self.is_tight or is_held or is_timed or has_types,
        }
        with self.refusable(is_refusable[change]):
            self.take(
                prpp.rebalance(
                    self.project, add_truck=change > 0, remove_truck=change < 0, **LIMITS
                )
            )
            assert len(self.project.plan.trucks) == trucks + change

    @precondition(lambda self: planned(self) and not (self.asked.locked or self.asked.given))
    @rule()
    def make_the_case(self):
        """The plan in service stands in for today's rounds."""
        marks, plan = self.project.marks, self.project.plan
        for number, stream in enumerate(self.asked.service.streams):
            rounds = [set() for _ in range(len(marks))]
            for route in plan.routes:
                for arc in route.arcs[route.collect & (route.stream == number)]:
                    rounds[arc >> 1].add((route.day - 1, f"{stream} {route.truck.number}"))
            own = marks.of_stream(stream).edit(
                range(len(marks)), rounds=[tuple(sorted(r)) for r in rounds]
            )
            marks = marks.with_stream(stream, own, own_streets=marks.has_own_streets(stream))
        with self.refusable(bool(self.asked.banks)):
            self.take(prpp.case_for_change(replace(self.project, marks=marks), **LIMITS))
            self.asked.free_days()
            assert scenarios.kept_as(self.project) == self.project.plan.name
            assert not scenarios.case_is_out_of_date(self.project)

    @precondition(planned)
    @rule(slower=st.sampled_from([0.8, 0.9]))
    def calibrate(self, slower):
        before, offsets = self.project.plan, self.project.settings.calendar.offsets
        rows = [
            f"{MONDAY + timedelta(days=7 * week + offsets[route.day - 1])},"
            f'"{before.round_name(route)}",{route.hours * slower:.4f}\n'
            for week in range(-8 * WEEKS, 0, WEEKS)
            for route in before.routes
        ]
        dated = self.project.with_settings(changed(self.project.settings, {"start_date": MONDAY}))
        project, _ = prpp.calibrate(
            dated, self.file("records.csv", "date,round,hours\n" + "".join(rows))
        )
        assert steps_of(project.plan) == steps_of(before) and project.settings.fitted_records
        if not prpp.check_plan(project.plan):  # Quicker driving may now reach a school too soon.
            self.take(project)
            self.asked.is_fitted = True
        else:
            assert self.asked.avoided

    @precondition(planned)
    @rule(route=a_choice, street=a_street, breaks_down=st.booleans())
    def plan_one_date(self, route, street, breaks_down):
        """Every block of the day is collected or listed, without the truck or the street."""
        standing, shut = self.project.plan, [] if breaks_down else self.ids([street])
        route, before = pick(route, standing.routes), steps_of(standing)
        without = [route.truck.name] if breaks_down else []
        with self.refusable(not breaks_down and self.asked.is_cut_off_without(street)):
            plan = prpp.plan_day(self.project, day=route.day, without=without, close=shut, **LIMITS)
            due = set(np.flatnonzero(standing.street_days >> (route.day - 1) & 1).tolist())
            done = set(np.flatnonzero(plan.street_days).tolist())
            assert done <= due <= done | {entry.street for entry in plan.unserved}
            assert not {own.truck.name for own in plan.routes} & set(without)
            driven = {plan.network.ids[arc >> 1] for r in plan.routes for arc in r.arcs if arc >= 0}
            assert not driven & set(shut) and prpp.check_plan(plan) == []
        assert steps_of(self.project.plan) == before

    # Changing the map.

    def take_map(self, project):
        """Go on from other blocks on the same ground, each of which must keep its days."""
        before = self.project.plan
        self.take(project)
        if before is None:
            return
        if self.asked.is_planned:
            assert days_by_street(project.plan).items() <= days_by_street(
                before
            ).items() or self.is_cut(before)
        self.note_what_is_held()
        self.kept = {}  # Their locked steps have other numbers now, and are not followed.

    def is_cut(self, plan):
        """Whether a street has two blocks, which a newer map may join again."""
        return len(set(ground(plan.network))) < len(plan.network)

    @precondition(lambda self: DRAWN not in ground(self.project.network))
    @rule()
    def draw_a_street(self):
        self.take_map(drawing.draw_street(self.project, [place(DRAWN, 0), place(DRAWN, 1)]))
        self.mark_how_often([DRAWN], "week", None)

    @rule(street=a_street)
    def split_a_block(self, street):
        with self.refusable(len(self.ids([street])) > 1):
            self.take_map(drawing.split_block(self.project, place(street, 0.5)))

    @rule(newer=st.booleans())
    def update_the_map(self, newer):
        with self.refusable(False):
            project, _ = updating.update_map(self.project, unmarked(mapped(newer=newer)), **LIMITS)
            self.take_map(project)

    # Keeping the work.

    @precondition(planned)
    @rule(name=st.sampled_from(["A", "B"]))
    def keep_a_scenario(self, name):
        with self.refusable(name in self.project.scenarios):
            self.take(scenarios.keep(self.project, name))
            self.kept[name] = deepcopy(self.asked)

    @precondition(lambda self: self.kept)
    @rule(choice=a_choice)
    def adopt_a_scenario(self, choice):
        name, replaced = pick(choice, sorted(self.kept)), steps_of(self.project.plan)
        self.take(scenarios.adopt(self.project, name))
        self.asked = deepcopy(self.kept[name])
        assert replaced in map(steps_of, self.project.scenarios.values())

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.work.undo()
        self.future.append((self.asked, self.kept))
        self.asked, self.kept = self.past.pop()

    @precondition(lambda self: self.future)
    @rule()
    def redo(self):
        self.work.redo()
        self.past.append((self.asked, self.kept))
        self.asked, self.kept = self.future.pop()

    @rule(by_hand=st.booleans())
    def save_and_reopen(self, by_hand):
        before = self.project
        if by_hand:
            prpp.save(before, self.file("town.prpp"))
            after = prpp.load(self.file("town.prpp"))
        else:
            after = workspace.autosave.restore(self.work.id).project
        assert (after.marks, after.settings) == (before.marks, before.settings)
        assert list(after.scenarios) == list(before.scenarios)
        if before.plan is not None:
            assert (after.plan.name, after.plan.notes) == (before.plan.name, before.plan.notes)
            assert prpp.totals(after.plan) == pytest.approx(prpp.totals(before.plan), abs=1e-3)
        self.work = workspace.create(after)
        self.past, self.future = [], []

    @precondition(planned)
    @rule()
    def export_and_check(self):
        prpp.save(self.project, self.file("plan.geojson"))
        assert prpp.check_plan(self.file("plan.geojson"), self.project) == []

    # What must hold after every step.

    @invariant()
    def the_plan_is_what_was_asked_for(self):
        if self.asked.is_planned:
            assert self.project.up_to_date and prpp.check_plan(self.project.plan) == []
            judge(self.project.plan, self.asked)


TestSession = Session.TestCase
TestSession.settings = settings(
    max_examples=int(os.environ.get("PRPP_SESSIONS", 8)), stateful_step_count=25
)

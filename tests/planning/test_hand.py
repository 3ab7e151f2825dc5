from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.api import hand
from prpp.api.saving import as_project
from prpp.check import check_plan
from prpp.model.errors import InputError, RulesError
from prpp.model.messages import notes
from prpp.model.project import Project
from prpp.model.results.figures import changed_days, figures
from prpp.model.service.parts import Service, Stream, TruckType
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, RIGHT, Container, Marks
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import grid

TWICE = 0  # a street with two visits; all others have one
BOTH_KERBS = 5


def control():
    return Control(iterations=3000)


@cache
def planned():
    """Two trucks on each of four days, with some room left in every route."""
    network = grid(8, 8, block=300)
    marks = Marks.blank(len(network)).edit(range(len(network)), frequency=1)
    marks = marks.edit([TWICE], frequency=2).edit([BOTH_KERBS], both_kerbs=True)
    rules = Settings(days=4, shift_hours=2.2)
    plan = plan_week(network, marks, rules, control())
    assert figures(plan).trucks == 2
    return Project(network, marks, rules, plan)


def again(project, *, afresh=False):
    start = None if afresh else project.plan
    return plan_week(
        project.network, project.marks, project.settings, control(), start=start, held=project.plan
    )


def streets_of(route):
    return sorted({*(route.arcs[route.collect] >> 1).tolist()} - {TWICE})


def route(plan, day, truck):
    return next(r for r in plan.routes if (r.day, r.truck) == (day, truck))


def steps(route):
    return route.arcs.tolist(), route.collect.tolist()


def test_a_given_street_moves_and_only_two_routes_change():
    project = planned()
    source, target = project.plan.routes[0], project.plan.routes[-1]
    street = streets_of(source)[0]
    outcome = hand.give(project, [street], target.day, target.truck)
    plan = outcome.project.plan
    assert street in streets_of(route(plan, target.day, target.truck))
    assert (outcome.moved, outcome.breaches, check_plan(plan)) == ((), (), [])
    assert [steps(r) for r in plan.routes[1:-1]] == [steps(r) for r in project.plan.routes[1:-1]]
    for afresh in (False, True):
        later = again(outcome.project, afresh=afresh)
        kept = route(later, target.day, target.truck)
        assert set(kept.arcs[kept.given] >> 1) == {street}


def test_the_other_visit_of_a_street_moves_with_it():
    project = planned()
    day = 2 if project.plan.street_days[TWICE] == 0b0101 else 1
    outcome = hand.give(project, [TWICE], day, project.plan.trucks[0])
    assert outcome.project.plan.street_days[TWICE] == 0b0101 << day - 1
    assert [move.to_day for move in outcome.moved] == [day + 2]
    assert "also moved" in outcome.notes[0]


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(st.sets(st.integers(0, 12), min_size=1), st.integers(1, 4), st.integers(0, 1)),
        max_size=3,
    )
)
def test_moves_break_no_rule_but_the_shift(moves):
    project = planned()
    for streets, day, truck in moves:
        project = hand.give(project, list(streets), day, project.plan.trucks[truck]).project
        assert all(sentence.endswith("too long.") for sentence in check_plan(project.plan))
        target = route(project.plan, day, project.plan.trucks[truck])
        assert streets <= set(target.arcs[target.given] >> 1)


def test_an_overrun_is_told_and_rebalanced():
    project = planned()
    *_, source, target = sorted(project.plan.routes, key=lambda r: r.hours)
    streets, day = streets_of(source)[:12], target.day
    offers = hand.room(project, streets)
    assert not next(r for r in offers if (r.day, r.truck) == (day, target.truck)).fits
    outcome = hand.give(project, streets, day, target.truck)
    assert "min over the shift of 2.2 hours" in outcome.breaches[0]
    plan = hand.rebalance(outcome.project, control()).plan
    assert check_plan(plan) == []
    assert set(streets) <= set(streets_of(route(plan, day, target.truck)))
    assert figures(plan).trucks == 2
    assert not any(r.locked for r in plan.routes)


def test_the_estimate_of_a_move_is_near_its_outcome():
    project = planned()
    source, target = project.plan.routes[0], project.plan.routes[-1]
    streets = streets_of(source)[:4]
    estimate = hand.room(project, streets)[-1]
    after = route(
        hand.give(project, streets, target.day, target.truck).project.plan, target.day, target.truck
    )
    assert estimate.extra_minutes == pytest.approx(60 * (after.hours - target.hours), rel=0.4)


def test_a_pin_gives_way_with_a_word_and_a_barred_day_does_not():
    project = planned()
    street, truck = streets_of(project.plan.routes[0])[0], project.plan.trucks[0]
    marks = project.marks.edit([street], pinned=0b0001, barred=0b0100)
    project = replace(project, marks=marks, plan=project.plan.changed(marks=marks))
    outcome = hand.give(project, [street], 2, truck)
    assert "pinned days of 1 street were lifted" in outcome.notes[0]
    assert outcome.project.plan.matches(outcome.project.marks, outcome.project.settings)
    with pytest.raises(RulesError, match="cannot be collected on Wednesday"):
        hand.give(project, [street], 3, truck)


@pytest.mark.parametrize("afresh", [False, True])
@pytest.mark.parametrize(("day", "truck"), [(1, 0), (None, 1), (3, None), (None, None)])
def test_locked_routes_stay_step_for_step(day, truck, afresh):
    project = planned()
    project = hand.lock(project, day, None if truck is None else project.plan.trucks[truck])
    later = again(project, afresh=afresh)
    for locked in (r for r in project.plan.routes if r.locked):
        assert steps(route(later, locked.day, locked.truck)) == steps(locked)
        assert route(later, locked.day, locked.truck).locked


def test_a_lock_that_cannot_be_kept_is_named():
    project = hand.lock(planned(), 1, planned().plan.trucks[0])
    street = streets_of(project.plan.routes[0])[0]
    with pytest.raises(InputError, match="Truck 1, Mon is locked"):
        hand.give(project, [street], 2, project.plan.trucks[0])
    for edit, conflict in (
        ({"access": CLOSED}, "is closed"),
        ({"frequency": 0}, "no longer marked"),
        ({"barred": 1}, "locked on Monday"),
    ):
        with pytest.raises(RulesError, match=rf"Street {street} \(s{street}\).* {conflict}"):
            again(replace(project, marks=project.marks.edit([street], **edit)))


def test_a_truck_is_added_and_taken_away_with_few_changes_of_day():
    project = planned()
    more = hand.add_truck(project, control())
    assert more.plan.trucks[:2] == project.plan.trucks
    assert (figures(more.plan).trucks, more.settings.trucks) == (3, 3)
    assert changed_days(project.plan, more.plan).mean() < 0.1
    fewer = hand.remove_truck(more, control(), more.plan.trucks[0])
    assert fewer.plan.trucks == more.plan.trucks[1:]
    assert changed_days(more.plan, fewer.plan).mean() < 0.1
    with pytest.raises(RulesError, match="does not fit 1 truck"):
        hand.remove_truck(project, control())


def test_trucks_keep_their_names_and_their_areas_through_planning_again():
    project = planned()
    project = replace(project, settings=replace(project.settings, truck_names=("", "Hill")))
    later = again(project)
    assert [truck.name for truck in later.trucks] == ["Truck 1", "Hill"]
    before, after = (
        np.concatenate([streets_of(r) for r in plan.routes if r.truck.number == 2])
        for plan in (project.plan, later)
    )
    assert np.isin(after, before).mean() >= 0.5


def test_rebalancing_uses_another_day_and_buys_no_truck():
    network = grid(6, 6, block=300)
    marks = Marks.blank(60).edit(range(60), frequency=1)
    plan = plan_week(network, marks, Settings(days=3, shift_hours=2.4), control())
    streets = streets_of(plan.routes[1])[:12]
    outcome = hand.give(as_project(plan), streets, 1, plan.trucks[0])
    assert len(plan.trucks) == 1 and outcome.breaches
    shared = hand.rebalance(outcome.project, control()).plan
    assert shared.trucks == plan.trucks and set(streets) <= set(streets_of(shared.routes[0]))


def test_given_streets_that_cannot_fit_stop_the_rebalancing_and_are_named():
    project = planned()
    outcome = hand.give(project, range(10, 70), 1, project.plan.trucks[0])
    with pytest.raises(RulesError, match=r"Truck 1, Mon keeps the streets .* Street \d+"):
        hand.rebalance(outcome.project, control())


def test_a_street_on_a_locked_route_or_beyond_the_cap_is_not_offered():
    project = planned()
    first = project.plan.routes[0]
    street = streets_of(first)[0]
    offers = hand.room(hand.lock(project, first.day, first.truck), [street])
    assert all("locked" in offer.refusal for offer in offers)

    marks = project.marks.edit([street], rounds=((0, "A"),))
    capped = project.plan.changed(
        marks=marks, settings=replace(project.settings, max_changed_homes=0)
    )
    offers = hand.room(as_project(capped), [street])
    assert [("limit is 0" in offer.refusal) for offer in offers] == [o.day != 1 for o in offers]


def test_the_only_truck_that_fits_a_lane_is_named_with_its_price_and_cannot_go():
    sizes = [[7.5, 9, 9, 99] if street == 7 else [np.inf] * 4 for street in range(40)]
    small = TruckType("small", settings={"weight_t": 7, "crew_cost_per_hour": 5000})
    rules = Settings(days=1, service=Service(truck_types=(TruckType("large"), small)))
    marks = Marks.blank(40).edit(range(40), frequency=1)
    plan = plan_week(grid(5, 5, block=200, max_size=sizes), marks, rules, control())
    (note,) = filter(notes.TRUCK_FOR_FEW.made, plan.notes)
    assert note.values["streets"] == ["Street 7"] and "a year" in note
    truck = next(truck for truck in plan.trucks if truck.type == "small")
    with pytest.raises(RulesError, match="No other truck can serve Street 7"):
        hand.remove_truck(as_project(plan), control(), truck)
    assert hand.remove_truck(as_project(plan), control()).plan.trucks == (truck,)


def test_a_truck_is_added_for_two_streams():
    rules = Settings(days=2, service=Service(streams=(Stream("refuse"), Stream("paper"))))
    plan = plan_week(grid(5, 5), Marks.blank(40).edit(range(40), frequency=1), rules, control())
    assert figures(hand.add_truck(as_project(plan), control()).plan).trucks == len(plan.trucks) + 1


def test_a_container_keeps_its_own_day_when_its_street_is_given_to_another():
    bank = Container(
        name="Bank", at=(0, 10), street=0, side=RIGHT, litres=900, rule=parse_rule("Mon")
    )
    marks = Marks.blank(24).edit(range(24), frequency=1).edit([0], pinned=1)
    plan = plan_week(grid(4, 4), replace(marks, containers=(bank,)), Settings(days=2), control())
    assert len(plan.work) == 24
    outcome = hand.give(as_project(plan), [0], 2, plan.trucks[0])
    after = outcome.project.plan
    assert (after.job_days[after.work.street == 0].tolist(), outcome.breaches) == ([2, 1], ())

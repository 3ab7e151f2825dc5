"""Rounds that crews accept, and what the planner can settle about the trucks."""

import numpy as np
import pytest

from prpp.model.results.measures import measures
from tests.solver.fleet.cases import case, place, trucks, visits
from tests.towns import grid

SIDE = 21
NETWORK = grid(SIDE, SIDE)
# Every fifth street from west to east is a main road.
ACROSS = np.arange(len(NETWORK)) // (SIDE - 1)
FREQUENCY = np.where((ACROSS < SIDE) & (ACROSS % 5 == 0), 3, 1)
STREETS = case(NETWORK, FREQUENCY, days=3, shift_hours=4).under(depot=place(NETWORK, SIDE**2 // 2))


@pytest.fixture(scope="module")
def week():
    return STREETS.solve(40_000)


def days_of(solution):
    return STREETS.plan(solution).street_days.copy()


def kept_share(before, after):
    earlier = visits(before)
    return np.mean([earlier.get(visit) == truck for visit, truck in visits(after).items()])


def test_shifts_are_fair_and_each_truck_has_its_area(week):
    found = measures(STREETS.plan(week))
    assert trucks(week) == [0, 1, 2]
    assert found.spread_minutes <= 45
    assert found.one_truck_junctions >= 0.95
    assert found.one_truck_repeats >= 0.9
    assert found.strays <= 0.025
    assert found.together >= 0.93


def test_shifts_are_fair_where_the_days_are_pinned_by_area():
    east = NETWORK.u % SIDE * 3 // SIDE
    pinned = STREETS.marked(range(len(NETWORK)), frequency=1)
    for day in range(3):
        pinned = pinned.marked(east == day, pinned=1 << day)
    found = measures(pinned.plan(pinned.solve(20_000)))
    assert found.spread_minutes <= 45
    assert found.one_truck_junctions >= 0.9


def test_a_light_day_does_not_call_out_every_truck():
    monday = STREETS.marked(range(len(NETWORK)), frequency=1, pinned=1).marked(range(30), pinned=2)
    days = [route.day for route in monday.solve().routes]
    assert (days.count(0) > 4, days.count(1)) == (True, 1)


def test_all_trucks_share_the_work_if_the_planner_asks():
    streets = STREETS.under(trucks=5, use_all_trucks=True)
    solution = streets.solve(10_000)
    assert len(solution.routes) == 15
    assert measures(streets.plan(solution)).spread_minutes <= 45


def test_a_limit_on_the_trucks_is_only_a_limit():
    assert trucks(STREETS.under(trucks=5).solve(10_000)) == [0, 1, 2]


def test_the_missing_time_is_what_one_truck_fewer_would_overrun(week):
    hours = sum(route.hours for route in STREETS.plan(week).routes)
    assert week.missing_time / 36_000 == pytest.approx(hours - 2 * 3 * 4, abs=0.1)


def test_trucks_keep_their_areas_when_the_plan_is_made_again(week):
    renumbered = [route._replace(truck=(route.truck + 1) % 3) for route in week.routes]
    again = STREETS.solve(5000, seed=1, load={"start": renumbered})
    assert kept_share(week._replace(routes=renumbered), again) > 0.8


def test_a_further_truck_changes_little(week):
    streets = STREETS.under(trucks=4, use_all_trucks=True)
    more = streets.solve(40_000, load={"start": week.routes, "keep": days_of(week)})
    assert trucks(more) == [0, 1, 2, 3]
    assert measures(streets.plan(more)).spread_minutes <= 45
    assert kept_share(week, more) > 0.6


def test_the_others_take_over_from_a_truck_that_is_taken_away(week):
    streets = STREETS.under(trucks=2, shift_hours=6)
    start = [route for route in week.routes if route.truck != 1]
    fewer = streets.solve(40_000, load={"start": start, "keep": days_of(week)})
    assert trucks(fewer) == [0, 2]
    assert measures(streets.plan(fewer)).spread_minutes <= 45
    assert kept_share(week, fewer) > 0.55


@pytest.mark.parametrize("cap", [0, 40])
def test_no_more_homes_change_days_than_allowed(cap):
    keep = np.where(FREQUENCY == 3, 7, 1 << np.random.default_rng(0).integers(3, size=len(NETWORK)))
    load = {"keep": keep, "homes": np.ones(len(keep)), "changed_homes": cap}
    changed = (STREETS.plan(STREETS.solve(workers=2, load=load)).street_days != keep).sum()
    assert cap / 2 <= changed <= cap


def test_given_rounds_are_only_ordered_however_long_they_take():
    streets = case(grid(8, 8), days=1, shift_hours=1)
    given = np.array([(job, 0, 2 * (job < 20)) for job in range(len(streets.network))])
    solution = streets.solve(load={"given": given, "may_overrun": True, "exactly": (0, 2)})
    assert visits(solution) == {(job, day): truck for job, day, truck in given.tolist()}

"""Seeds, stopping, reports, and going on from an earlier plan."""

import numpy as np

from tests.solver.fleet.cases import case, trucks, walks
from tests.towns import grid

STREETS = case(grid(9, 9), shift_hours=1.5, payload_kg=1500).marked(range(8), frequency=3)


def test_the_same_seed_iterations_and_workers_give_the_same_plan():
    streets = STREETS.under(shift_hours=0.6)
    plan = walks(streets.solve(seed=1, workers=2))
    assert walks(streets.solve(seed=1, workers=2)) == plan
    assert walks(streets.solve(seed=2, workers=2)) != plan


def test_a_search_that_is_stopped_at_once_returns_its_first_plan():
    assert walks(STREETS.solve(10**9, stop=lambda: True)) == walks(STREETS.solve(0))


def test_reports_begin_with_the_first_plan_and_end_with_the_last():
    reports = []
    solution = STREETS.solve(report=reports.append)
    assert reports[0].distance == STREETS.solve(0).distance
    assert reports[-1] == (1.0, solution.distance, len(trucks(solution)))
    assert STREETS.rank(solution) < STREETS.rank(STREETS.solve(0))


def test_a_valid_start_is_kept_or_bettered():
    start = STREETS.solve(10_000)
    assert walks(STREETS.solve(0, load={"start": start.routes})) == walks(start)
    assert STREETS.rank(STREETS.solve(50, load={"start": start.routes})) <= STREETS.rank(start)


def test_a_longer_shift_frees_trucks_of_the_earlier_plan():
    start = STREETS.under(shift_hours=0.5).solve()
    assert len(trucks(start)) > 2
    assert trucks(STREETS.under(shift_hours=8).solve(load={"start": start.routes})) == [0]


def test_only_the_streets_that_were_moved_change_days():
    start = STREETS.solve()
    days = STREETS.plan(start).street_days
    moved = 8 + np.flatnonzero(days[8:] != 1)[:2]
    changed = STREETS.marked(moved, pinned=1).under(balance=0.3)
    after = changed.plan(changed.solve(load={"start": start.routes, "keep": days.copy()}))
    assert np.flatnonzero(after.street_days != days).tolist() == moved.tolist()

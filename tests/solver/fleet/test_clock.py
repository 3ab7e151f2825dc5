"""Routes by the clock: windows, two shifts, paid days and a range."""

from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.results.figures import figures
from prpp.model.service.hours import EVERY_DAY, Span
from prpp.model.service.parts import Place, Service
from prpp.solver.fleet.clock import EVENT, Hours, time_route
from prpp.solver.fleet_problem import NEVER
from tests.solver.fleet.cases import case, place
from tests.towns import grid

NETWORK = grid(7, 7)
WEST = NETWORK.u % 7 < 3
event = st.tuples(st.integers(0, 9), st.integers(0, 9), st.integers(0, 40), st.integers(9, 40))


def during(start, end):
    return ((EVERY_DAY, Span(60 * start, 60 * end)),)


def driven(events, leaves):
    """The duration of a route that leaves at one time, or None if it misses a window."""
    now = leaves
    for drive, service, opens, length in events:
        now = max(now + drive, opens) + service
        if now > opens + length:
            return None
    return now - leaves


@given(st.lists(event, min_size=1, max_size=4), st.integers(0, 30))
def test_the_segments_agree_with_driving_the_route_from_every_start(events, last_leave):
    drive, service, opens, length = np.array(events).T
    records = np.zeros(len(events) + 1, EVENT)
    records["drive"][:-1], records["service"][1:] = drive, service
    records["first_window"][1:], records["end_window"][1:] = np.add.outer(
        [0, 1], range(len(events))
    )
    windows, order = np.column_stack([opens, opens + length]), np.arange(len(records))
    wait, warp, _ = time_route(records, order, len(order), windows, Hours(0, last_leave, NEVER, 0))
    durations = {driven(events, leaves) for leaves in range(last_leave + 1)} - {None}
    assert (warp == 0) == bool(durations)
    assert not durations or min(durations) == drive.sum() + service.sum() + wait


def test_one_truck_does_mornings_and_afternoons_without_waiting():
    streets = case(NETWORK, days=1, start_time="06:00-14:00")
    streets = streets.marked(WEST, hours=during(8, 12)).marked(~WEST, hours=during(12, 16))
    (route,) = streets.plan(streets.solve()).routes
    assert route.wait_minutes.sum() < 2


def test_night_work_and_day_work_share_a_truck_but_not_a_crew():
    streets = case(NETWORK, days=1).marked(WEST, hours=during(1, 5))
    streets = streets.marked(~WEST, hours=during(12, 16))
    plan = streets.plan(streets.solve())
    assert [(route.truck.number, route.shift) for route in plan.routes] == [(1, 0), (1, 1)]
    assert figures(plan).trucks == 1


def test_a_street_with_other_hours_on_each_day_goes_to_each_days_shift():
    hours = ((1, Span(60, 300)), (2, Span(720, 960)))
    streets = case(NETWORK, 2, days=2).marked(range(len(NETWORK)), hours=hours)
    assert [(r.day, r.shift) for r in streets.plan(streets.solve()).routes] == [(1, 0), (2, 1)]


def test_the_further_tip_is_used_when_the_nearer_one_has_shut():
    tips = Place("near", place(NETWORK, 0), Span(300, 400)), Place("far", place(NETWORK, 48))
    streets = case(NETWORK, days=1, start_time="06:00", service=Service(tips=tips))
    (route,) = streets.plan(streets.solve()).routes
    unloads = [NETWORK.head[arc] for arc, after in pairwise(route.arcs) if after < 0]
    assert unloads[-1] == 48


def test_paid_days_are_filled_and_the_others_are_free():
    streets = case(grid(12, 12))
    assert len(streets.solve().routes) == 6
    assert len(streets.under(paid_hours=8, shift_hours=5).solve().routes) == 2


def test_a_short_range_takes_more_trucks():
    streets = case(NETWORK, days=1, range_km=6.0)
    plan = streets.plan(streets.solve())
    assert len(plan.routes) == 2
    assert max(figures(plan, [route]).km for route in plan.routes) <= 6

"""The square of `tests.check.test_rules`, driven by the clock.

Its four streets take 1.5, 1.75, 1.5 and 1.5 minutes, and unloading at the depot takes 16.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.errors import RulesError
from prpp.model.plans.plan import TIP, Site
from prpp.model.results.figures import figures
from prpp.model.results.money import cost, paid_hours
from prpp.model.service.hours import Span, parse_hours
from prpp.model.service.parts import Place, Service
from prpp.planning.clock import Window, lateness, timed
from prpp.planning.limits import require_limits
from prpp.planning.notes import annotated
from prpp.planning.routes import with_routes
from tests.check.test_rules import ROUND, made, twice, walk, with_route

EIGHT = 8 * 60


def hours(**texts):
    """Marks with hours for streets named s0 to s4."""
    return {int(name[1]): {"hours": parse_hours(text)} for name, text in texts.items()}


def with_tip(plan, opens):
    service = Service(tips=(Place("works", (0, 10), open=opens),))
    sites = (Site("depot", "", "truck", 0), Site("tip", "works", "truck", 0))
    plan = plan.changed(settings=replace(plan.settings, service=service), sites=sites)
    return with_routes(plan, plan.routes)


def test_a_truck_with_a_fixed_start_waits_and_the_wait_is_paid():
    plan, free = made(marks=hours(s1="08:00-09:00"), start_time="07:30"), made()
    assert plan.routes[0].wait_minutes == pytest.approx([0, 28.5, 0, 0, 0])
    assert plan.clock(plan.routes[0])[1] == pytest.approx(EIGHT)
    assert cost(plan).crews - cost(free).crews == pytest.approx(2 * 28.5 / 60 * 50)
    assert check_plan(plan) == []


@pytest.mark.parametrize(
    ("start", "leaves", "waits"), [(None, EIGHT - 1, 0), ("06:00-07:00", 7 * 60, 58.5)]
)
def test_a_truck_leaves_so_that_its_route_is_shortest(start, leaves, waits):
    route = made(marks=hours(s1="08:00-09:00"), start_time=start).routes[0]
    assert (route.leaves, route.wait_minutes.sum()) == pytest.approx((leaves, waits))


def test_a_later_span_is_taken_where_it_spares_a_wait():
    plan = made(marks=hours(s0="05:00-06:00, 22:30-23:30", s3="23:00-02:00"))
    assert plan.routes[0].hours == made().routes[0].hours
    assert check_plan(plan) == []


def test_a_truck_waits_before_a_shut_street_and_a_closed_tip():
    spur = twice(walk([0, 8, 9, 2, 4, 6, TIP], (0, 3, 4, 5)))
    plan = made(spur, marks={4: {"avoid": parse_hours("07:30-08:30")}}, start_time="08:00")
    plan = with_tip(plan, Span(9 * 60, 15 * 60))
    assert plan.clock(plan.routes[0])[[1, 6]] == pytest.approx([EIGHT + 30, 9 * 60])
    assert check_plan(plan) == []
    hurried = " ".join(check_plan(with_route(plan, wait_minutes=np.zeros(7))))
    assert "inside the hours 07:30-08:30 to avoid" in hurried
    assert "outside the hours 09:00-15:00 of the tip" in hurried


def test_a_missed_span_is_told_with_its_streets_and_a_remedy():
    plan = made(marks=hours(s2="06:00-08:04", s3="06:00-08:04"), start_time="08:00")
    assert lateness(plan, plan.routes[0])[:2] == (pytest.approx(2.25), (3, 2))
    assert "outside the hours of that work" in check_plan(plan)[0]
    words = r"(?s)start 3 minutes earlier.*by 3 min: Street 3, Street 2 \(06:00-08:04\)"
    with pytest.raises(RulesError, match=words):
        require_limits(plan)


def test_a_tip_that_has_shut_is_missed_and_not_waited_for_overnight():
    plan = with_tip(made(start_time="15:00"), Span(7 * 60, 15 * 60))
    assert lateness(plan, plan.routes[0])[:2] == (pytest.approx(6.25), (4,))


def test_a_break_fills_a_wait_and_one_that_the_search_set_stays():
    marks = hours(s0="08:00-08:05", s3="09:00-10:00")
    plan = made(marks=marks, start_time="08:00", break_minutes=30)
    assert plan.routes[0].hours == pytest.approx((60 + 1.5 + 16) / 60)
    early = with_routes(plan, [replace(route, break_before=1) for route in plan.routes])
    assert [route.break_before for route in early.routes] == [1, 1]
    assert check_plan(early) == []


@pytest.mark.parametrize(("place", "junction"), [(None, 1), (4, 4)])
def test_a_break_is_in_no_dead_end_unless_the_planner_names_it(place, junction):
    days = twice(walk([7, 5, 3, 8, 9, 1, TIP], (0, 1, 2, 3, 4, 5)))
    at = place and tuple(made().network.node_points[place, ::-1].tolist())
    rules = {"break_minutes": 30, "unload_minutes": 2, "break_at": at}
    plan = made(days, marks={4: {"frequency": 2, "both_kerbs": True}}, **rules)
    route = plan.routes[0]
    assert plan.network.tail[route.arcs[route.break_before]] == junction
    assert check_plan(plan) == []


def two_crews(**rules):
    plan = made(twice(walk(ROUND, (0, 1)), walk(ROUND, (2, 3))), **rules)
    first = plan.routes[0].truck
    return with_routes(plan, [replace(r, truck=first, shift=r.number - 1) for r in plan.routes])


def test_one_truck_takes_two_crews_in_turn_and_counts_once():
    plan = two_crews(marks=hours(s0="00:01-07:00", s3="06:00-12:00"), trucks=1)
    night, day = plan.routes[:2]
    assert plan.clock(night)[-1] <= day.leaves
    assert (figures(plan).trucks, check_plan(plan)) == (1, [])
    at_once = plan.changed(routes=(night, replace(day, leaves=night.leaves), *plan.routes[2:]))
    assert "out with its first crew" in check_plan(at_once)[0]


def test_the_first_crew_leaves_early_where_the_second_needs_the_truck():
    assert check_plan(two_crews(marks=hours(s0="00:01-07:00", s3="05:00-06:00"))) == []


def test_a_start_outside_its_span_and_a_route_beyond_its_range_are_caught():
    assert "the start is 06:00-07:00" in check_plan(
        with_route(made(start_time="06:00-07:00"), leaves=EIGHT)
    )[0]  # fmt: skip
    assert "drives 0.4 km, and the range is 0.3" in check_plan(made(range_km=0.3))[0]


def test_whole_days_are_paid_and_need_not_be_even():
    plan = annotated(made(paid_hours=7, balance=0.1))
    assert (paid_hours(plan), cost(plan).crews) == pytest.approx((14, 14 * 50))
    assert (plan.waived, check_plan(plan)) == ((), [])


def fewest_minutes(offsets, windows, start):
    """By trying every whole minute with every choice of spans."""
    found = []
    for leaves, spans in product(
        range(start[0], start[1] + 1), product(*(w.spans for w in windows))
    ):
        delay = 0
        for window, span in zip(windows, spans, strict=True):
            delay = max(delay, span.start - leaves - offsets[window.step])
            if leaves + delay + offsets[window.step] + window.minutes > span.end:
                break
        else:
            found.append(offsets[-1] + delay)
    return min(found, default=None)


@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_the_timing_is_the_shortest_of_all(seed):
    random = np.random.default_rng(seed)
    minutes = random.integers(1, 12, 5).astype(float)
    offsets, start = np.cumsum([0, *minutes]), (0, int(random.choice([0, 30, 90])))
    windows = []
    for step in np.flatnonzero(random.random(5) < 0.6).tolist():
        edges = np.sort(random.choice(150, 2 * random.integers(1, 3), replace=False)).tolist()
        windows.append(Window(step, tuple(map(Span, edges[::2], edges[1::2])), minutes[step]))
    best, timing = fewest_minutes(offsets, windows, start), timed(offsets, windows, start, 1000)
    assert (timing.fault > 0) == (best is None)
    assert best is None or timing.returns - timing.leaves == pytest.approx(best)


@given(st.integers(0, 2**32))
def test_planning_and_the_checker_agree_on_random_hours(seed):
    random = np.random.default_rng(seed)

    def some_hours():
        starts = random.choice([0, 420, 450, 480, 1400], random.integers(0, 3), replace=False)
        return tuple((int(random.integers(1, 128)), Span(s, s + 60)) for s in starts.tolist())

    columns = random.choice(["hours", "avoid", "no_collecting"], 4).tolist()
    plan = made(
        marks={street: {column: some_hours()} for street, column in enumerate(columns)},
        start_time=random.choice([None, "07:55", "06:00-08:30", "23:00"]),
        break_minutes=float(random.choice([0, 20])),
    )
    late = any(lateness(plan, route).minutes for route in plan.routes)
    assert late == any("the hours" in sentence for sentence in check_plan(plan))

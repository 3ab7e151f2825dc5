"""Whole plans with hours, and changing them by hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.api import hand
from prpp.api.saving import as_project
from prpp.api.wishes import price_hours
from prpp.check import check_plan
from prpp.model.errors import RulesError
from prpp.model.results.figures import figures
from prpp.model.service.hours import parse_hours
from prpp.model.service.hours import parse_span as span
from prpp.model.service.parts import Place, Service
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import grid

TOWN = grid(5, 5, block=200)
MARKS = Marks.blank(40).edit(range(40), frequency=1)
MORNING = parse_hours("08:00-09:00")


def planned(marks, iterations=300, **rules):
    return plan_week(TOWN, marks, Settings(**rules), Control(iterations=iterations))


@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_random_hours_that_leave_room_give_a_valid_plan_with_every_street(seed):
    random = np.random.default_rng(seed)

    def one(*options):
        return options[random.integers(len(options))]

    start = one(None, "07:00", "05:00-13:00")
    posted = ["08:00-12:00", "09:00-10:30", "12:00-14:00", "07:00-08:30, 11:00-13:00"]
    if start is None:
        posted += ["00:01-07:00", "22:00-02:00"]
    marks = MARKS.edit(random.choice(40, 6), frequency=2).edit(
        random.choice(40, 4), both_kerbs=True
    )
    for _ in range(3):
        marks = marks.edit(random.choice(40, one(0, 3, 12)), hours=parse_hours(one(*posted)))
    marks = marks.edit(random.choice(40, one(0, 2)), avoid=parse_hours("07:45-08:30"))
    marks = marks.edit(random.choice(40, one(0, 5)), no_collecting=parse_hours("07:30-09:00"))
    opens = None if start is None else one(None, span("09:00-16:00"))
    tip = Place("works", tuple(TOWN.node_points[24, ::-1].tolist()), open=opens)
    plan = planned(
        marks,
        iterations=100,
        days=2,
        start_time=start,
        break_minutes=one(0, 30),
        payload_kg=one(1500, 10_000),
        paid_hours=one(0, 7),
        range_km=one(None, 12),
        service=Service(tips=(tip,)),
    )
    assert (check_plan(plan), plan.unserved) == ([], ())
    for route in plan.routes:
        clock = plan.clock(route)
        for step in np.flatnonzero(route.collect).tolist():
            spans = [own for _, own in marks.hours[route.arcs[step] >> 1]]
            ends = clock[step] + route.minutes[step]
            assert not spans or any(a - 1e-6 <= clock[step] < ends <= b + 1e-6 for a, b in spans)


def test_too_few_trucks_for_a_span_are_told_with_the_span_and_its_streets():
    with pytest.raises(RulesError, match=r"(?s)08:00-09:00.*Street|Street.*08:00-09:00"):
        planned(MARKS.edit(range(40), hours=MORNING), days=1, trucks=1)


def test_a_move_says_by_how_many_minutes_it_misses_the_hours():
    plan = planned(MARKS.edit(range(24), hours=MORNING), days=2, trucks=1)
    monday, tuesday = plan.routes
    streets = [s for s in (tuesday.arcs[tuesday.collect] >> 1).tolist() if s < 24]
    estimate = hand.room(as_project(plan), streets)[0]
    outcome = hand.give(as_project(plan), streets, 1, monday.truck)
    (minutes,) = hand.late_routes(outcome.project.plan).values()
    assert f"Truck 1, Mon misses its hours by {minutes} min" in outcome.breaches[0]
    assert not estimate.fits and estimate.late_minutes > 0
    assert (
        check_plan(hand.rebalance(hand.release(outcome.project), Control(iterations=300)).plan)
        == []
    )


def test_the_price_of_the_hours_is_told():
    plan = planned(MARKS.edit(range(30), hours=MORNING), days=1)
    free = planned(MARKS, days=1)
    more = figures(plan).trucks - figures(free).trucks
    assert more > 0
    assert f"the hours cost {more} truck" in price_hours(as_project(plan), Control(iterations=300))


def test_a_plan_of_todays_rounds_admits_the_hours_that_it_misses():
    marks = MARKS.edit(range(40), hours=MORNING, rounds=((0, "A"),))
    plan = planned(marks, days=1, as_is=True)
    assert plan.waived == ("hours",)
    assert check_plan(replace(plan, waived=()))

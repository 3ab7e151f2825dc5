import json
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.api.day import left_over, outcome, plan_day
from prpp.api.results import check_plan, totals
from prpp.api.saving import as_project, save
from prpp.exports.crews.done import fingerprint
from prpp.model.errors import InputError
from prpp.model.messages import notes
from prpp.model.results.closures import closures
from prpp.model.results.money import cost
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import grid

TOWN = grid(6, 6, block=300)
MONDAY, TUESDAY = date(2027, 3, 1), date(2027, 3, 2)


@cache
def standing():
    """Two trucks on Monday and on Tuesday, each with some time to spare."""
    marks = Marks.blank(60).edit(range(60), frequency=1, households=10)
    marks = marks.edit([7, 30], both_kerbs=True)
    rules = Settings(days=2, shift_hours=2.6, start_time="06:00", break_minutes=10)
    plan = plan_week(TOWN, marks, rules, Control(iterations=1000))
    assert [len(plan.routes), len(plan.trucks)] == [4, 2]
    return plan


def monday(work=None, **changes):
    return plan_day(
        work or standing(), **{"date": MONDAY, "iterations": 200, "workers": 1} | changes
    )


def streets(*routes):
    return sorted(street for r in routes for street in (r.arcs[r.collect] >> 1).tolist())


def assert_all_is_done_or_listed(plan):
    due, listed = streets(*standing().routes[:2]), {street for street, _ in plan.unserved}
    assert [s for s in streets(*plan.routes) if s not in listed] == [
        s for s in due if s not in listed
    ]
    assert all(streets(*plan.routes).count(street) < due.count(street) for street in listed)
    assert check_plan(plan) == []


def test_an_ordinary_date_is_the_standing_day():
    plan = monday()
    assert [r.arcs.tolist() for r in plan.routes] == [
        r.arcs.tolist() for r in standing().routes[:2]
    ]
    assert (plan.reprint, plan.unserved) == ((), ())
    assert sum(cost(plan)) == pytest.approx(sum(cost(standing(), standing().routes[:2])))


def test_overtime_lets_one_crew_do_it_all_and_is_paid():
    plan = monday(without="Truck 2", overtime=400)
    assert [route.truck.name for route in plan.routes] == ["Truck 1"]
    assert streets(*plan.routes) == streets(*standing().routes[:2])
    assert cost(plan).overtime == pytest.approx((plan.routes[0].hours - 2.6) * 75)
    assert totals(plan)["tonnes"] == pytest.approx(len(set(streets(*plan.routes))) * 0.12)


def test_what_does_not_fit_is_listed_with_its_homes_and_done_the_next_day():
    plan = monday(without="Truck 2")
    assert_all_is_done_or_listed(plan)
    assert set(streets(standing().routes[0])) < set(streets(*plan.routes))
    assert 2.6 - 0.3 < plan.routes[0].hours <= 2.6
    homes = 10 * len(plan.unserved)
    assert (
        sum(row[2] for row in left_over(plan)) == totals(plan)["households_unserved"] == homes > 0
    )
    assert f"{homes} homes" in outcome(plan)[1]
    later = plan_day(standing(), after=plan, overtime=400, iterations=200, workers=1)
    assert (later.when, later.unserved) == (TUESDAY, ())
    assert {street for street, _ in plan.unserved} <= set(streets(*later.routes))


def test_with_no_truck_all_is_left_over():
    plan = monday(without=["Truck 1", "Truck 2"])
    assert plan.routes == ()
    assert_all_is_done_or_listed(plan)


@settings(max_examples=15)
@given(
    st.integers(5 * 60, 9 * 60),
    st.sampled_from([(), ("Truck 1",), ("Truck 2",)]),
    st.sets(st.integers(0, 11), max_size=2),
    st.sampled_from([0, 45]),
)
def test_what_is_done_stays_done(now, without, closed, overtime):
    changes = {
        "without": without,
        "close": [f"s{street}" for street in closed],
        "overtime": overtime,
    }
    plan = monday(from_time=f"{now // 60}:{now % 60:02}", **changes)
    assert_all_is_done_or_listed(plan)
    for old in standing().routes[:2]:
        ended = int((standing().clock(old)[:-1] + old.minutes < now).sum())
        for new in (route for route in plan.routes if route.truck == old.truck):
            assert np.array_equal(new.arcs[:ended], old.arcs[:ended]) and new.done[:ended].all()
            assert (plan.clock(new)[:-1][~new.done] >= now - 1e-6).all()
            assert not closed & set((new.arcs[~new.done] >> 1).tolist())
            assert new.done.all() or new.truck.name not in without


def test_a_cabs_file_stands_in_for_the_time(tmp_path):
    route = standing().routes[1]
    skipped, blocked, *_ = np.flatnonzero(route.collect).tolist()
    street = int(route.arcs[blocked] >> 1)
    file = tmp_path / "done.json"
    report = {"done": blocked + 1, "time": "06:30", "skipped": [skipped, blocked]}
    header = {"format": "prpp-cab", "version": 1, "route": fingerprint(standing(), route)}
    file.write_text(json.dumps(header | report | {"blocked": [TOWN.ids[street]]}))
    plan = monday(done=file, overtime=120)
    assert [(s, notes.BLOCKED.made(reason)) for s, reason in plan.unserved] == [(street, True)]
    assert_all_is_done_or_listed(plan)


def test_a_dated_closure_names_its_rounds_and_holds_on_its_dates_only():
    street = streets(standing().routes[0])[-1]
    marks = standing().marks.edit([street], closures=((MONDAY, date(2027, 3, 8)),))
    project = replace(as_project(standing()), marks=marks)
    (closure,) = closures(standing(), marks)
    assert [a.when.day for a in closure.affected if "Truck 1, Mon" in a.rounds] == [1, 8]
    assert [s for s, _ in monday(project).unserved] == [street]
    assert monday(project, date="2027-03-15").unserved == ()


def test_a_date_follows_holidays():
    project = as_project(standing())
    project = project.with_settings(project.settings.changed(holidays=(MONDAY,)))
    assert monday(project, date=TUESDAY).day == 1
    with pytest.raises(InputError, match="is a holiday"):
        monday(project)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"date": "2027-03-07"}, "Sunday 2027-03-07 is a day without work"),
        ({"date": "1 March"}, "not a date"),
        ({"date": None}, "--date"),
        ({"without": "Truck 9"}, "no truck 'Truck 9'"),
        ({"from_time": "25:00"}, "not a time of day"),
        ({"overtime": -5}, "vertime"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        monday(**changes)


def test_its_files_hold_that_day_and_pass_the_check(tmp_path):
    plan = monday(without="Truck 2", from_time="06:40", overtime=30)
    save(plan, tmp_path / "day.geojson")
    assert check_plan(tmp_path / "day.geojson", as_project(standing())) == []
    for kind in ("sheets", "cab", None):
        save(plan, tmp_path / "day.html", kind=kind)
        assert "2027-03-01" in (tmp_path / "day.html").read_text("utf-8")
    with pytest.raises(InputError, match="no project"):
        save(plan, tmp_path / "day.prpp")

from dataclasses import replace

import pytest

from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY, steps, table
from prpp.model.results.figures import overruns
from prpp.model.results.today import changed_homes
from prpp.model.service.parts import Service, Stream
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, Marks
from prpp.planning.case import plan_case
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from prpp.sources.streets.demo import load_demo
from tests.towns import grid

TOWN = grid(6, 6, block=300)
STREETS = range(len(TOWN))
# Round A has 40 streets on Monday, and rounds B and C have 10 each on Tuesday, scattered.
ROUNDS = [((0, "A"),) if s % 3 else ((1, "BC"[s % 2]),) for s in STREETS]
MARKS = Marks.blank(len(TOWN)).edit(STREETS, frequency=1, rounds=ROUNDS)
RULES = Settings(days=2, shift_hours=3.5)


def control():
    return Control(iterations=3000)


def test_each_round_is_one_route_however_long_it_takes():
    plan = plan_week(TOWN, MARKS, replace(RULES, as_is=True, trucks=1), control())
    assert [(r.day, r.round, r.collect.sum()) for r in plan.routes] == [
        (1, "A", 40),
        (2, "B", 10),
        (2, "C", 10),
    ]
    assert [route.round for route in overruns(plan)] == ["A"]
    assert plan.waived == ("shift", "trucks")
    assert any("real saving is likely larger" in note for note in plan.notes)
    assert any("too long" in message for message in check_plan(plan.changed(waived=("trucks",))))
    swapped = tuple(replace(route, round="A") for route in plan.routes)
    assert any(
        "out of its round" in message for message in check_plan(plan.changed(routes=swapped))
    )


def test_only_a_plan_as_is_may_waive_the_shift():
    plan = plan_week(TOWN, MARKS, replace(RULES, as_is=True), control())
    assert any("too long" in message for message in check_plan(plan.changed(settings=RULES)))


def test_a_marked_street_without_a_round_is_named():
    with pytest.raises(InputError, match=r"none of today's rounds: Street 4 \(s4\)"):
        plan_week(TOWN, MARKS.edit([4], rounds=()), replace(RULES, as_is=True), control())


def test_each_step_of_the_case_has_more_freedom():
    plans = plan_case(TOWN, MARKS, RULES, control())
    today, same_days, new_days = steps(plans)
    assert list(plans) == [TODAY, SAME_DAYS, NEW_DAYS]
    assert (today.changed_homes, same_days.changed_homes, today.overruns) == (0, 0, 1)
    assert (same_days.trucks, new_days.trucks) == (2, 1)
    assert new_days.changed_homes > 0
    assert new_days.saving_a_year == pytest.approx(same_days.cost_a_year - new_days.cost_a_year)
    assert table(plans)["Trucks"] == ["2", "2", "1"]


@pytest.mark.parametrize("most", [0, 60, 300])
def test_the_homes_that_change_day_keep_to_their_cap(most):
    plan = plan_week(TOWN, MARKS, replace(RULES, max_changed_homes=most), control())
    assert changed_homes(plan) <= most
    assert (changed_homes(plan) > 0) == (most > 0)


def test_pins_stand_for_today_where_there_are_no_rounds():
    pinned = MARKS.edit(STREETS, rounds=(), pinned=[1 << visits[0][0] for visits in ROUNDS])
    assert list(plan_case(TOWN, pinned, RULES, control())) == [SAME_DAYS, NEW_DAYS]
    with pytest.raises(InputError, match="not known"):
        plan_case(TOWN, MARKS.edit(STREETS, rounds=()), RULES, control())


def test_the_demo_has_rounds_that_could_be_driven():
    demo = load_demo()
    plan = plan_week(demo.network, demo.marks, replace(demo.settings, as_is=True), control())
    assert (len(plan.trucks), len(plan.routes), plan.waived) == (3, 18, ())


def test_a_street_that_no_truck_can_serve_needs_no_round():
    marks = MARKS.edit([4], rounds=(), access=CLOSED)
    plan = plan_week(TOWN, marks, replace(RULES, as_is=True), control())
    assert [street for street, _ in plan.unserved] == [4]


def test_a_round_with_two_streams_is_still_one_route():
    service = Service(streams=(Stream("refuse"), Stream("food")))
    plan = plan_week(TOWN, MARKS, replace(RULES, as_is=True, service=service), control())
    assert [(r.round, set(r.stream)) for r in plan.routes] == [(name, {0, 1}) for name in "ABC"]

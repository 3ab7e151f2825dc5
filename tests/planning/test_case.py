from dataclasses import replace

import pytest

from prpp.api.case import with_case
from prpp.api.planning import search
from prpp.api.results import totals
from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.messages import notes
from prpp.model.project import Project
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY, steps, table, warnings
from prpp.model.results.comparison import noise_note
from prpp.model.results.figures import changed_days, overruns
from prpp.model.results.today import changed_homes
from prpp.model.service.parts import Service, Stream
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, RIGHT, Container, Marks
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


def test_a_baseline_that_was_not_searched_says_so_among_the_warnings():
    assert any(
        map(notes.UNSETTLED.made, warnings(plan_case(TOWN, MARKS, RULES, Control(iterations=0))))
    )


def test_a_step_that_costs_more_is_explained():
    rounds = [((0, "A"),)] * len(TOWN)
    # One round of the whole town needs a longer search to settle than three short ones do.
    limits = Control(iterations=12_000)
    plans = plan_case(TOWN, MARKS.edit(STREETS, rounds=rounds), replace(RULES, days=1), limits)
    dearer = next(sentence for sentence in warnings(plans) if "more than the plan" in sentence)
    assert "1 truck and" in dearer and "keeps the shift, which 1 route overran" in dearer
    assert not any(map(notes.UNSETTLED.made, warnings(plans)))


def test_days_change_only_where_that_pays():
    # Two halves of the town, with a few streets on the wrong day and very many homes in each.
    rounds = [((int(TOWN.u[s] % 6 >= 3 or s % 13 == 0), "A"),) for s in STREETS]
    marks = MARKS.edit(STREETS, rounds=rounds, households=5000, waste_kg=100)
    plans = plan_case(TOWN, marks, replace(RULES, shift_hours=8, balance=1), control())
    assert changed_homes(plans[NEW_DAYS]) == 0
    assert any(map(notes.DAYS_KEPT.made, warnings(plans)))
    assert plans[NEW_DAYS].settings.max_changed_homes is None


def test_the_project_goes_on_from_the_last_plan_of_the_case():
    pinned = MARKS.edit(STREETS, pinned=[1 << visits[0][0] for visits in ROUNDS])
    project = with_case(Project(TOWN, pinned, RULES), plan_case(TOWN, pinned, RULES, control()))
    assert project.up_to_date and project.plan.name == NEW_DAYS
    assert len(search(project, control(), start=project.plan).trucks) == 1


def test_a_container_belongs_to_its_own_round():
    bank = Container(name="Bank", at=(0, 10), street=4, side=RIGHT, litres=1000, round="A")
    marks = replace(MARKS.edit([4], rounds=(), frequency=0), containers=(bank,))
    plan = plan_week(TOWN, marks, replace(RULES, as_is=True), Control(iterations=30))
    assert [(r.day, r.round) for r in plan.routes if (r.container == 0).any()] == [(1, "A")]


def test_a_home_that_is_left_out_counts_once_and_is_no_saving():
    service = Service(streams=(Stream("refuse"), Stream("food")))
    marks = MARKS.edit(STREETS, households=10, frequency=2)
    whole, cut = (
        plan_week(TOWN, own, replace(RULES, service=service), Control(iterations=0))
        for own in (marks, marks.edit([0, 1], access=CLOSED))
    )
    assert [totals(plan)["households_unserved"] for plan in (whole, cut)] == [0, 20]
    assert "leaves out 20 homes more" in noise_note(whole, cut)


def test_a_street_that_is_split_into_kerbs_changes_day():
    marks = Marks.blank(len(TOWN)).edit([0], rule=parse_rule("Mon"))
    split = marks.edit([0], left_rule=parse_rule("Mon"), right_rule=parse_rule("Tue"))
    before, after = (plan_week(TOWN, m, RULES, Control(iterations=0)) for m in (marks, split))
    assert changed_days(before, after)[0] and changed_days(after, before)[0]

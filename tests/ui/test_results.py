"""What the page says about a plan."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from prpp import plan_week
from prpp.model.plans.wishes import TURNED_OFF
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY
from prpp.model.results.comparison import noise_note, within_noise
from prpp.model.results.figures import figures, truck_figures
from prpp.model.results.today import changed_homes
from prpp.model.service.hours import parse_hours
from prpp.model.service.parts import Service, Stream
from prpp.model.town.marks import CLOSED
from prpp.ui.jobs import searches
from prpp.ui.panels import timeline
from prpp.ui.panels.results import rounded_money
from prpp.ui.state.changes import change_settings
from tests.ui.driver import wait_until


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(searches, "seconds_for", lambda work: 0.2)


def planned(project, **settings):
    plan = plan_week(project, iterations=50, workers=1, **settings)
    return replace(project, marks=plan.marks, settings=plan.settings, plan=plan)


def slower(plan, factor):
    """The same routes, with every step taking longer, and with nothing proven."""
    routes = tuple(replace(route, minutes=route.minutes * factor) for route in plan.routes)
    return replace(plan, routes=routes, lower_bound_m=0.0, lower_bound_hours=0.0)


def test_each_truck_has_its_hours_homes_and_tonnes(open_page, village):
    marks = village.marks.edit(range(40), households=30.0)
    project = planned(replace(village, marks=marks), days=1, shift_hours=1)
    page = open_page(project)
    assert len(project.plan.trucks) > 1
    for truck, own in truck_figures(project.plan).items():
        assert f"{truck.name} 1 {own.hours:.1f} {own.households:.0f} {own.tonnes:.1f}" in page.text
    assert "usually collects from" in page.text


def test_homes_are_estimated_where_none_are_counted(open_page, village):
    page = open_page(planned(village, days=1))  # 4 km with 1,000 kg each, at 12 kg a home
    assert re.search(r"Truck 1 1 [\d.]+ 333 4\.0 .* estimated from the waste", page.text)


def test_figures_that_rest_on_a_guess_say_so(open_page, village):
    page = open_page(planned(village))
    assert "rest on a guessed depot" in page.text
    page.press("Set the depot")
    assert page.work.view.step == "Frequencies"
    lon, lat = village.network.node_points[0]
    page = open_page(planned(village, depot=(lat, lon)))
    assert "guessed depot" not in page.text
    assert "rest on a guessed tip, and on assumed prices" in page.text


def test_a_truck_takes_its_name_without_planning_again(open_page, village):
    page = open_page(planned(village), tab="Settings", shown="Figures")
    page.change("Name of truck 1", "<i>North")
    assert "<i>North, Mon" in page.text
    assert "out of date" not in page.text
    page.work.undo()
    assert page.work.project.plan.trucks[0].name == "Truck 1"


def test_a_route_shows_its_clock_its_cost_and_its_overrun(open_page, village):
    project = planned(village, days=1, shift_hours=2, start_time="06:00")
    factor = 2.5 / project.plan.routes[0].hours
    page = open_page(replace(project, plan=slower(project.plan, factor)), shown="Figures")
    assert "06:00–08:30 2:30 (0:30 over)" in page.text
    assert f"£{figures(page.work.project.plan).cost:,.0f}" in page.text
    assert "overtime £1,950" in page.text  # Half an hour at 75, in each of 52 weeks.


def test_a_loose_proof_keeps_its_figure_in_the_details(open_page, village):
    project = planned(village)
    hours = figures(project.plan).hours
    loose = open_page(replace(project, plan=replace(project.plan, lower_bound_hours=hours / 2)))
    assert "no useful proof was reached" in loose.text.lower()
    assert "100.0% above" in loose.text
    tight = open_page(replace(project, plan=replace(project.plan, lower_bound_hours=hours / 1.049)))
    assert "% above the fewest hours possible" in tight.text


def test_scenarios_within_the_noise_are_not_told_apart(open_page, village):
    project = planned(village)
    plan = slower(project.plan, 1)
    assert noise_note(plan, plan) == ""
    assert within_noise(plan, slower(plan, 1.02)) == ["distance"]
    page = open_page(replace(project, plan=slower(plan, 1.01), scenarios={"A": plan}))
    page.change("Tab", "More")
    page.press("Compare plans")
    assert "difference in hours and distance is too small to rely on" in page.text


def test_each_wish_gets_its_cost(open_page, village, quick):
    page = open_page(replace(village, settings=village.settings.changed(together=0)), step="Plan")
    page.press("See what each wish costs")
    page.finish()
    assert set(page.work.view.wish_costs[1]) == set(TURNED_OFF) - {"together"}
    assert page.text.count("This wish costs") == len(TURNED_OFF) - 1


def test_a_draft_and_its_plan_are_one_step_of_the_history(open_page, village):
    page = open_page(village, seconds=1800)
    page.press("Plan")
    wait_until(lambda: page.work.job.seen() or page.work.job.distances, 900)
    draft = page.work.project.plan
    assert page.work.has_draft
    assert np.count_nonzero(draft.street_days) == 40
    page.work.job.stop()
    page.finish()
    assert page.work.project.plan is not draft
    page.work.undo()
    assert page.work.project.plan is None


@pytest.mark.parametrize(
    ("amount", "currency", "words"),
    [
        (9_999, "£", "£9,999"),
        (247_400, "€", "€247k"),
        (999_700, "$", "$1m"),
        (12.34e6, "CHF", "12.3m CHF"),
    ],
)
def test_money_in_a_tile(amount, currency, words):
    assert rounded_money(amount, currency) == words


def with_rounds(village):
    """Two rounds on Monday, of which the first has far too much to do."""
    rounds = [((0, "A" if street < 34 else "B"),) for street in range(40)]
    settings = village.settings.changed(days=2, shift_hours=1)
    return replace(village, marks=village.marks.edit(range(40), rounds=rounds), settings=settings)


def test_todays_rounds_show_their_overruns(open_page, village, quick):
    page = open_page(with_rounds(village), shown="Figures")
    page.press("Plan them as they are")
    page.finish()
    assert re.search(r"A, Mon 1:\d\d \(0:\d\d over\)", page.text)
    assert "real saving is likely larger" in page.text
    page.press("Plan new rounds")
    page.finish()
    assert "over)" not in page.text


def test_the_case_for_change_keeps_its_cap(open_page, village, quick):
    page = open_page(with_rounds(village), shown="Figures")
    page.press("Make the case for change")
    page.finish()
    assert list(page.work.project.scenarios) == [TODAY, SAME_DAYS, NEW_DAYS]
    assert "Routes over the shift 1 0 0" in page.text
    page.change("Most homes that may change day", 20)
    assert "have changed since this case was made" in page.text
    assert "since this case was made" in open_page(page.work.project, tab="Case").text
    page.press("Make the case again")
    page.press("Replace them")
    page.finish()
    assert changed_homes(page.work.project.scenarios[NEW_DAYS]) <= 20
    before = page.work.project
    page.press("Look", "look-0")
    assert "A, Mon 1:" in page.text
    assert page.work.project is before
    page.press("Adopt", "adopt-0")
    assert f"'{TODAY}' replaces '{NEW_DAYS}', which is kept" in page.text
    page.press("Adopt it")
    assert f"Current plan: {TODAY}" in page.text
    assert page.work.project.plan.settings.as_is


def test_downloads_follow_the_stream_and_the_street(open_page, village):
    settings = village.settings.changed(
        service=Service(streams=(Stream("refuse"), Stream("paper")))
    )
    page = open_page(planned(replace(village, settings=settings)), tab="Download")
    page.change("Stream", "paper")
    page.change("Street", "Elm Road")
    keys = " ".join(button.proto.id for button in page.test.get("download_button"))
    assert "driver-sheets-paper.html" in keys
    assert "collections-elm-road-paper.ics" in keys


def test_a_plan_that_breaks_a_rule_is_not_offered(open_page, village):
    project = planned(village)
    broken = replace(project.plan, routes=project.plan.routes[1:])
    page = open_page(replace(project, plan=broken), tab="Download")
    assert "breaks a rule, so it is not exported" in page.text
    assert [button.label for button in page.test.get("download_button")] == ["Save project file"]


def test_new_prices_and_dates_move_no_route(open_page, village):
    project = planned(village)
    page = open_page(project, tab="Settings")
    page.change("A crew's hour", 80)
    change_settings(page.work, holidays=(date(2027, 3, 26),))
    plan = page.work.project.plan
    assert page.work.project.up_to_date
    assert [r.arcs.tolist() for r in plan.routes] == [r.arcs.tolist() for r in project.plan.routes]
    assert figures(plan).cost > figures(project.plan).cost


def test_a_name_replaces_no_plan_without_a_question(open_page, village):
    project = planned(village)
    page = open_page(replace(project, scenarios={"A": slower(project.plan, 1.1)}), tab="Scenarios")
    other = page.work.project.scenarios["A"]
    page.fill({"Keep the current plan as": "A"})
    page.press("Keep")
    assert "Another plan is kept as 'A'" in page.text
    page.press("Cancel")
    page.press("Rename")
    page.fill({"Name": "<b>Council"})
    page.press("Save")
    assert "Current plan: <b>Council" in page.text
    assert page.work.project.scenarios == {"A": other}
    page.press("Delete")
    page.press("Delete for good")
    assert not page.work.project.scenarios


def test_homes_left_out_stand_beside_the_cost_and_in_comparisons(open_page, village):
    marks = village.marks.edit(range(40), households=10.0)
    whole = planned(replace(village, marks=marks))
    closed = replace(village, marks=marks.edit([9], frequency=2, access=CLOSED))
    page = open_page(replace(planned(closed), scenarios={"Open": whole.plan}))
    assert re.search(r"Cost a year \S+ Homes left out 10 ", page.text)
    page.change("Tab", "More")
    page.press("Compare plans")
    assert "Homes left out 0 10 +10" in page.text
    page.change("Step", "Frequencies")
    assert "Marked 4.0 km To collect a week 3.9 km" in page.text


def test_hours_paid_stand_beside_hours_worked(open_page, village):
    project = planned(village, days=1, paid_hours=6)
    hours = figures(project.plan).hours
    assert f"Hours worked a week {hours:.1f} Hours paid a week 6.0" in open_page(project).text


def test_the_timeline_fills_a_route_and_shows_its_window(open_page, village):
    marks = village.marks.edit([20], hours=parse_hours("09:00-12:00"))
    project = planned(replace(village, marks=marks), days=1, start_time="07:00", break_minutes=20)
    plan, [route] = project.plan, project.plan.routes
    done = timeline.stretches(plan, route)
    assert [s.start for s in done] == pytest.approx([420, *(s.end for s in done[:-1])])
    assert done[-1].end == pytest.approx(420 + 60 * route.hours)
    assert {s.activity for s in done} == {"collecting", "driving", "waiting", "tip", "break"}
    early = replace(route, wait_minutes=0 * route.wait_minutes)
    assert [s.activity for s in timeline.stretches(plan, early)].count("late") == 1
    page = open_page(project, shown="Timeline")
    assert "Truck 1, Mon Streets 09:00-12:00" in page.text


def test_what_the_hours_cost_leaves_the_plan_as_it_is(open_page, village, quick):
    marks = village.marks.edit([20], hours=parse_hours("09:00-12:00"))
    page = open_page(planned(replace(village, marks=marks), days=1, start_time="07:00"))
    before = page.work.project
    page.press("What do the hours cost?")
    page.finish()
    assert re.search(r"without them, the hours cost .*£", page.text)
    assert page.work.project is before

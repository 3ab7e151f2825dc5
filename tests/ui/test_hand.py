"""Changing rounds by hand, in the browser."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from prpp.check import check_plan
from prpp.model.results.figures import figures
from prpp.model.service.parts import Service, Stream
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED
from prpp.model.words import clock
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.ui.driver import PLAN_MS

TWICE_A_WEEK = [0, 1, 2, 3]  # Alder Road
SHIFT_HOURS = 4.0


def planned(project, **settings):
    project = project.with_settings(Settings(**settings))
    plan = plan_week(project.network, project.marks, project.settings, Control(iterations=2000))
    return replace(project, plan=plan)


@pytest.fixture
def town(village):
    """Four days for one truck, whose shift holds two days' work but not four."""
    marks = village.marks.edit(TWICE_A_WEEK, frequency=2)
    return planned(replace(village, marks=marks), days=4, collect_kmh=0.6, shift_hours=SHIFT_HOURS)


def open_edit_tab(open_app, project):
    app = open_app(project)
    app.go("Settings")
    app.choose("Search for", "3 seconds")
    app.go("Edit")
    return app


def give_to(app, route):
    app.settle()
    app.page.get_by_role("combobox", name="Any route").click()
    app.page.get_by_role("option", name=route).click()
    expect(app.panel).to_contain_text("Give here")
    app.settle()
    app.press("Give here", app.panel)
    expect(app.panel).to_contain_text(f"given to {route}", timeout=PLAN_MS)
    return app.saved().plan


def search(app, label, outcome):
    app.plan(label)
    expect(app.panel).to_contain_text(outcome)
    return app.saved().plan


def steps(plan, day):
    return [route.arcs.tolist() for route in plan.routes if route.day == day]


def test_giving_locking_planning_again_and_undoing(open_app, town):
    app = open_edit_tab(open_app, town)
    app.tool("Whole street")
    app.click_street(1)
    expect(app.panel).to_contain_text("4 blocks picked, 400 m")
    expect(app.panel).to_contain_text("to spare")
    to_monday = not town.plan.street_days[1] & 1
    day, name, days = (1, "Mon", 0b0101) if to_monday else (2, "Tue", 0b1010)
    given = give_to(app, f"Truck 1, {name}")
    assert given.street_days[TWICE_A_WEEK].tolist() == [days] * 4
    assert check_plan(given) == []
    expect(app.panel).to_contain_text("also moved")
    new = figures(given, [route for route in given.routes if route.day == day])
    row = app.panel.get_by_role("row", name=f"Truck 1, {name}")
    for words in (clock(np.ceil(60 * new.hours)), f"{new.tonnes:.1f}", f"£{new.cost:.0f}"):
        expect(row).to_contain_text(words)

    app.choose("Day to lock", "Thursday")
    app.press("Lock", app.panel)
    expect(app.panel).to_contain_text("Locked: Thursday.")
    app.page.reload()
    app.settle()
    app.plan("Improve further")
    improved = app.saved().plan
    assert steps(improved, 4) == steps(given, 4)
    assert improved.street_days[TWICE_A_WEEK].tolist() == [days] * 4

    app.tool("Undo", "Undo", "Undo")
    assert np.array_equal(app.saved().plan.street_days, town.plan.street_days)
    app.tool("Redo")
    assert steps(app.saved().plan, day) == steps(given, day)


def test_a_broken_shift_is_told_and_mended_and_the_fleet_changes(open_app, town):
    app = open_edit_tab(open_app, town)
    app.tool("Road class")
    app.editor.get_by_role("button", name="All streets").click()
    expect(app.panel).to_contain_text("No other route has room")
    over = 60 * (max(route.hours for route in give_to(app, "Truck 1, Mon").routes) - SHIFT_HOURS)
    expect(app.page.get_by_role("alert")).to_contain_text(f"{np.ceil(over):.0f} min over the shift")
    app.press("Undo it", app.panel)
    expect(app.page.get_by_role("alert")).to_be_hidden()
    assert steps(app.saved().plan, 1) == steps(town.plan, 1)

    app.tool("Redo")
    app.press("Free them all", app.panel)
    expect(app.panel).not_to_contain_text("Given by hand")
    assert check_plan(search(app, "Rebalance", "Rebalanced")) == []
    expect(app.page.get_by_role("alert")).to_be_hidden()

    assert len(search(app, "Add a truck", "A truck added").trucks) == 2
    app.tool("Week by truck")
    expect(app.legend("Truck 2")).to_be_visible()
    fewer = search(app, "Take away", "Truck 2 taken away")
    assert ([truck.name for truck in fewer.trucks], check_plan(fewer)) == (["Truck 1"], [])


def test_a_tied_stream_moves_with_the_one_that_is_given(open_page, village):
    streams = (Stream("refuse"), Stream("food", same_day_as="refuse"))
    project = planned(village, days=2, service=Service(streams=streams))
    page = open_page(project, step="Plan", tab="Edit", stream="food")
    page.work.hand.picked = (5,)
    page.run()
    old = int(project.plan.street_days[5])
    new_day = 2 if old == 1 else 1
    truck = next(route.truck for route in project.plan.routes if 1 in route.stream)
    page.change("Any route", ("food", new_day, truck.number))
    page.press("Give here")
    assert page.work.project.plan.street_days[5] == 0b11 - old
    assert "The visit for refuse" in page.text


def test_a_lock_that_a_closed_street_breaks_is_named_and_can_be_lifted(open_page, town):
    page = open_page(town, step="Plan", tab="Edit", seconds=3)
    route = town.plan.routes[0]
    page.change("Day to lock", route.day)
    page.press("Lock")
    street = int(route.arcs[route.collect][0]) >> 1
    page.work.edit("closing", town.marks.edit([street], access=CLOSED))
    page.run()
    page.press("Plan again")
    page.finish()
    assert "locked" in page.work.notice.text
    assert town.network.names[street] in page.work.notice.text
    page.press("Unlock")
    assert not any(own.locked for own in page.work.project.plan.routes)

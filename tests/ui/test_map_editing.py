"""Hours, turning, closures, drawing, the keyboard and small screens, in the browser."""

from dataclasses import replace
from datetime import date

import numpy as np
from playwright.sync_api import expect

from prpp import plan_week
from prpp.model.service.hours import parse_hours
from prpp.model.service.rule_text import parse_rule
from prpp.model.town.marks import CLOSED, LEFT, REVERSE_IN, Container


def between(first, second):
    return [(a + b) / 2 for a, b in zip(first, second, strict=True)]


def test_hours_sides_turning_and_closures(open_app, village):
    monday, friday = parse_rule("Mon"), parse_rule("Fri")
    lon, lat = village.network.line(2 * 14).mean(axis=0)
    bank = Container(name="Bank", at=(lat, lon), street=14, side=LEFT, litres=660)
    marks = village.marks.edit([13], left_rule=monday, right_rule=friday, sides_guessed=True)
    marks = replace(marks, containers=(bank,)).fitted(village.settings.calendar)
    app = open_app(replace(village, marks=marks))
    app.tool("More…", "Posted hours")
    app.click_street(5)
    expect(app.editor.get_by_role("status")).to_have_text("Fill in “Hours” first.")
    app.editor.get_by_label("Hours", exact=True).fill("8:00-10:00")
    app.click_street(5)
    app.click_street(14)
    app.tool("North or east kerb")
    app.click_street(6)
    expect(app.legend("08:00-10:00")).to_contain_text("200 m")
    app.tool("More…", "Hours to avoid")
    app.click_street(9)
    app.tool("Kerb days")
    expect(app.legend("Kerb: Mon, side guessed")).to_be_visible()
    app.tool("Swap sides")
    app.click_street(13)
    app.tool("More…", "Turning", "Reverse in")
    app.click_street(10)
    app.tool("No turning here")
    app.page.mouse.click(*between(app.spot(9), app.spot(10)))
    expect(app.editor.locator(".no-turn")).to_have_count(1)
    app.tool("More…", "Closures by date")
    app.editor.get_by_label("First day").fill("2027-03-01")
    app.editor.get_by_label("Last day").fill("2027-03-14")
    app.click_street(10)
    expect(app.legend("Closed 1 Mar 2027 to 14 Mar 2027")).to_be_visible()

    marks, hours = app.saved().marks, parse_hours("08:00-10:00")
    assert [marks.hours[5], marks.left_hours[6], marks.avoid[9]] == [hours] * 3
    assert (marks.containers[0].hours, marks.hours[14], marks.by_kerb[6]) == (hours, (), True)
    assert (marks.left_rule[13], marks.sides_guessed[13]) == (friday, False)
    assert (marks.turning[10], np.flatnonzero(marks.no_turn).tolist()) == (
        REVERSE_IN,
        [9, 10, 27, 32],
    )
    assert marks.closures[10] == ((date(2027, 3, 1), date(2027, 3, 14)),)
    app.tool("Undo")
    assert app.saved().marks.closures[10] == ()


def test_a_street_is_drawn_marked_and_undone_and_the_view_stays(open_app, village):
    app = open_app(village)
    view = app.spot(5)
    app.tool("More…", "Draw streets")
    app.editor.get_by_label("Name of the street").fill("New Close")
    app.editor.get_by_label("Homes").fill("12")
    start = app.spot(5)
    app.page.mouse.click(start[0], start[1] - 4)
    app.page.mouse.dblclick(*between(start, app.spot(9)))
    expect(app.legend("Drawn by you")).to_contain_text("50 m")
    app.tool("Split a block")
    app.click_street(14)
    app.page.wait_for_function("prppEditor.town.size === 43")
    app.tool("Frequency", "2×")
    app.click_street(41)

    project = app.saved()
    assert (project.network.names[41], project.marks.households[41]) == ("New Close", 12)
    assert project.marks.frequency[[5, 40, 41, 42]].tolist() == [1, 1, 2, 1]
    app.tool("Undo", "Undo", "Undo")
    assert app.saved().network.ids == village.network.ids
    app.page.wait_for_function("prppEditor.town.size === 40")
    assert app.spot(5) == view


def test_a_double_click_places_one_tip_and_the_keyboard_picks_one_block(open_app, village):
    names = tuple(name.replace("Birch Road", "Beethovenstraße") for name in village.network.names)
    app = open_app(replace(village, network=replace(village.network, names=names)))
    app.tool("Depot and tips", "Tip")
    app.page.mouse.dblclick(*app.spot(14), delay=150)
    assert len(app.saved().settings.tips) == 1

    app.tool("Frequency", "2×")
    app.editor.get_by_placeholder("Find a street").fill("Beethovenstrasse")
    for key in ("Enter", *["Tab"] * 5):
        app.page.keyboard.press(key)
    expect(app.page.locator(":focus")).to_contain_text("Lane 1 to Lane 2")
    for key in ("Tab", "Enter"):
        app.page.keyboard.press(key)
    assert np.flatnonzero(app.saved().marks.frequency == 2).tolist() == [5]
    expect(app.page.locator(":focus")).to_have_text("Mark")

    app.page.keyboard.press("3")
    app.editor.get_by_role("application").focus()  # The block is now in the middle of the map.
    app.page.keyboard.press("Enter")
    assert np.flatnonzero(app.saved().marks.frequency == 3).tolist() == [5]


def test_the_week_maps_days_filter_and_only_a_street_that_is_served_moves(open_app, village):
    marks = village.marks.edit([5, 6], pinned=1).edit([6], access=CLOSED)
    plan = plan_week(replace(village, marks=marks), iterations=5, workers=1)
    app = open_app(replace(village, marks=marks.edit([5, 6], pinned=0b10), plan=plan))
    expect(app.legend("Moves to Tue")).to_contain_text("100 m")
    app.tool("Mon")
    app.click_street(9)
    others = np.count_nonzero(plan.street_days > 1)
    expect(app.legend("On other days")).to_contain_text(f"{others / 10:.1f} km")
    assert app.saved().marks.pinned[9] == 0


def test_fingers_mark_streets_on_a_phone_and_the_buttons_leave_room_for_the_map(open_app, village):
    app = open_app(village)
    screen = app.page.context.new_cdp_session(app.page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    app.page.set_viewport_size({"width": 390, "height": 800})
    app.go("Map")

    def touch(*spots):
        for kind, (x, y) in zip(["touchStart", *["touchMove"] * 20], spots, strict=False):
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    app.tool("2×", "Show the whole town")
    assert app.editor.get_by_role("application").bounding_box()["height"] > 450
    x, y = app.spot(5)
    touch((x, y + 14))
    expect(app.page.get_by_role("tooltip")).to_contain_text("Twice a week")
    app.tool("Brush")
    touch(*np.linspace(app.spot(8), app.spot(10), 12).tolist())
    assert np.flatnonzero(app.saved().marks.frequency == 2).tolist() == [5, 8, 9, 10]
    expect(app.legend("Twice a week")).to_be_hidden()
    app.tool("Legend")
    expect(app.legend("Twice a week")).to_be_visible()

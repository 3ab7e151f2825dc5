"""Planning, and working with a plan, in the browser."""

import html
import io
import re
from dataclasses import replace

import geopandas
import numpy as np
from playwright.sync_api import expect

from prpp.check import check_plan
from prpp.exports import FORMATS, offered
from prpp.model.results.case import NEW_DAYS, SAME_DAYS
from prpp.model.results.figures import changed_days, figures
from prpp.model.results.today import changed_homes
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from tests.ui.driver import PLAN_MS, wait_until


def quick(app):
    app.go("3 · Routes")
    app.choose("Search for", "3 seconds")
    return app


def test_from_opening_the_page_to_the_downloaded_file(demo):
    expect(demo.legend("Every day")).to_be_visible()
    demo.tool("Erase")
    demo.editor.get_by_placeholder("Find a street").fill("aldunate")
    demo.tool("Mark")
    demo.start_plan()
    demo.await_plan()

    project = demo.saved()
    total = figures(project.plan)
    expect(demo.panel).to_contain_text(f"{total.km:.1f} km")
    expect(demo.panel).to_contain_text(re.compile("fewest hours possible|no useful proof"))
    demo.go("Routes by day")
    demo.go("Tue")
    expect(demo.page.frame_locator(".st-key-other iframe").locator("body")).to_contain_text(
        "Tuesday"
    )
    demo.go("Figures by route")
    expect(demo.page.get_by_role("cell", name=re.compile(r"^Truck \d, "))).to_have_count(
        len(project.plan.routes)
    )

    demo.go("Download")
    name, content = demo.download("Every step (GeoJSON)")
    steps = geopandas.read_file(io.BytesIO(content))
    visits = steps[steps.action == "collect"].groupby("street").day.nunique()
    network, frequency = project.network, project.marks.frequency
    served = np.flatnonzero(project.plan.street_days)
    assert name == "plan.geojson"
    assert len(served) > 800
    assert visits.to_dict() == {network.ids[s]: frequency[s] for s in served}
    assert not any("Aldunate" in network.names[s] for s in served)
    demo.unfold("One day")
    demo.choose("Days", "Tuesday")
    name, content = demo.download("Every step (GeoJSON)")
    assert set(geopandas.read_file(io.BytesIO(content)).day) == {2}
    assert demo.page.refused == []


def test_a_search_is_found_after_a_reload_stopped_and_improved(demo, server):
    demo.go("3 · Routes")
    demo.choose("Search for", "30 minutes")
    demo.start_plan()
    demo.page.reload()
    demo.page.get_by_role("button", name="Stop and keep the best").click(timeout=PLAN_MS)
    demo.await_plan()
    first = demo.saved().plan
    assert check_plan(first) == []
    wait_until(lambda: len(server.workers()) == 1)  # Only the one in reserve is left.

    demo.start_plan("Improve further")
    expect(demo.panel).to_contain_text("Best plan so far")
    for worker in server.workers():
        worker.kill()
    expect(demo.page.get_by_role("alert")).to_contain_text("ended before it was done")
    assert figures(demo.saved().plan) == figures(first)

    demo.go("Settings")
    demo.choose("Search for", "3 seconds")
    demo.plan("Improve further")
    expect(demo.panel).to_contain_text(" day.")


def test_moving_a_street_and_comparing_scenarios(open_app, village):
    app = quick(open_app(village))
    app.plan()
    before = app.saved().plan
    app.go("Scenarios")
    app.enter("Keep the current plan as", "**First** <i>try</i>")
    expect(app.panel).to_contain_text("**First** <i>try</i> (the current plan)")
    app.go("Results")

    day = int(before.street_days[5]).bit_length() % 6
    weekday = before.settings.calendar.name(day, short=True)
    app.go("Frequencies")
    app.tool("Pinned days", weekday)
    app.click_street(5)
    app.go("3 · Routes")
    expect(app.legend(f"Moves to {weekday}")).to_be_visible()
    expect(app.panel).to_contain_text("out of date")
    assert figures(app.saved().plan) == figures(before)
    app.plan("Plan again")

    after = app.saved().plan
    moved = changed_days(before, after).sum()
    assert after.street_days[5] == 1 << day
    assert moved < 10
    expect(app.panel).to_contain_text(f"({moved / 10:.1f} km) change")
    expect(app.panel).not_to_contain_text("out of date")
    app.editor.get_by_placeholder("Which days is my street?").fill("birch")
    expect(app.editor.locator(".matches")).to_contain_text(f"{weekday}: ")

    app.go("Scenarios")
    expect(app.panel.get_by_role("columnheader").nth(1)).to_have_text("**First** <i>try</i>")
    expect(app.page.frame_locator(".st-key-other iframe").locator("canvas").first).to_be_visible()
    app.press("Adopt", app.panel)
    app.press("Adopt it")
    expect(app.panel).to_contain_text("is now the current plan")
    project = app.saved()
    assert not project.marks.pinned.any()
    assert figures(project.scenarios["**First** <i>try</i>, changed"]) == figures(after)


def test_every_download_and_a_walk(open_app, village):
    app = quick(open_app(replace(village, settings=Settings(mode="postman"))))
    app.plan()
    expect(app.panel).to_contain_text("Postman mode ignores one-way streets")
    app.go("Download")
    telling = {"zip": b"plan.geojson", "xlsx": b"xl/", "gpx": b"<trkpt", "routes": b"LineString"}
    telling["feeds"] = b"birch-road.ics"
    for kind in offered(app.saved().plan):
        name, content = app.download(FORMATS[kind].label)
        assert name == FORMATS[kind].file_name
        assert telling.get(kind, b"Birch Road") in content


def test_presets_settings_and_miles(open_app, village):
    app = open_app(village)
    app.go("3 · Routes")
    expect(app.page.get_by_label("Truck height (m)")).to_be_hidden()
    app.go("Street sweeper")
    app.enter("Shift (hours)", "30")
    expect(app.page.get_by_role("alert")).to_contain_text("use a number from 0.1 to 24")
    app.go("miles")
    expect(app.legend("Once a week")).to_contain_text("2.5 mi")
    app.press("Advanced settings")
    app.enter("Speed while collecting (mph)", "10")
    wait_until(lambda: round(app.saved().settings.collect_kmh, 1) == 16.1)
    assert (app.saved().settings.payload_kg, app.saved().settings.shift_hours) == (4000, 8)
    app.press("On foot")
    app.press("Take the preset")
    expect(app.panel).to_contain_text("ignores one-way streets")


def test_errors_are_messages(open_app, village):
    app = open_app(replace(village, marks=Marks.blank(40), settings=Settings(trucks=1)))
    app.press("Plan")
    expect(app.page.get_by_role("alert")).to_contain_text("No street is marked for collection")
    app.press("Mark every street once a week")
    expect(app.legend("Once a week")).to_contain_text("4.0 km")
    app.tool("6×", "Road class")
    app.editor.get_by_role("button", name="All streets").click()
    quick(app).page.get_by_label("Shift (hours)", exact=True).fill("0.7")
    app.start_plan()  # with no Enter first
    expect(app.page.get_by_role("alert")).to_contain_text("trucks would do", timeout=PLAN_MS)
    assert (app.saved().marks.frequency == 6).all()


def test_five_browsers_plan_at_once(open_app, village, server):
    towns = [replace(village, marks=village.marks.edit([n], frequency=3)) for n in range(5)]
    apps = [quick(open_app(town)) for town in towns]
    for app in apps:
        app.start_plan()
    for app, town in zip(apps, towns, strict=True):
        app.await_plan()
        plan = app.saved().plan
        assert plan.marks == town.marks
        assert check_plan(plan) == []
    wait_until(lambda: len(server.workers()) == 1)  # Only the one in reserve is left.


def test_the_demo_makes_its_case_for_change_offline(demo):
    quick(demo).go("Frequencies")
    demo.unfold("Today's rounds")
    demo.plan("Make the case for change")
    expect(demo.page.get_by_role("cell", name="This step saves a year")).to_be_visible()
    demo.enter("Most homes that may change day", "500")
    expect(demo.panel).to_contain_text("have changed since this case was made")
    demo.press("Make the case again")
    demo.plan("Replace them")
    scenarios = demo.saved().scenarios
    assert changed_homes(scenarios[SAME_DAYS]) == 0
    assert changed_homes(scenarios[NEW_DAYS]) <= 500
    assert SAME_DAYS in html.unescape(demo.download("Report, opening with")[1].decode())
    assert demo.download("Streets that change day")[0] == "changes.xlsx"
    assert demo.page.refused == []

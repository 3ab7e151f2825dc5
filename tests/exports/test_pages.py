import re
from dataclasses import replace
from datetime import date

import numpy as np
from playwright.sync_api import expect

from prpp.exports import FORMATS, frames, render
from prpp.exports.crews.cues import cues
from prpp.exports.crews.instructions import instructions
from prpp.exports.crews.sketch import Sketcher
from prpp.exports.crews.turns import Turns
from prpp.exports.languages import language
from prpp.model.results.case import NEW_DAYS, TODAY
from prpp.model.service.holidays import parse_holiday
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import OSM_CREDIT
from tests.exports.plans import AWKWARD, REASON, on_the_meridian, route, service_plan, small_plan
from tests.towns import town


def sketches(plan):
    """The overview and the close-up of the first route."""
    first, sketcher = plan.routes[0], Sketcher(plan, language(), False)
    joined = instructions(cues(plan, first, Turns(plan.network)))
    return sketcher.overview(first, joined[:1], 200), sketcher.close_up(first, joined)


def test_the_report_has_the_figures_and_a_map_of_each_day(show):
    page = show(small_plan(), "html")
    figures = page.locator(".figures dd").all_text_contents()
    assert figures == ["2", "1.5 h", "0.7 km", "1.7 km", "3.5 t", "2 L", "5 kg", "£94,079"]
    for text in (OSM_CREDIT, REASON, "at most 20% above the shortest distance"):
        expect(page.locator("main")).to_contain_text(text)
    frame = page.frame_locator("iframe")
    frame.get_by_role("searchbox").fill("north")
    assert frame.locator(".answer div").all_text_contents() == ["North Road", "Thursday"]
    frame.get_by_role("button", name="Thu", exact=True).click()
    expect(frame.locator(".legend")).to_contain_text("Truck 1, Thu1.2 km · 0:47 h")
    frame.get_by_role("button", name="Week").click()
    assert frame.get_by_role("slider").count() == 0


def test_a_day_s_report_in_miles(show):
    page = show(small_plan(), "html", day=1, miles=True)
    expect(page.locator("h1")).to_have_text("Monday's routes for Testville")
    assert page.locator(".figures dd").all_text_contents()[2:4] == ["0.2 mi", "0.6 mi"]
    expect(page.locator(".assumptions").last).to_contain_text("residential streets (mph)15.53")


def test_sheets_have_cues_and_print_each_route_on_its_own_pages(show):
    page = show(small_plan(), "sheets")
    titles = page.locator(".sheet h2").all_text_contents()
    assert titles == ["Truck 1, Mon", "Truck 2, Mon", "Truck 1, Thu"]
    first = page.locator(".sheet").first
    assert first.locator(".cues li").all_text_contents()[:3] == [
        "1Set off: High StreetCollect to East Lane200 m0:00",
        "2Turn left: East LaneDrive to North Road100 m0:06",
        "3Unload at the tipAbout 1.0 t0:06",
    ]
    assert first.locator(".streets li").all_text_contents() == [
        "10:00High Street",
        "30:06Unload at the tip",
    ]
    expect(first).to_contain_text(OSM_CREDIT)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 6
    page.get_by_label("With the cues").uncheck()
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf())) == 3
    assert show(small_plan(), "short-sheets").locator(".sheet, .cues").count() == 3


def test_names_stay_text(show):
    plan = small_plan(AWKWARD, title=AWKWARD[1])
    page = show(plan, "sheets")
    assert set(AWKWARD) - {AWKWARD[5]} < set(page.locator(".cues b").all_text_contents())
    assert (page.title(), page.evaluate("window.ran")) == (f"Driver sheets for {AWKWARD[1]}", None)

    page = show(plan, "html")
    assert set(AWKWARD) < set(map(str.strip, page.locator("td").all_text_contents()))
    frame = page.frame_locator("iframe")
    for name in AWKWARD:
        frame.get_by_role("searchbox").fill(name)
        assert frame.locator(".answer div").first.text_content() == name
    assert [frame.evaluate("window.ran") for frame in page.frames] == [None, None]


def test_the_sketch_points_the_way_of_travel_on_either_side_of_the_meridian():
    for drawn in (sketches(small_plan())[0], sketches(on_the_meridian(small_plan()))[0]):
        assert [abs(arrow.degrees) for arrow in drawn.arrows[:2]] == [0, 0]
        assert all(arrow.y > drawn.height / 2 for arrow in drawn.arrows[:2])
        assert [number.text for number in drawn.numbers] == ["1"]
        assert {flag.text: flag.x > drawn.width / 2 for flag in drawn.flags} == {
            "Start": False,
            "Tip": True,
        }
        assert "High Street" in [name.text for name in drawn.names]


def test_a_far_depot_does_not_shrink_the_map():
    network = town([(0, 0), (9000, 0), (9000, 100)], [(0, 1), (1, 2)])
    routes = (route(1, 1, "0 2c 3c 1 T"),)
    plan = replace(
        small_plan(), network=network, marks=Marks.blank(2).edit([1], frequency=1), routes=routes
    )
    overview, close_up = sketches(plan)
    assert [(flag.text, flag.x < 0) for flag in overview.flags] == [("Start · Tip", True)]
    assert close_up.flags[0].x < 0


def test_a_long_route_is_shared_among_pages(show):
    plan = replace(small_plan(), routes=(route(1, 1, "0c 10 5 9 " * 15 + "T"),))
    page = show(plan, "sheets")
    assert [part.locator("li").count() for part in page.locator("article").all()] == [20, 21, 21]
    numbers = page.locator(".cues li > :first-child").all_text_contents()
    assert numbers == [*map(str, range(1, 62)), ""]


def test_sheets_have_the_clock_the_break_streams_kerbs_and_containers(show):
    page = show(service_plan(), "sheets", day=1)
    told = page.locator(".cues li").all_text_contents()
    assert told[1] == "2Turn round: High StreetCollect to Mill Lane · refuse · right kerb100 m07:03"
    assert told[3] == "4Break, 30 minUntil 07:3607:06"
    assert told[5] == "6Unload at the tip: dumpAbout 1.0 t · refuse07:37"
    assert "Empty 2 containers on the right · paper · School (2 × 1,100 L)" in told[6]
    assert told[-1] == "Back at the depot: yard08:16"
    assert page.locator(".figures dd").first.text_content() == "07:00–08:16"
    assert "407:06Break, 30 min" in page.locator(".streets li").all_text_contents()


def test_one_stream_s_sheet_keeps_the_truck_s_clock(show):
    told = show(service_plan(), "sheets", day=1, stream="refuse").locator(".cues li")
    assert told.last.text_content() == "Go on with the next stream's sheet07:53"
    told = show(service_plan(), "sheets", stream="paper").locator(".cues li")
    assert told.first.text_content().endswith("07:53")


def test_one_truck_s_sheets_open_with_its_days(show):
    page = show(service_plan(), "sheets", truck="small 2")
    assert page.locator(".sheet h2").all_text_contents() == [
        "small 2: all days",
        "small 2, Tue 1",
        "small 2, Mon 2",
    ]


def two_crews():
    """One truck goes out by day and, after waiting for a street's hours, by night."""
    plan = small_plan()
    first, second, thursday = plan.routes
    waits = np.array([0, 20.0, 0, 0, 0, 0, 0])
    night = replace(second, truck=first.truck, shift=1, leaves=1380.0, wait_minutes=waits)
    settings = Settings(start_time="06:00-23:30", paid_hours=4)
    return replace(plan, settings=settings, routes=(first, night, thursday), name="Spring <b>")


def test_a_second_crew_its_wait_and_the_plan_s_name_are_in_every_file(show):
    plan = two_crews()
    sheet = show(plan, "sheets").locator(".sheet").nth(1)
    assert sheet.locator("h2").text_content() == "Truck 1, Mon (2)"
    assert "Wait until 23:23" in sheet.locator(".streets").text_content()
    page = show(plan, "html")
    text = page.locator("main").text_content()
    assert all(words in text for words in ("of 12.0 paid", "Waits 20 min", "23:00–23:40"))
    assert page.locator(".trucks tbody td").first.text_content() == "2"  # days, not routes
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Mon", exact=True).click()
    frame.get_by_role("button", name="Truck 1, Mon (2)").click()
    for key in ("End", "PageDown", "ArrowRight"):
        frame.get_by_role("slider").press(key)
    assert frame.locator(".words").text_content() == "Waiting 20 min23:15"

    assert b"<name>Truck 1, Mon (2), wait</name>" in render(plan, "gpx")
    waiting = frames.steps(plan).query("action == 'wait'")
    assert (waiting["minutes"].tolist(), waiting.geom_type.tolist()) == ([20], ["Point"])
    assert b"Truck 1 (2)" in render(plan, "csv")
    for kind in set(FORMATS) - {"zip", "xlsx", "feeds", "changes", "changes-xlsx"}:
        content = render(plan, kind, street="High Street" if kind == "ics" else None)
        assert re.search(rb"Spring (<|&lt;)b", content), kind


def test_the_report_has_the_warnings_on_dates_and_the_homes_left_out(show):
    plan = small_plan()
    settings = Settings(
        start_date=date(2100, 1, 4), holidays=(parse_holiday("2100-01-04=2100-01-07"),)
    )
    plan = replace(plan, settings=settings, marks=plan.marks.edit([5], households=37))
    text = show(plan, "html").locator("main").text_content()
    assert all(words in text for words in ("gets the work of 2 days", "with 37 homes left out"))


def test_the_report_of_a_service_has_each_truck_and_stream(show):
    page = show(service_plan(), "html")
    assert page.locator(".trucks tbody tr").first.locator("> *").all_text_contents()[:7] == [
        *("Berthalarge", "1", "1:16", "1:16", "1.0 km", "80", "2.0 t")
    ]
    assert page.locator(".streams tbody th").all_text_contents() == ["refuse", "paper"]
    text = page.locator("main").text_content()
    assert all(words in text for words in ("400 to 950", "Break at 07:06", "Truck type small"))
    assert "guessed" not in text


def todays_plan():
    """The small plan as today's rounds, with a shift that Thursday's route overruns."""
    plan = small_plan()
    return replace(
        plan,
        settings=Settings(as_is=True, shift_hours=0.5),
        routes=tuple(replace(route, round="Hill") for route in plan.routes),
        waived=("shift",),
        notes=("The shift is waived.", "Another note."),
    )


def test_overruns_waivers_and_guesses_are_shown(show):
    page = show(todays_plan(), "html")
    assert page.locator(".over").all_text_contents() == ["17 min over"]
    notices = [text for text in page.locator(".notice").all_text_contents() if "leaves" not in text]
    assert "guessed depot and tip" in notices[0]
    assert notices[1:] == ["The shift is waived."]
    sheet = show(todays_plan(), "sheets", day=4).locator(".sheet").text_content()
    assert all(words in sheet for words in ("Hill, Thu", "overruns the shift by 17 min", "guessed"))


def test_the_report_opens_with_the_case_on_a_page_of_its_own(show):
    today, new = todays_plan(), small_plan()
    new = replace(new, routes=(new.routes[0], replace(new.routes[1], day=2), new.routes[2]))
    case = {TODAY: today, NEW_DAYS: new}
    page = show(new, "html", case=case)
    assert page.locator("h1").first.text_content() == "The case for change"
    # One truck costs 45,000, and 17 minutes a week of overtime cost 25 an hour more.
    assert "would save about £45,361 a year" in page.locator(".verdict").inner_text()
    assert f"this report shows “{NEW_DAYS}”" in page.locator(".case").inner_text()
    page.add_style_tag(content=".case ~ * { display: none !important }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1
    assert show(new, "html", case=case, day=1).locator(".case").count() == 0

"""Marking streets in the browser."""

from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from prpp.model.service.parts import Service, Stream
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED


def marked(app, field, value):
    return np.flatnonzero(getattr(app.saved().marks, field) == value).tolist()


def test_no_quick_click_is_lost_and_the_view_stays(open_app, village):
    app = open_app(village)
    app.tool("2×")
    spots = [app.spot(street) for street in range(4, 16)]
    for spot in spots:
        app.page.mouse.click(*spot)
    assert marked(app, "frequency", 2) == list(range(4, 16))
    assert app.spot(4) == spots[0]
    expect(app.legend("Twice a week")).to_contain_text("1.2 km")
    expect(app.panel).to_contain_text("5.2 km")


def test_each_tool_picks_its_streets(open_app, village):
    app = open_app(village)
    app.tool("2×", "Brush")
    app.drag([app.spot(8), app.spot(10)])
    assert marked(app, "frequency", 2) == [8, 9, 10]  # and none of the side streets

    app.tool("3×", "More tools", "Lasso")
    (left, low), (right, _) = app.spot(5), app.spot(6)
    left, right, top, bottom = left - 20, right + 20, low - 20, low + 20
    app.drag([(left, top), (right, top), (right, bottom), (left, bottom)])
    assert marked(app, "frequency", 3) == [5, 6]

    app.tool("Other…", "4×", "Whole street")
    app.click_street(13)
    assert marked(app, "frequency", 4) == [12, 13, 14, 15]

    app.tool("6×", "Road class")
    app.editor.get_by_role("button", name="Primary").click()
    assert marked(app, "frequency", 6) == [0, 1, 2, 3]

    app.tool("Erase")
    app.editor.get_by_placeholder("Find a street").fill("eglise")
    app.tool("Mark")
    assert marked(app, "frequency", 0) == [8, 9, 10, 11]


def test_undo_and_redo_by_key_outlast_a_reload(open_app, village):
    app = open_app(village)
    app.page.keyboard.press("3")
    app.click_street(5)
    app.click_street(6)
    app.page.keyboard.press("Control+z")
    assert marked(app, "frequency", 3) == [5]
    spot = app.spot(5)
    app.page.keyboard.press("6")
    expect(app.editor.get_by_role("button", name="6×")).to_have_attribute("aria-pressed", "true")
    assert app.spot(5) == spot
    app.page.reload()
    app.settle()
    app.page.keyboard.press("Control+y")
    assert marked(app, "frequency", 3) == [5, 6]
    app.tool("Undo", "Undo")
    assert marked(app, "frequency", 3) == []
    expect(app.legend("3× a week")).to_have_count(0)


def test_days_kerbs_closures_directions_and_places(open_app, village):
    app = open_app(village)
    for street, buttons in {
        5: ("Pinned days", "Tue", "Fri"),
        6: ("Barred days", "Sat"),
        9: ("Kerbs", "Both kerbs"),
        10: ("Close or open", "Closed"),
        13: ("Direction", "One-way"),
    }.items():
        app.tool("More…", *buttons)
        app.click_street(street)
    app.click_street(13)
    app.tool("Depot and tips")
    app.click_street(14)
    app.tool("Tip")
    app.click_street(1)
    app.click_street(2)
    app.settle()
    app.editor.locator(".flag span", has_text="Tip").first.click()

    project = app.saved()
    marks, network = project.marks, project.network
    assert (marks.pinned[5], marks.frequency[5], marks.barred[6]) == (0b10010, 2, 0b100000)
    assert (marks.both_kerbs[9], marks.access[10], marks.direction[13]) == (True, CLOSED, -1)
    for place, street in zip(
        (project.settings.depot, *project.settings.tips), (14, 2), strict=True
    ):
        assert np.allclose(place, network.line(2 * street).mean(axis=0)[::-1], atol=3e-5)

    app.page.mouse.move(*app.spot(5))
    for words in ("Birch Road", "100 m", "two-way", "Twice a week", "Pinned: Tue, Fri"):
        expect(app.page.get_by_role("tooltip")).to_contain_text(words)
    expect(app.legend("Left out")).to_contain_text("100 m")
    app.press("Left out: 1 block, 0.1 km")
    expect(app.panel).to_contain_text("closed")
    expect(app.panel).to_contain_text("Église Road")


def test_names_stay_text(open_app, village):
    name = '<b>A & B</b> </script> `x` **y** :red[z] {{7*7}} "q"'
    network = replace(village.network, title=name, names=(name,) * 40, credit=name)
    marks = village.marks.edit([0], access=CLOSED)
    app = open_app(replace(village, network=network, marks=marks))
    expect(app.page.get_by_role("heading", level=1)).to_have_text(name)
    app.page.mouse.move(*app.spot(5))
    expect(app.page.get_by_role("tooltip")).to_contain_text(name)
    expect(app.editor.locator(".leaflet-control-attribution")).to_have_text(name)
    app.editor.get_by_placeholder("Find a street").fill("a & b")
    expect(app.editor.locator(".matches")).to_contain_text(name)
    app.press("Left out: 1 block, 0.1 km")
    expect(app.panel.get_by_role("cell").first).to_have_text(name)


def test_a_stream_gets_a_rule_kerb_days_containers_and_rounds(open_app, village):
    service = Service(streams=(Stream("refuse"), Stream("glass")))
    app = open_app(replace(village, settings=Settings(service=service)))
    app.tool("More…", "Today's rounds", "Wed", "More tools", "Whole street")
    app.editor.get_by_label("Name of the round").fill("Hill")
    app.click_street(13)
    expect(app.legend("Round Hill")).to_contain_text("400 m")

    app.editor.get_by_label("Stream").select_option("glass")
    app.settle()
    app.tool("More…", "Kerb days", "Tue", "Fri", "Click")
    app.click_street(9)
    expect(app.legend("Kerb: Tue+Fri")).to_be_visible()
    app.tool("More…", "Containers")
    for street in (1, 2, 2):
        x, y = app.spot(street)
        app.page.mouse.click(x, y - 10)
        app.settle()
    app.tool("Frequency", "Other…")
    app.editor.get_by_label("How often").fill("first and third tuesday")
    app.click_street(5)
    expect(app.legend("1st and 3rd Tuesday")).to_contain_text("100 m")
    app.editor.get_by_label("Stream").select_option("All streams")
    expect(app.legend("Differs by stream")).to_contain_text("200 m")

    marks = app.saved().marks
    refuse, glass = marks.of_stream("refuse"), marks.of_stream("glass")
    assert (str(glass.left_rule[9]), str(glass.right_rule[9])) == ("Tue+Fri", "once a week")
    assert (str(glass.rule[5]), str(refuse.rule[5])) == ("1st and 3rd Tuesday", "once a week")
    assert refuse.rounds[12] == ((2, "Hill"), (8, "Hill"))
    assert [(box.street, box.stream) for box in marks.containers] == [(1, "glass")]

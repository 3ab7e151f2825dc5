"""Getting streets and schedules in, in the browser."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from prpp.model.errors import InputError
from prpp.model.results.case import NEW_DAYS, SAME_DAYS
from prpp.storage.project import open_project
from tests.osm_server import BOX, STREETS_INSIDE
from tests.ui.driver import wait_until

OSM_FILE = b"""<osm version="0.6">
<node id="1" lat="50" lon="10"/><node id="2" lat="50" lon="10.01"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>"""


def layer(*features):
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": shape}, "properties": fields}
        for kind, shape, fields in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def apply(app, label="Apply to the map"):
    app.press(label, app.dialog)
    expect(app.dialog).to_be_hidden()


def test_a_place_is_searched_on_a_click_shown_and_downloaded(demo, osm):
    asked = len(osm.asked)
    demo.go("Streets")
    expect(demo.page.get_by_role("link", name="usage policy")).to_be_visible()
    demo.page.get_by_label("Town or district").fill("Testville")
    demo.page.get_by_label("Town or district").blur()
    demo.settle()
    assert len(osm.asked) == asked
    demo.press("Search")
    expect(demo.panel).to_contain_text("Found: Testville, Testland (town")
    assert len(osm.asked) == asked + 1
    demo.press("Download the streets")
    expect(demo.page.get_by_role("heading", level=1)).to_have_text("Testville")
    expect(demo.panel).to_contain_text("No street is marked yet")
    assert demo.saved().network.inside.sum() == STREETS_INSIDE


def test_a_download_counts_down_can_be_stopped_and_explains_a_failure(
    demo, osm, server, monkeypatch
):
    demo.go("Streets")
    demo.go("Box")
    demo.enter("West, south, east, north", ", ".join(str(edge + 1e-4) for edge in BOX))
    monkeypatch.setattr(osm, "fault", "504")
    monkeypatch.setattr(osm, "retry_after", "200")
    demo.press("Download the streets")
    expect(demo.panel).to_contain_text(re.compile(r"busy. Trying again in 1\d\d s"))
    demo.press("Stop")
    wait_until(lambda: len(server.workers()) == 1)  # Only the one in reserve is left.

    monkeypatch.setattr(osm, "fault", "remark")
    demo.go("Point")
    demo.enter("Centre: latitude, longitude", "50.003 10.003")
    expect(demo.page.locator(".st-key-progress")).to_be_hidden()
    demo.settle()
    demo.press("Download the streets")
    expect(demo.page.get_by_role("alert")).to_contain_text("only part of the data")
    expect(demo.page.get_by_role("heading", level=1)).to_have_text("Coquimbo")


def test_street_files(demo, tmp_path):
    damaged = tmp_path / "cut.prpp"
    damaged.write_bytes(b"PK\x03\x04 cut off")
    with pytest.raises(InputError) as error:
        open_project(damaged)
    demo.go("Streets")
    demo.go("File")
    demo.upload("street-file", damaged.name, damaged.read_bytes())
    expect(demo.page.get_by_role("alert")).to_have_text(str(error.value))

    demo.open_town("hamlet.osm", OSM_FILE)
    assert len(demo.saved().network) == 1

    lines = layer(
        ("LineString", [[10, 50], [10.001, 50]], {"Titel": "High Street", "oneway": "Q"}),
        ("LineString", [[10.001, 50], [10.002, 50]], {"Titel": "Low Street", "oneway": "no"}),
    )
    demo.go("Streets")
    demo.go("File")
    demo.upload("street-file", "lines.geojson", lines)
    expect(demo.dialog.get_by_role("alert")).to_contain_text("no known direction")
    demo.choose("Street name", "Titel", demo.dialog)
    demo.press("What the direction codes mean")
    demo.choose("Meaning of code 1", "One-way, against", demo.dialog)
    apply(demo, "Open these streets")
    expect(demo.page.get_by_role("heading", level=1)).to_have_text("lines")
    network = demo.saved().network
    assert (network.names, network.direction.tolist()) == (("High Street", "Low Street"), [-1, 0])


def test_a_schedule_is_previewed_corrected_and_made_a_baseline(open_app, village):
    app = open_app(village)
    rows = "street;days;new\nALDER RD;Mon;Mon/Thu\nBirsh Road;Mon;Tue\nNowhere Way;Mon;Wed\n"
    app.upload("marks-file", "today.csv", rows.encode("utf-16"))
    for tab in ("Matched (1)", "Doubtful (1)", "Unmatched (1)"):
        expect(app.dialog.get_by_role("tab", name=tab, exact=True)).to_be_visible()
    app.choose("Days", "new", app.dialog)
    expect(app.dialog).to_contain_text("Mon, Thu")
    app.choose("Doubtful rows", "Row 3: Birsh Road → Birch Road", app.dialog)
    app.page.mouse.click(3, 3)  # A click outside the dialog loses nothing.
    expect(app.dialog).to_contain_text("1 of 3 rows matched and 1 accepted")
    assert app.saved().marks == village.marks
    apply(app)
    expect(app.panel).to_contain_text("changed 8 blocks")
    assert app.saved().marks.pinned[:9].tolist() == [0b1001] * 4 + [0b10] * 4 + [0]

    app.go("3 · Plan")
    app.choose("Search for", "3 seconds")
    app.go("Frequencies")
    app.unfold("Today's rounds")
    app.plan("Make the case for change")
    expect(app.page.get_by_role("columnheader", name=SAME_DAYS)).to_be_visible()
    scenarios = app.saved().scenarios
    assert (scenarios[SAME_DAYS].street_days[:4] == 0b1001).all()
    assert NEW_DAYS in scenarios


def test_zones_and_points(open_app, village):
    app = open_app(village)
    south = [[[9.99, -0.001], [10.01, -0.001], [10.01, 0.0002], [9.99, 0.0002], [9.99, -0.001]]]
    app.upload("marks-file", "zones.geojson", layer(("Polygon", south, {"district": "South"})))
    app.enter("Zone 1", "Wed")
    expect(app.dialog.get_by_role("cell", name="Wed")).to_be_visible()
    apply(app)
    assert np.flatnonzero(app.saved().marks.pinned == 0b100).tolist() == [0, 1, 2, 3]

    app.upload("marks-file", "bins.csv", b"lat,lon,kg\n0.00001,10.00045,70\n")
    expect(app.dialog).to_contain_text("1 of 1 row matched")
    apply(app)
    assert app.saved().marks.waste_kg[0] == 70
    app.tool("Undo")
    assert np.isnan(app.saved().marks.waste_kg).all()

from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from prpp.exports.maps import change_map, day_map, report_map, to_html, week_map
from prpp.model.errors import InputError
from prpp.model.plans.plan import Truck, Unserved
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, Container
from prpp.model.town.network import OSM_CREDIT
from prpp.web import palette
from tests.exports.plans import AWKWARD, REASON, on_the_meridian, route, small_plan
from tests.towns import grid, town

# The solid colours on a canvas within a pixel of a point of the page.
COLOURS = """([name, x, y]) => {
  const canvas = document.querySelector(`canvas.${name}`), box = canvas.getBoundingClientRect();
  const data = canvas.getContext("2d").getImageData(x - box.x - 1, y - box.y - 1, 3, 3).data;
  const found = [];
  for (let i = 0; i < data.length; i += 4) {
    const hex = [...data.slice(i, i + 3)].map((n) => n.toString(16).padStart(2, "0")).join("");
    if (data[i + 3] === 255) found.push(`#${hex}`);
  }
  return found;
}"""


@pytest.fixture
def show(page, tmp_path):
    def show(folium_map):
        (tmp_path / "map.html").write_text(to_html(folium_map), encoding="utf-8")
        page.goto((tmp_path / "map.html").as_uri())
        return page

    yield show
    assert page.refused == []


def pixel(page, plan, street):
    """A point a third of the way along a street."""
    start, end = plan.network.unwrap(plan.network.line(2 * street))
    place = ((2 * start + end) / 3)[::-1].tolist()
    point = page.evaluate("(place) => ({ ...map.latLngToContainerPoint(place) })", place)
    return point["x"], point["y"]


def hover(page, plan, street):
    page.mouse.move(*pixel(page, plan, street))
    return page.locator(".tooltip > *").all_text_contents()


def colours(page, canvas, x, y):
    return page.evaluate(COLOURS, [canvas, x, y])


def test_equal_maps_give_equal_text():
    assert to_html(week_map(small_plan())) == to_html(week_map(small_plan()))


def test_a_missing_truck_or_another_town_is_refused():
    plan = small_plan()
    with pytest.raises(InputError, match="Thursday has no truck 2"):
        day_map(plan, 4, 2)
    with pytest.raises(InputError, match="different streets"):
        change_map(plan, replace(plan, network=grid(2, 2)))


@pytest.mark.parametrize("plan", [small_plan(), on_the_meridian(small_plan())])
def test_the_week_by_colour_legend_and_hover(show, plan):
    page = show(week_map(plan, dark=True))
    labels = page.locator(".legend .label").all_text_contents()
    assert labels == ["Monday", "Thursday", "Mon, Thu", "Not served"]
    thursday = palette.day_colour(4, dark=True)
    assert thursday in colours(page, "ground", *pixel(page, plan, 2))
    assert hover(page, plan, 0) == ["High Street", "Monday, Thursday", "100 m"]
    assert hover(page, plan, 5) == ["Mill Lane", f"Not served: {REASON}", "100 m"]
    assert page.evaluate("map.getZoom()") == 17
    expect(page.locator(".leaflet-control-attribution")).to_contain_text(OSM_CREDIT)

    page.get_by_role("button", name="Monday").click()
    assert thursday not in colours(page, "ground", *pixel(page, plan, 2))


def test_a_highlighted_street_is_ringed(show):
    plan = small_plan()
    page = show(week_map(plan, [1]))
    rings = [
        palette.theme().highlight in colours(page, "ground", x, y + 7)
        for x, y in (pixel(page, plan, street) for street in (0, 1))
    ]
    assert rings == [False, True]


@pytest.mark.parametrize(("left", "south"), [(False, 1), (True, -1)])
def test_a_pass_keeps_to_its_side(show, left, south):
    plan = replace(small_plan(), settings=Settings(left_hand_traffic=left))
    page = show(day_map(plan, 1, 1))
    x, y = pixel(page, plan, 0)  # collected eastwards
    assert palette.truck_colour(1) in colours(page, "moving", x, y + 4 * south)
    assert palette.truck_colour(1) not in colours(page, "moving", x, y - 7 * south)


def test_scrubbing_and_playing_show_the_order(show):
    plan = small_plan()
    page = show(day_map(plan, 1, miles=True))
    assert sorted(page.locator(".flag").all_text_contents()) == ["Depot (guessed)", "Tip (guessed)"]
    assert hover(page, plan, 0) == [
        "High Street",
        "Truck 1, Mon collects after 0:00 h",
        "Truck 2, Mon passes after 0:20 h",
        "328 ft",
    ]
    page.get_by_role("button", name="Truck 1, Mon 0.4 mi").click()
    slider, status = page.get_by_role("slider"), page.locator(".status")
    slider.fill("170")
    expect(status).to_have_text("Collecting: High Street · 0.5 t on board")
    drawn = [
        palette.truck_colour(1) in colours(page, "moving", x, y + 4)
        for x, y in (pixel(page, plan, street) for street in (0, 1))
    ]
    assert drawn == [True, False]

    slider.fill("375")
    expect(status).to_contain_text("Driving only: East Lane")
    page.get_by_role("button", name="Play").click()
    expect(status).to_have_text("Unloading at the tip")
    page.get_by_role("button", name="Pause").click()
    assert float(slider.input_value()) >= 380


def test_an_empty_day_says_so(show):
    page = show(day_map(small_plan(), 2))
    expect(page.locator(".legend")).to_contain_text("Nothing is collected")
    assert page.get_by_role("slider").count() == 0


def test_what_changes(show):
    before = small_plan()
    after = replace(before, routes=(route(1, 1, "0c 2c 12c T 7c 5 9"), route(4, 1, "0c 2c 3 1")))
    page = show(change_map(before, after))
    assert [hover(page, after, street)[1] for street in (0, 2, 3, 6)] == [
        "Monday, Thursday",
        "Thursday → Not served",
        "Thursday → Monday",
        "Not served → Monday",
    ]
    assert palette.changes().moved in colours(page, "ground", *pixel(page, after, 3))


def test_names_stay_text(show):
    plan = small_plan(AWKWARD, credit=AWKWARD[3])
    page = show(week_map(plan))
    assert tuple(hover(page, plan, street)[0] for street in range(7)) == AWKWARD
    expect(page.locator(".leaflet-control-attribution")).to_contain_text(AWKWARD[3])
    assert page.evaluate("window.ran") is None


def test_a_frame_that_starts_hidden_is_fitted_and_asks_for_tiles(new_page, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200 if self.path == "/" else 404)
            self.end_headers()
            self.wfile.write(b"<!DOCTYPE html><iframe hidden width=800 height=500></iframe>")

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("PRPP_TILE_URL", address + "/{z}/{x}/{y}.png")
        page = new_page(address)
        page.goto(address)
        frame = page.locator("iframe")
        frame.evaluate("(frame, html) => (frame.srcdoc = html)", to_html(week_map(small_plan())))
        frame.content_frame.locator(".legend").wait_for(state="attached")
        with page.expect_request(f"{address}/17/*/*.png"):
            frame.evaluate("(frame) => (frame.hidden = false)")
        expect(frame.content_frame.locator(".flag span").first).to_be_in_viewport()
        server.shutdown()


def test_far_unserved_streets_are_shown_when_asked(show):
    network = town([(0, 0), (100, 0), (50_000, 0), (50_100, 0)], [(0, 1), (2, 3)])
    plan = replace(small_plan(), network=network, routes=(route(1, 1, "0c 1"),), tips=())
    page = show(week_map(replace(plan, unserved=(Unserved(1, REASON),))))

    def in_view():
        return [0 < pixel(page, plan, street)[0] < 1366 for street in (0, 1)]

    assert in_view() == [True, False]
    page.get_by_role("button", name="Not served").click()
    assert in_view() == [False, True]


def test_a_truck_keeps_its_colour_and_the_player_has_its_clock_and_break(show):
    plan = small_plan()
    truck = Truck("Hill crew", "truck", 3)
    resting = replace(plan.routes[0], truck=truck, break_before=1, break_minutes=30)
    plan = replace(plan, routes=(resting,), settings=Settings(start_time="06:30", depot=(0, 10)))
    page = show(day_map(plan, 1))
    x, y = pixel(page, plan, 0)
    assert palette.truck_colour(3) in colours(page, "moving", x, y + 4)
    assert hover(page, plan, 1)[1] == "Hill crew, Mon collects at 07:03"
    assert "Depot" in page.locator(".flag").all_text_contents()
    expect(page.locator(".clock")).to_have_text("06:30 to 07:23")
    page.get_by_role("slider").fill("600")
    expect(page.locator(".status")).to_have_text("Break of 30 minutes")
    expect(page.locator(".clock")).to_have_text("06:40")


def test_the_report_shows_the_week_by_truck_with_containers(show):
    plan = small_plan()
    lon, lat = plan.network.line(2 * 2)[0] + [3e-4, 1e-4]
    bank = Container(name="Bank", at=(lat, lon), street=2, side=LEFT, litres=1100, count=2)
    plan = replace(plan, marks=replace(plan.marks, containers=(bank,)))
    page = show(report_map(plan))
    page.get_by_role("button", name="Trucks").click()
    assert page.locator(".legend .label").all_text_contents() == ["Truck 1", "Truck 2"]
    assert hover(page, plan, 4)[1] == "Truck 2: Monday"
    at = page.evaluate("(place) => ({ ...map.latLngToContainerPoint(place) })", bank.at)
    page.mouse.move(at["x"], at["y"])
    expect(page.get_by_role("tooltip")).to_contain_text("2 × 1,100 litres, once a week")


def test_a_depot_s_label_is_whole_at_the_map_s_edge(show, page):
    plan = replace(small_plan(), network=grid(3, 2, block=3000))
    page.set_viewport_size({"width": 420, "height": 400})
    boxes = [
        label.bounding_box() for label in show(change_map(plan, plan)).locator(".flag span").all()
    ]
    assert len(boxes) == 2
    assert all(box["x"] >= 0 and box["x"] + box["width"] <= 420 and box["y"] >= 0 for box in boxes)

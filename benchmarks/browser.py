"""The app in headless Chromium at 1366×768: start-up, and the maps of a large city.

Times are those that a planner sees: until the browser has drawn the frame with the change.
"""

import os
import statistics
import tempfile
import time

import numpy as np

from benchmarks.common import arguments, print_table
from prpp.api.planning import limits
from prpp.model.marks import Marks
from prpp.model.project import Project
from prpp.model.settings import Settings
from prpp.planning.week import plan_week
from prpp.sources.osm.file import read_osm
from prpp.storage import autosave
from tests.browser import launched, open_page
from tests.osm_server import OsmServer
from tests.ui.driver import App, Server, wait_until

FREQUENCIES = {"tertiary": 2, "secondary": 3, "primary": 6}
CLICKS = 20
ZOOMS = 3

# Resolves, after the next click, with the seconds from it to the end of the frame that follows.
_TIME_NEXT_CLICK = """() => {
  window.timed = new Promise((resolve) => addEventListener("click", (event) =>
    requestAnimationFrame(() => requestAnimationFrame(() =>
      resolve((performance.now() - event.timeStamp) / 1000))), { once: true, capture: true }));
}"""
_PIXELS_AT = """([x, y]) => {
  const canvas = document.querySelector("canvas.lines"), box = canvas.getBoundingClientRect();
  return canvas.getContext("2d").getImageData(x - box.x - 8, y - box.y - 8, 16, 16).data.join();
}"""
_TWO_FRAMES = "() => new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))"


def main():
    parser = arguments(__doc__)
    parser.add_argument("--town", default="us-columbus.osm.pbf")
    parser.add_argument("--mode", default="truck")
    parser.add_argument("--seconds", type=float, default=30, help="for the city's plan")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, OsmServer() as osm:
        os.environ["PRPP_HOME"] = home
        city = planned_city(options)
        autosave.write(work_id := autosave.new_id(), city, {}, whole=True)
        with launched() as browser:
            began = time.perf_counter()
            with Server(home, osm) as server:
                App(open_page(browser, server.url), server.url).page.context.close()
                rows = [("Command to the demo's map", [time.perf_counter() - began], "10")]
                wait_until(lambda: not server.workers(), 900)
                page = open_page(browser, server.url)
                rows += city_rows(page, f"{server.url}/?work={work_id}", city, options.seed)
    print(f"{city.network.title}: {len(city.network):,} streets\n")
    print_table(
        ("What", "Median (s)", "Slowest (s)", "Target (s)"),
        ((what, f"{statistics.median(s):.3f}", f"{max(s):.3f}", goal) for what, s, goal in rows),
    )


def planned_city(options):
    network = read_osm(options.data / "osm" / options.town)
    frequency = np.array([FREQUENCIES.get(kind, 1) for kind in network.highway])
    marks = Marks.blank(len(network)).edit(
        network.collectable, frequency=frequency[network.collectable]
    )
    settings = Settings(mode=options.mode)
    plan = plan_week(network, marks, settings, limits(options.seconds, None, options.seed, None))
    return Project(network, marks, settings, plan)


def city_rows(page, url, city, seed):
    began = time.perf_counter()
    app = App(page, url)
    yield "Open the saved city on its week map", [time.perf_counter() - began], ""
    yield "Week map: zoom in", zooms(page), ""

    def open_day(label):
        app.go(label)
        frame = page.frame_locator(".st-key-other iframe")
        frame.get_by_text("Tuesday" if label == "Tue" else "Monday").first.wait_for()
        frame.locator("canvas").first.evaluate(_TWO_FRAMES)

    yield "Day map: open", [timed(open_day, label) for label in ("Routes by day", "Tue")], ""
    yield "Day map: zoom in", zooms(page.frames[-1]), ""

    app.go("Frequencies")
    app.tool("Show the whole town", "6×")
    streets = np.random.default_rng(seed).permutation(np.flatnonzero(city.marks.frequency == 1))
    shown, confirmed = zip(*clicks(app, streets), strict=True)
    yield "Editor: click to recolour, whole city in view", shown, "0.15"
    yield "Editor: click to autosaved, totals and reasons", confirmed, ""
    yield "Editor: zoom in", zooms(page), ""
    app.tool("Show the whole town", "2×", "Road class")
    everything = app.editor.get_by_role("button", name="All streets")
    yield "Editor: recolour every street", [click_time(page, everything.click)], ""


def clicks(app, streets):
    """For clicks that change the picture: seconds to that change, and to the server's answer."""
    page, counted = app.page, 0
    for street in streets:
        spot = app.spot(street)
        if not page.evaluate(
            "([x, y]) => document.elementFromPoint(x, y).matches('.surface')", spot
        ):
            continue
        before = page.evaluate(_PIXELS_AT, spot)
        began = time.perf_counter()
        seconds = click_time(page, page.mouse.click, *spot)
        changed = page.evaluate(_PIXELS_AT, spot) != before
        app.settle()
        if changed:
            yield seconds, time.perf_counter() - began
            if (counted := counted + 1) == CLICKS:
                return


def click_time(frame, click, *where):
    frame.evaluate(_TIME_NEXT_CLICK)
    click(*where)
    return frame.evaluate("timed")


def zooms(frame):
    seconds = []
    for _ in range(ZOOMS):
        began = time.perf_counter()
        frame.locator(".leaflet-control-zoom-in").dispatch_event("click")
        frame.evaluate(_TWO_FRAMES)
        frame.wait_for_function("!document.querySelector('.leaflet-zoom-anim')")
        frame.evaluate(_TWO_FRAMES)
        seconds.append(time.perf_counter() - began)
    return seconds


def timed(do, *args):
    began = time.perf_counter()
    do(*args)
    return time.perf_counter() - began


if __name__ == "__main__":
    main()

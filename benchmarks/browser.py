"""The app in headless Chromium at 1366×768: start-up, a city's maps, and changes by hand.

Times are those that a planner sees: until the browser has drawn the frame with the change.
"""

import os
import statistics
import tempfile
import time
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import arguments, print_table
from prpp.api.loading import load
from prpp.api.planning import limits
from prpp.planning.pipeline import plan_week
from prpp.storage import autosave
from tests.browser import launched, open_page
from tests.osm_server import OsmServer
from tests.ui.driver import App, Server, wait_until

FREQUENCIES = {"tertiary": 2, "secondary": 3, "primary": 6}
CLICKS = 20
ZOOMS = 3
MOVES = 8
READING_SECONDS = 3  # from opening the Edit tab to the first click on the map

# Resolves, after the next click, with the seconds from it to the end of the frame that follows.
_TIME_NEXT_CLICK = """() => {
  window.timed = new Promise((resolve) => addEventListener("click", (event) =>
    requestAnimationFrame(() => requestAnimationFrame(() =>
      resolve((performance.now() - event.timeStamp) / 1000))), { once: true, capture: true }));
}"""
# The same, to the end of the frame in which the panel first holds some words.
_TIME_UNTIL_PANEL_SAYS = """(words) => {
  window.timed = new Promise((resolve) => addEventListener("click", (event) => {
    const look = () => document.querySelector(".st-key-panel").textContent.includes(words)
      ? requestAnimationFrame(() => resolve((performance.now() - event.timeStamp) / 1000))
      : requestAnimationFrame(look);
    look();
  }, { once: true, capture: true }));
}"""
_ON_THE_MAP = "([x, y]) => document.elementFromPoint(x, y).matches('.surface')"
_PIXELS_AT = """([x, y]) => {
  const canvas = document.querySelector("canvas.lines"), box = canvas.getBoundingClientRect();
  return canvas.getContext("2d").getImageData(x - box.x - 8, y - box.y - 8, 16, 16).data.join();
}"""
_TWO_FRAMES = "() => new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))"


def main():
    parser = arguments(__doc__)
    parser.add_argument("--town", default="us-columbus.osm.pbf", help="the city for the maps")
    parser.add_argument("--hand-town", default="us-portland.osm.pbf", help="for changes by hand")
    parser.add_argument("--only", choices=("maps", "hand"))
    parser.add_argument("--mode", default="truck", help="of the city for the maps")
    parser.add_argument("--seconds", type=float, default=30, help="for each town's plan")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, OsmServer() as osm:
        os.environ["PRPP_HOME"] = home
        trials = []  # Each is a planned town, and what is timed on it.
        if options.only != "hand":
            trials.append((planned(options.town, options.mode, options), city_rows))
        if options.only != "maps":
            trials.append((planned("demo", "truck", options), partial(hand_rows, target="1")))
            trials.append(
                (planned(options.hand_town, "truck", options), partial(hand_rows, target="3"))
            )
        with launched() as browser:
            began = time.perf_counter()
            with Server(home, osm) as server:
                App(open_page(browser, server.url), server.url).page.context.close()
                rows = [("Command to the demo's map", [time.perf_counter() - began], "10")]
                wait_until_idle(server)
                for town, timings in trials:
                    autosave.write(work_id := autosave.new_id(), town, {}, whole=True)
                    page = open_page(browser, server.url)
                    rows += timings(page, f"{server.url}/?work={work_id}", town, options.seed)
                    page.context.close()
                    print(f"{town.network.title}: {len(town.network):,} streets")
    print()
    print_table(
        ("What", "Median (s)", "Slowest (s)", "Target (s)"),
        ((what, f"{statistics.median(s):.3f}", f"{max(s):.3f}", goal) for what, s, goal in rows),
    )


def planned(town, mode, options):
    project = load("demo" if town == "demo" else options.data / "osm" / town)
    if town != "demo":
        network = project.network
        frequency = np.array([FREQUENCIES.get(kind, 1) for kind in network.highway])
        marks = project.marks.edit(network.collectable, frequency=frequency[network.collectable])
        project = replace(project, marks=marks, settings=project.settings.changed(mode=mode))
    plan = plan_week(
        project.network,
        project.marks,
        project.settings,
        limits(options.seconds, None, options.seed, None),
    )
    return replace(project, plan=plan)


def wait_until_idle(server):
    """Wait until the worker that the page keeps in reserve has loaded the solver."""
    wait_until(lambda: all(own.cpu_percent(0.5) < 5 for own in server.workers()), 900)


def hand_rows(page, url, town, seed, target):
    """Pick a whole street, and give it to the cheapest route that has room for it."""
    app, title = App(page, url), town.network.title
    app.go("Edit")
    app.tool("Whole street")
    page.wait_for_timeout(1000 * READING_SECONDS)
    offers, moves = [], []
    for street in np.random.default_rng(seed).permutation(np.flatnonzero(town.plan.street_days)):
        spot = app.spot(street)
        if not page.evaluate(_ON_THE_MAP, spot):
            continue
        page.evaluate(_TIME_UNTIL_PANEL_SAYS, " picked, ")
        page.mouse.click(*spot)
        app.settle()
        if not page.evaluate("prppEditor.marks.picked.includes(1)"):
            continue  # The click met a street beside it that is not collected.
        offers.append(page.evaluate("timed"))
        give = app.panel.get_by_role("button", name="Give", exact=True)
        if not give.count():
            app.press("Clear", app.panel)
        else:
            page.evaluate(_TIME_UNTIL_PANEL_SAYS, "In all, the plan takes")
            give.first.click()
            moves.append(page.evaluate("timed"))
        app.settle()
        if len(moves) == MOVES:
            break
    yield f"{title}, by hand: pick a street to the routes with room", offers, ""
    yield f"{title}, by hand: Give to the new hours, load and cost", moves, target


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
        if not page.evaluate(_ON_THE_MAP, spot):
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

"""The cab's page in a phone's window, with simulated positions.

6 - 7 - 8     Blocks are 100 m. From 3, the route collects High Street eastwards,
3 - 4 - 5     goes round the north-east block, crosses its own track southwards
0 - 1 - 2     at 4, and comes home by the south.
"""

import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import expect

from prpp.exports import write
from prpp.exports.crews.done import fingerprint, read_done
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import METRES_PER_DEGREE
from tests.exports.plans import AWKWARD, route, service_plan, small_plan
from tests.towns import grid

ROWS, COLUMNS = ("South Road", "High Street", "North Road"), ("West Lane", "Mill Lane", "East Lane")
NAMES = (*(name for name in ROWS for _ in range(2)), *COLUMNS * 2)
JUNCTIONS = [3, 4, 5, 8, 7, 4, 1, 0, 3]
FAKE_POSITIONS = """
  navigator.geolocation.watchPosition = (found) => (window.found = found);
  window.drive = (fixes) => fixes.map((coords) => {
    found({ coords });
    return ["#now h2", "#status"].map((part) => document.querySelector(part).textContent);
  });
"""
TOLD = [
    "Set off: High Street",
    "Turn left: East Lane",
    "Turn left: North Road",
    "Turn left: Mill Lane",
    "Turn right: South Road",
    "Turn right: West Lane",
    "Unload at the tip",
]


def crossing_plan(junctions=JUNCTIONS):
    network = grid(3, 3, names=NAMES)
    arcs = {ends: arc for arc, ends in enumerate(zip(network.tail, network.head, strict=True))}
    steps, seen = [], set()
    for ends in pairwise(junctions):
        steps.append(f"{arcs[ends]}{'' if arcs[ends] >> 1 in seen else 'c'}")
        seen.add(arcs[ends] >> 1)
    marks = Marks.blank(12).edit(sorted(seen), frequency=1)
    routes = (route(1, 1, " ".join([*steps, "T"])),)
    depot = junctions[0]
    return Plan(
        network=network, marks=marks, settings=Settings(), routes=routes, depot=depot, tips=(depot,)
    )


def fixes(junctions, noise_m=0.0, seed=0, share=1.0):
    """A position every 4 m along some junctions, or along a share of that way."""
    corners = np.array([(100 * (n % 3), 100 * (n // 3)) for n in junctions], float)
    metres = np.vstack([np.linspace(start, end, 26)[1:] for start, end in pairwise(corners)])
    metres += np.random.default_rng(seed).normal(0, noise_m, metres.shape)
    return [
        {"longitude": 10 + x / METRES_PER_DEGREE, "latitude": y / METRES_PER_DEGREE, "accuracy": 15}
        for x, y in metres[: round(share * len(metres))].tolist()
    ]


def drive(page, *args, **options):
    """The instructions and the states that the page shows on the way, each once while it stays."""
    shown = page.evaluate("drive", fixes(*args, **options))
    columns = zip(*shown, strict=True)
    return [[a for a, b in pairwise([*column, None]) if a != b] for column in columns]


def handed_back(page, plan):
    page.get_by_role("button", name="Menu").click()
    with page.expect_download() as arrival:
        page.get_by_role("button", name="Save what was done").click()
    return read_done(arrival.value.path(), plan)


@pytest.fixture
def cab(show, page):
    page.set_viewport_size({"width": 360, "height": 640})
    page.add_init_script(FAKE_POSITIONS)
    return lambda plan, **options: show(plan, "cab", **options)


def test_noisy_positions_lead_through_a_crossing_in_the_route_s_order(cab):
    plan = crossing_plan()
    page = cab(plan)
    for seed in range(5):
        told, states = drive(page, JUNCTIONS, noise_m=7, seed=seed)
        assert (told, states) == (TOLD, ["Following your position"])
        assert page.evaluate("progress.skipped") == []
        page.evaluate("progress.clear()")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_street_that_is_driven_there_and_back_is_followed_both_ways(cab):
    there_and_back = [3, 4, 5, 4, 3]
    page = cab(crossing_plan(there_and_back))
    told, _ = drive(page, there_and_back[:3], noise_m=7, share=0.75)
    assert (told, page.evaluate("progress.done")) == (["Set off: High Street"], 1)
    page.evaluate("progress.clear()")
    assert drive(page, there_and_back, noise_m=7)[0][-1] == "Unload at the tip"


def test_a_wrong_turn_onto_a_later_part_skips_nothing(cab):
    plan = crossing_plan()
    page = cab(plan)
    told, states = drive(page, [3, 4, 1], noise_m=5)
    assert told == TOLD[:1]
    assert states[-1].startswith("You are off the route")
    told, states = drive(page, [1, 4, *JUNCTIONS[2:]], noise_m=5)
    assert (told, states[-1]) == (TOLD, "Following your position")
    done = handed_back(page, plan)
    assert (done.route, done.missed) == (plan.routes[0], ())


def test_after_a_detour_the_place_is_found_and_what_was_missed_is_handed_back(cab):
    plan = crossing_plan()
    page = cab(plan)
    drive(page, [3, 4], noise_m=5, share=0.8)
    page.get_by_role("button", name="Street blocked").click()
    page.get_by_label("High Street", exact=False).nth(1).check()
    page.get_by_role("button", name="Close").click()
    told, states = drive(page, [4, 1, 2, 5, 8, 7], noise_m=5, share=0.9)
    assert (told[-1], states[-1]) == ("Turn left: North Road", "Following your position")
    done = handed_back(page, plan)
    assert (done.steps, done.missed, done.blocked) == (3, (1,), (3,))


def test_taps_and_a_reload_keep_the_place_without_any_position(show, page):
    plan = small_plan(AWKWARD, title=AWKWARD[1])
    show(plan, "cab").get_by_text("Truck 1, Thu").click()
    expect(page.get_by_role("status")).to_contain_text("Next")
    for name in ("Next", "Next", "Next", "Back"):
        page.get_by_role("button", name=name, exact=True).click()
    page.reload()
    expect(page.locator("#now b")).to_have_text(AWKWARD[3])
    done = handed_back(page, plan)
    assert (done.route, done.steps, page.evaluate("window.ran")) == (plan.routes[2], 2, None)


def test_the_browser_s_own_position_is_taken_up_after_a_reload(show, page):
    page.context.grant_permissions(["geolocation"])
    show(crossing_plan(), "cab")
    for fix in fixes(JUNCTIONS[:4], share=0.85)[::5]:
        page.context.set_geolocation(fix)
        # The page counts its metres from the middle junction.
        sum_m = (fix["longitude"] - 10 + fix["latitude"]) * METRES_PER_DEGREE
        page.wait_for_function("sum => Math.abs(fix?.x + fix?.y - sum + 200) < 1", arg=sum_m)
    expect(page.locator("#now h2")).to_have_text(TOLD[1])
    page.reload()
    expect(page.get_by_role("status")).to_have_text("Following your position")
    assert page.locator("#now h2").text_content() == TOLD[1]


def test_a_page_that_was_closed_for_a_while_finds_the_truck_further_on(cab, page):
    page.clock.set_fixed_time("2100-01-04T07:00:00")
    drive(cab(crossing_plan()), JUNCTIONS[:2])
    page.clock.set_fixed_time("2100-01-04T07:09:00")
    page.reload()
    told, _ = drive(page, [7, 4], noise_m=5, share=0.6)
    assert (told[-1], page.evaluate("progress.skipped")) == ("Turn left: Mill Lane", [])
    page.clock.set_fixed_time("2100-01-11T07:00:00")
    page.reload()
    assert page.locator("#now h2").text_content() == TOLD[0]


def test_without_scripts_the_page_is_a_list_of_the_cues(chromium, tmp_path):
    write(crossing_plan(), tmp_path / "cab.html", kind="cab")
    page = chromium.new_context(java_script_enabled=False).new_page()
    page.goto((tmp_path / "cab.html").as_uri())
    assert page.locator("#rounds h2:visible").all_text_contents() == [*TOLD, "Back at the depot"]
    page.context.close()


def test_a_file_of_one_stream_s_part_counts_the_whole_route_s_steps(tmp_path):
    plan, path = service_plan(), tmp_path / "done.json"
    key = fingerprint(plan, plan.of_stream("paper").routes[0])
    report = {"format": "prpp-cab", "version": 1, "route": key, "time": "08:05", "blocked": []}
    path.write_text(json.dumps(report | {"done": 3, "skipped": [2]}))
    assert read_done(path, plan) == (plan.routes[0], 9, (8,), (), 485)

    with pytest.raises(InputError, match="a route that this plan does not have"):
        read_done(path, replace(plan, routes=plan.routes[1:]))
    for damage in (
        {"done": 99},
        {"skipped": [1]},
        {"blocked": ["x"]},
        {"time": "8"},
        {"done": "3"},
    ):
        path.write_text(json.dumps(report | {"done": 3, "skipped": []} | damage))
        with pytest.raises(InputError, match="damaged"):
            read_done(path, plan)

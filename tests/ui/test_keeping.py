"""No work is lost, and none is shown to another browser."""

import signal
import sys

import pytest
from playwright.sync_api import expect

from prpp.check import check_plan
from prpp.storage import autosave
from tests.ui.driver import PLAN_MS, App, Server, is_alive, wait_until


def test_a_closed_tab_is_offered_to_its_own_browser_only(open_app, village, new_page, server):
    app = open_app(village)
    app.tool("3×")
    app.click_street(5)
    app.settle()
    context = app.page.context
    app.page.close()

    stranger = App(new_page(server.url), server.url)
    expect(stranger.page.get_by_role("heading", level=1)).to_have_text("Coquimbo")
    stranger.press("Project")
    expect(stranger.page.get_by_text("Save project file")).to_be_visible()
    expect(stranger.page.get_by_text("Testville")).to_have_count(0)

    again = App(context.new_page(), server.url)
    expect(again.panel).to_contain_text("Your last work: Testville")
    again.press("Continue")
    expect(again.legend("3× a week")).to_contain_text("100 m")


def test_a_project_file_takes_the_work_to_another_browser(open_app, village, demo):
    app = open_app(village)
    app.tool("2×")
    app.click_street(6)
    app.unfold("Working days")
    app.press("Sat", app.panel)
    wait_until(lambda: app.saved().settings.days == 5)
    app.press("Project")
    name, content = app.download("Save project file")
    assert name == "Testville.prpp"

    demo.press("Project")
    demo.upload("project-file", name, content)
    expect(demo.page.get_by_role("heading", level=1)).to_have_text("Testville")
    assert demo.saved().marks == app.saved().marks
    assert demo.saved().settings.days == 5
    assert demo.work_id != app.work_id


def test_a_killed_server_loses_nothing_and_leaves_no_process(open_app, village, server, osm):
    own = Server(server.home, osm)
    own.environment["PRPP_TILE_URL"] = osm.environment["PRPP_NOMINATIM_URL"] + "/{z}/{x}/{y}.png"
    with own:
        app = open_app(village, own)
        app.tool("3×")
        app.click_street(5)
        app.click_street(6)
        app.tool("Undo")
        app.go("3 · Routes")
        app.choose("Search for", "30 minutes")
        app.start_plan()
        wait_until(own.workers)
        assert app.page.refused  # the tiles, without which all this has worked
    expect(app.page.get_by_text("prpp is not running")).to_be_visible()
    expect(app.page.get_by_text("internet")).to_be_hidden()
    with own:
        expect(app.page.locator(".st-key-progress")).to_be_hidden()  # the page has reconnected
        app.page.reload()
        app.settle()
        # The page opens on the results if the first week was saved before the server died.
        app.go("Frequencies")
        expect(app.legend("3× a week")).to_contain_text("100 m")


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_ctrl_c_keeps_the_best_plan(open_app, village, server, osm):
    with Server(server.home, osm) as own:
        app = open_app(village, own)
        app.go("3 · Routes")
        app.choose("Search for", "30 minutes")
        app.start_plan()
        expect(app.panel).to_contain_text("Best plan so far", timeout=PLAN_MS)
        workers = own.workers()
        own.process.send_signal(signal.SIGINT)
        assert own.process.wait(120) == 0
    assert not any(map(is_alive, workers))
    assert check_plan(autosave.restore(app.work_id).project.plan) == []

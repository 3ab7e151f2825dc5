"""The page as a whole: on any screen, by keyboard, after a reload and in two tabs."""

from playwright.sync_api import expect

from prpp.api.demos import NEW_PROJECT, refuse_demo, sweeping_demo
from prpp.model.service.settings import Settings
from prpp.storage import autosave
from prpp.ui.state import session, workspace
from tests.ui.driver import App, wait_until


def test_plan_and_the_map_are_in_reach_on_any_screen(demo):
    # The second is a laptop at a zoom of 200%.
    for width, height in (768, 1024), (683, 384), (390, 844):
        demo.page.set_viewport_size({"width": width, "height": height})
        if width == 683:
            demo.go("Map")
        expect(demo.page.locator(".st-key-plan").get_by_text("Plan")).to_be_in_viewport(ratio=1)
        expect(demo.page.get_by_role("radio", name="Routes")).to_be_in_viewport(ratio=1)
        expect(demo.editor).to_be_visible()
        assert demo.editor.bounding_box()["width"] >= 390


def test_the_keyboard_keeps_its_place(open_app, village):
    app = open_app(village)
    for _ in range(4):  # The first three stops are Streamlit's own.
        app.page.keyboard.press("Tab")
    expect(app.page.get_by_role("button", name="Skip to the street search")).to_be_focused()
    app.page.keyboard.press("Enter")
    expect(app.editor.locator(".search input")).to_be_focused()
    app.unfold("What is collected")
    app.panel.get_by_role("button", name="Add a stream").press("Enter")
    app.page.get_by_role("button", name="Cancel").press("Enter")
    expect(app.panel.get_by_role("button", name="Add a stream")).to_be_focused()


def test_what_was_typed_outlasts_a_reload_and_a_change_of_units(open_app, village, osm):
    app = open_app(village)
    app.press("Tip", app.panel)
    app.page.get_by_label("Latitude, longitude").fill("48.6, 8.9")
    app.page.get_by_label("Name", exact=True).fill("mill")
    app.page.reload()
    expect(app.page.get_by_label("Name", exact=True)).to_have_value("mill")
    app.press("Save")
    wait_until(lambda: app.saved().settings.service.tips)

    app.go("Streets")
    app.go("Point")
    app.enter("Centre: latitude, longitude", "10, 10")
    app.enter("Radius (km)", "0.8")
    app.go("miles")
    app.page.reload()
    expect(app.page.get_by_label("Radius (miles)")).to_have_value("0.5")
    expect(app.page.get_by_label("Centre: latitude, longitude")).to_have_value("10, 10")
    app.page.get_by_label("Centre: latitude, longitude").fill("50.003 10.003")
    app.press("Download the streets")  # with no Enter first
    expect(app.page.get_by_role("heading", level=1)).to_contain_text("50.003")


def test_a_second_tab_overwrites_nothing(open_app, village):
    first = open_app(village)
    second = App(first.page.context.new_page(), first.page.url)
    second.unfold("Working days")
    first.unfold("Working days")
    first.press("Sat", first.panel)
    wait_until(lambda: first.saved().settings.days == 5)
    second.press("Mon", second.panel)
    expect(second.page.get_by_role("alert")).to_contain_text("changed in another tab")
    second.press("Mon", second.panel)
    wait_until(lambda: second.saved().settings.weekdays == (1, 2, 3, 4))


def test_earlier_work_is_renamed_and_removed(open_page, village):
    earlier, page = workspace.create(village), open_page(village)
    page.test.session_state["opened"] = {earlier.id: None}
    page.run()
    page.press("Edit", f"edit-{earlier.id}")
    page.fill({"Name": "First try"})
    page.press("Save")
    assert "First try, " in page.text
    page.press("Edit", f"edit-{earlier.id}")
    page.press("Remove")
    page.press("Remove it")
    assert autosave.restore(earlier.id) is None


def test_a_new_town_takes_the_planners_figures_and_not_the_demos(village):
    work = workspace.create(refuse_demo())
    work.edit("price", settings=work.project.settings.changed(cost_per_km=2))
    session.new_town(work, village)
    assert work.successor.project.settings == Settings(cost_per_km=2, **NEW_PROJECT)


def test_every_street_of_the_sweeping_demo_has_its_hours():
    demo = sweeping_demo()
    assert demo.marks.served.sum() > 300
    assert demo.marks.hours[demo.marks.served].astype(bool).all()
    assert "invented" in demo.network.notes[0]

"""Make the pictures in docs/images by following the guide: `python -m docs.screenshots`."""

import io
import os
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser import launched, open_page
from tests.osm_server import OsmServer
from tests.ui.driver import ROOT, App, Server

IMAGES = Path(__file__).with_name("images")
SETTLING_MS = 1500


def main():
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as home,
        OsmServer() as osm,
        Server(home, osm) as server,
        launched() as browser,
    ):
        os.environ["PRPP_HOME"] = home
        app = App(open_page(browser, server.url), server.url)
        refuse_demo(app)
        opening_and_marking(app)
        planning_and_printing(app)
        sweeping_demo(app)


def refuse_demo(app):
    plan(app)
    save(app.page, "plan")
    app.plan("Make the case for change")
    app.page.get_by_role("cell", name="This step saves a year").wait_for()
    save(app.page, "case")


def opening_and_marking(app):
    app.go("Streets")
    app.go("File")
    upload(app, "street-file", "coquimbo.geojson")
    app.dialog.get_by_text("Open these streets").wait_for()
    save(app.page, "streets")
    before = app.page.url
    app.press("Open these streets", app.dialog)
    app.page.wait_for_url(lambda url: url != before)
    app.settle()
    save(app.page, "marking")
    upload(app, "marks-file", "samples/schedule.csv")
    app.dialog.get_by_text("Apply to the map").wait_for()
    save(app.page, "import")
    app.press("Apply to the map", app.dialog)
    app.dialog.wait_for(state="hidden")
    app.press("Depot", app.panel)
    app.page.get_by_label("Latitude, longitude").fill("-29.9599, -71.3302")
    app.press("Save")
    app.page.get_by_role("dialog").wait_for(state="hidden")


def planning_and_printing(app):
    app.go("3 · Routes")
    app.enter("Trucks leave at", "06:30")
    plan(app)
    save(app.page, "results")
    app.go("Routes by day")
    app.go("Download")
    save(app.page, "routes")
    sheets = app.page.context.new_page()
    sheets.set_viewport_size({"width": 900, "height": 1100})
    sheets.set_content(app.download("Driver sheets, to print")[1].decode())
    sheets.locator("section:has(svg.map)").first.evaluate("(sheet) => sheet.scrollIntoView()")
    save(sheets, "sheet")
    sheets.close()


def sweeping_demo(app):
    app.go("Streets")
    before = app.page.url
    app.press("Sweeping with hours")
    app.page.wait_for_url(lambda url: url != before)
    plan(app)
    app.go("Timeline")
    save(app.page, "timeline")


def plan(app):
    app.go("3 · Routes")
    app.choose("Search for", "20 seconds")
    app.plan()


def upload(app, zone, name):
    path = ROOT / "data" / name
    app.upload(zone, path.name, path.read_bytes())


def save(page, name):
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    page.wait_for_timeout(SETTLING_MS)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(
        IMAGES / f"{name}.png", optimize=True
    )


if __name__ == "__main__":
    main()

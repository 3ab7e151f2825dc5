"""Make the pictures in docs/images by using the app: `python -m docs.screenshots`."""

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
        marking(app)
        planning(app)
        editing(app)
        comparing(app)
        making_the_case(app)
        importing(app)


def marking(app):
    app.page.mouse.move(*app.spot(first_block(app, "Fermín Jopia")))
    save(app, "marking", keep_pointer=True)


def planning(app):
    app.go("3 · Routes")
    app.choose("Search for", "20 seconds")
    app.plan()
    save(app, "plan")
    app.go("Routes by day")
    save(app, "routes")


def editing(app):
    app.go("Edit")
    app.tool("Whole street")
    app.click_street(first_block(app, "Fermín Jopia"))
    app.panel.get_by_text("Clear", exact=True).wait_for()
    save(app, "edit")


def comparing(app):
    app.go("Scenarios")
    app.enter("Keep the present plan as", "First plan")
    app.panel.get_by_role("cell", name="Kilometres").wait_for()
    app.go("Results")
    app.go("Week map")
    street = first_block(app, "Fermín Jopia")
    x, y = app.spot(street)
    app.tool("Tue" if app.saved().plan.street_days[street] == 1 else "Mon", "Lasso")
    app.drag([(x - 45, y - 45), (x + 45, y - 45), (x + 45, y + 20), (x - 45, y + 20)])
    app.plan()
    app.go("Scenarios")
    save(app, "scenarios")


def making_the_case(app):
    app.page.goto(app.page.url.partition("?")[0])  # the demo as it is at first
    app.settle()
    app.plan("Make the case for change")
    save(app, "case")


def importing(app):
    app.go("Frequencies")
    app.upload("marks-file", "schedule.csv", (ROOT / "data/samples/schedule.csv").read_bytes())
    app.dialog.get_by_text("Apply to the map").wait_for()
    save(app, "import")


def first_block(app, name):
    return app.page.evaluate(
        "(name) => prppEditor.town.nameOf.indexOf(prppEditor.town.names.indexOf(name))", name
    )


def save(app, name, keep_pointer=False):
    if not keep_pointer:
        app.page.mouse.move(0, 0)
    app.page.evaluate("document.activeElement.blur()")
    app.page.wait_for_timeout(SETTLING_MS)
    picture = Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(
        IMAGES / f"{name}.png", optimize=True
    )


if __name__ == "__main__":
    main()

"""Running the app and using it as a planner does. Tests, screenshots and benchmarks share this."""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from prpp.storage import autosave
from prpp.ui.header import STEPS
from prpp.ui.launch import LOCAL, choose_port
from prpp.ui.panels.more import TOOLS

ROOT = Path(__file__).parents[2]
PLAN_MS = 900_000  # the first search on a machine compiles the solver


class Server:
    """The app in a process of its own, with no tiles, and downloads from `osm` alone."""

    def __init__(self, home, osm):
        self.port = choose_port(LOCAL, 0)
        self.url = f"http://{LOCAL}:{self.port}"
        self.home, self.log = Path(home), Path(home) / "server.log"
        self.environment = {"PRPP_HOME": str(home), "PRPP_TILE_URL": "none", **osm.environment}

    def __enter__(self):
        command = [sys.executable, "-m", "prpp", "app", "--no-browser", "--port", str(self.port)]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, cwd=ROOT, env=os.environ | self.environment, stdout=log, stderr=log
            )
        wait_until(self._listens)
        return self

    def __exit__(self, *error):
        workers = self.workers() if self.process.poll() is None else []
        self.process.kill()
        self.process.wait()
        wait_until(lambda: not any(map(is_alive, workers)))

    def _listens(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(OSError), socket.create_connection((LOCAL, self.port), timeout=1):
            return True
        return False

    def workers(self):
        """The processes that the server has started. On Windows, it may be a child itself."""
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                found += [child] * ("--no-browser" not in child.cmdline())
        return found


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return result


class App:
    """One browser tab."""

    def __init__(self, page, url):
        self.page = page
        self.editor = page.locator(".prpp-editor")
        self.panel = page.locator(".st-key-panel")
        self.dialog = page.get_by_role("dialog", name="Check how the file was read")
        page.goto(url)
        self.settle()

    def settle(self):
        """Wait until the map is drawn, every edit is confirmed, and the page is at rest."""
        self.page.wait_for_function(
            """() => window.prppEditor?.town && !prppEditor.marks.pending.length
              && location.search.includes(prppEditor.marks.hasTown)
              && (prppEditor.fitted || prppEditor.root.hidden)
              && document.querySelector('[data-test-script-state=notRunning]')"""
        )

    @property
    def work_id(self):
        return self.page.url.rpartition("work=")[2]

    def saved(self):
        """The project as it is autosaved, once the page is at rest."""
        self.settle()
        return autosave.restore(self.work_id).project

    def press(self, label, within=None):
        """Click the button or option that has exactly this text."""
        scope = within or self.page
        scope.get_by_text(label, exact=True).filter(visible=True).first.click()

    def tool(self, *labels):
        """Click some of the editor's buttons, also those that are folded away."""
        for label in labels:
            button = self.editor.get_by_role("button", name=label, exact=True).first
            for opener in ("More tools", "More…"):
                unfold = self.editor.get_by_role("button", name=opener, exact=True)
                if not button.is_visible() and unfold.is_visible():
                    unfold.click()
            button.click()

    def go(self, label):
        """Click a step, a tab, a tool under More or a view, and wait for it."""
        if label in TOOLS:
            self.go("More")
            if (back := self.page.locator(".st-key-open-More button")).count():
                back.click()
            self.page.locator(f".st-key-open-{label} button").click()
            self.panel.get_by_role("heading", name=TOOLS[label].title).first.wait_for()
            self.settle()
        elif label in ("km", "miles"):
            self.press("Project")
            self._switch(label)
            self.page.keyboard.press("Escape")
        else:
            self._switch(STEPS.get(label.rpartition(" · ")[2], label))

    def unfold(self, title):
        """Open a folded section of the panel."""
        summary = self.panel.locator("summary", has_text=title).first
        if not summary.evaluate("(summary) => summary.parentElement.open"):
            summary.click()

    def _switch(self, label):
        button = self.page.get_by_role("radio", name=label).first
        button.click()
        expect(button).to_be_checked()
        self.settle()

    def choose(self, label, option, within=None):
        """Pick an option in a drop-down list."""
        box = (within or self.page).get_by_role("combobox", name=label).first

        def picked():  # the list closes if the page scrolls, as it may while a section unfolds
            with suppress(BrowserTimeout):
                if box.get_attribute("aria-expanded") != "true":
                    box.click()
                self.page.get_by_role("option", name=option, exact=True).click(timeout=5000)
                return True
            return False

        wait_until(picked)
        self.settle()

    def enter(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    def spot(self, street):
        """Where the middle of a street is in the window."""
        return self.page.evaluate(
            """(s) => {
              const { town, map } = prppEditor, box = map.getContainer().getBoundingClientRect();
              const middle = map.unproject([town.middles[4 * s], town.middles[4 * s + 1]], 0);
              const at = map.latLngToContainerPoint(middle);
              return [box.x + at.x, box.y + at.y];
            }""",
            int(street),
        )

    def click_street(self, street):
        self.page.mouse.click(*self.spot(street))

    def drag(self, points):
        self.page.mouse.move(*points[0])
        self.page.mouse.down()
        for point in points[1:]:
            self.page.mouse.move(*point, steps=4)
        self.page.mouse.up()

    def legend(self, label):
        return self.editor.locator(".legend button", has_text=label)

    def upload(self, zone, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator(f".st-key-{zone} input[type=file]").set_input_files(file)

    def open_town(self, name, content):
        """Open a project or an OSM file, and wait until it is on the map."""
        before = self.page.url
        self.go("Streets")
        self.go("File")
        self.upload("street-file", name, content)
        self.page.wait_for_url(lambda url: url != before)
        self.settle()

    def start_plan(self, label=None):
        """Press the Plan button, or another, and wait until the work has been seen to start."""
        self.page.evaluate(
            """() => {
              window.started = false;
              const look = () => (window.started ||= !!document.querySelector(".st-key-progress"));
              new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
            }"""
        )
        self.press(label) if label else self.page.locator(".st-key-plan button").click()
        self.page.wait_for_function("window.started")

    def await_plan(self):
        expect(self.page.locator(".st-key-progress")).to_be_hidden(timeout=PLAN_MS)
        expect(self.page.get_by_role("radio", name="Results")).to_be_visible()
        self.settle()

    def plan(self, label=None):
        self.start_plan(label)
        self.await_plan()

    def download(self, label):
        """The name and content of the file that a button gives."""
        button = self.page.get_by_role("button", name=label)
        for title in ("More for crews", "More for residents", "For GIS"):
            if not button.count() and self.panel.locator("summary", has_text=title).count():
                self.unfold(title)
        with self.page.expect_download() as arrival:
            button.click()
        return arrival.value.suggested_filename, Path(arrival.value.path()).read_bytes()

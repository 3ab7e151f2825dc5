"""The page without a browser, through Streamlit's AppTest."""

import html
import re

from streamlit.testing.v1 import AppTest

from prpp.ui.state import workspace
from tests.ui.driver import ROOT, wait_until


class Page:
    """One tab on a project. Its fields and buttons are found by their labels."""

    def __init__(self, project, **view):
        self.work = workspace.create(project)
        vars(self.work.view).update(view)
        self.test = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        self.test.query_params["work"] = self.work.id
        self.run()

    @property
    def settings(self):
        return self.work.project.settings

    @property
    def text(self):
        """The page's own messages, headings and tables."""
        parts = [part.proto.body for part in self.test.get("html")]
        shown = " ".join(part for part in parts if not part.startswith("<style"))
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", shown)).split())

    def run(self):
        self.test.run()
        assert not self.test.exception
        assert "a fault in prpp" not in self.text

    def find(self, label, key=None):
        """The widget with a label; of several the last, since a dialog is drawn last."""
        found = [
            node
            for node in self.test._tree
            if getattr(node, "label", None) == label
            and hasattr(node, "set_value")
            and key in (None, node.key)
        ]
        assert found, f"no '{label}' on the page"
        return found[-1]

    def fill(self, values):
        """Enter values into fields, by their labels."""
        for label, value in values.items():
            self.find(label).set_value(value)

    def change(self, label, value):
        self.fill({label: value})
        self.run()

    def press(self, label, key=None):
        self.find(label, key).click()
        self.run()

    def finish(self):
        """Wait for the running job."""
        wait_until(lambda: self.work.job.seen() or not self.work.busy, 900)
        self.run()

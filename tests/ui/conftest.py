import os

import pytest

from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.storage import autosave
from prpp.ui import editor
from prpp.ui.jobs import searches
from tests.osm_server import OsmServer
from tests.towns import grid
from tests.ui.driver import App, Server
from tests.ui.pages import Page


@pytest.fixture(scope="session")
def osm():
    with OsmServer() as running:
        yield running


@pytest.fixture(scope="session")
def server(osm, private_home):
    with Server(os.environ["PRPP_HOME"], osm) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def demo(new_page, server):
    """A new browser on the app's front page."""
    return App(new_page(server.url), server.url)


@pytest.fixture
def open_page(monkeypatch):
    """Call it with a project, and with fields of the view, to get the page without a browser."""
    monkeypatch.setattr(searches, "get_ready", lambda mode: None)
    monkeypatch.setattr(editor, "show", lambda *arguments: None)
    monkeypatch.setenv("PRPP_AUDIENCE", "app")  # The page sets it, and other tests must not see it.
    return Page


@pytest.fixture
def village():
    """Five rows of four streets, then twenty columns' streets; all marked once a week."""
    rows = ["Alder Road", "Birch Road", "Église Road", "Dock Road", "Elm Road"]
    names = [name for name in rows for _ in range(4)] + [f"Lane {s % 5}" for s in range(20)]
    highway = ["primary"] * 4 + ["residential"] * 36
    network = grid(5, 5, names=tuple(names), highway=tuple(highway))
    return Project(network, Marks.blank(40).edit(range(40), frequency=1), Settings())


@pytest.fixture
def open_app(new_page, server):
    """Call it with a project to get a new browser that shows it."""

    def show(project, on=server):
        work_id = autosave.new_id()
        autosave.write(work_id, project, {}, whole=True)
        return App(new_page(on.url), f"{on.url}/?work={work_id}")

    return show

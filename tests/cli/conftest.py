import json
from typing import NamedTuple

import pytest

from prpp.cli import main
from prpp.model.project import Project
from prpp.model.town.marks import Marks
from prpp.storage.project import save_project
from tests.towns import grid


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder that holds town.prpp, a grid with everything marked."""
    monkeypatch.chdir(tmp_path)
    network = grid(4, 4, highway=("primary",) * 3 + ("residential",) * 21)
    save_project(Project(network, Marks.blank(24).edit(range(24), frequency=1)), "town.prpp")

    def run(command, *more):
        with pytest.raises(SystemExit) as exit:
            main([*command.split(), *map(str, more)])
        return Result(exit.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def planned(run, tmp_path):
    """Plan into week.geojson, which must pass its check, and return it."""

    def planned(options="", *more, source="town.prpp"):
        result = run(f"plan {source} --iterations 50 -o week.geojson {options}", *more)
        assert result.status == 0, result.err
        assert run(f"check {source} week.geojson").status == 0
        return json.loads((tmp_path / "week.geojson").read_bytes())

    return planned

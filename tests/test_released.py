"""All that the first release offered is still there, and its files give the same figures."""

import json
from pathlib import Path

import pytest

import prpp
from tests.interface import interface

FORMATS = Path(__file__).with_name("formats")
RELEASED = json.loads((FORMATS / "interface-1.json").read_bytes())
TOTALS = json.loads((FORMATS / "totals-1.json").read_bytes())


@pytest.fixture(scope="module")
def today():
    return interface()


@pytest.mark.parametrize(
    ("part", "name"),
    [(p, name) for p in ("commands", "library", "settings") for name in RELEASED[p]],
)
def test_every_option_argument_and_default_is_kept(today, part, name):
    released = RELEASED[part][name]
    assert {key: today[part][name].get(key) for key in released} == released


@pytest.mark.parametrize("name", RELEASED["columns"])
def test_every_column_is_kept(today, name):
    released, now = RELEASED["columns"][name], today["columns"][name]
    assert [column for column in released if column not in now] == []
    if name.startswith(("csv", "xlsx")):  # Formulas in spreadsheets find a column by its place.
        assert now[: len(released)] == released


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_project_opens_with_the_same_figures(tmp_path, saved_again):
    project = prpp.load(FORMATS / "project-1-scenarios.prpp")
    if saved_again:
        prpp.save(project, tmp_path / "copy.prpp")
        project = prpp.load(tmp_path / "copy.prpp")
    plans = {"plan": project.plan, **project.scenarios}
    assert plans.keys() == TOTALS.keys()
    for name, plan in plans.items():
        assert {key: prpp.totals(plan)[key] for key in TOTALS[name]} == pytest.approx(TOTALS[name])
        assert prpp.check_plan(plan) == []


@pytest.mark.parametrize("sample", sorted(path.name for path in FORMATS.glob("plan-1*.geojson")))
def test_a_plan_passes_its_check(sample):
    assert prpp.check_plan(FORMATS / sample, prpp.load(FORMATS / "project-1.prpp")) == []


def test_an_exported_schedule_gives_the_same_days():
    project = prpp.load(FORMATS / "project-1.prpp")
    blank = prpp.mark(project, project.network.ids, frequency=0, pinned=(), barred=())
    imported, _ = prpp.import_schedule(blank, FORMATS / "schedule-1.csv")
    assert imported.marks.pinned.tolist() == project.plan.street_days.tolist()

"""Work that was stored in each format opens whole, and what is new comes back from its files."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import prpp
from prpp.exports import render
from prpp.model.files import home
from prpp.model.record import marks_record, settings_record
from prpp.storage import autosave
from prpp.storage.migrations import marks_and_settings
from prpp.storage.plan_file import PlanDocument

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize(
    ("sample", "totals"),
    [("project-2-scenarios.prpp", "totals-2.json"), ("project-3.prpp", "totals-3.json")],
)
def test_every_plan_of_a_project_has_the_figures_that_it_had(tmp_path, sample, totals, saved_again):
    project, figures = prpp.load(FORMATS / sample), json.loads((FORMATS / totals).read_bytes())
    if saved_again:
        prpp.save(project, tmp_path / "copy.prpp")
        project = prpp.load(tmp_path / "copy.prpp")
    plans = {"plan": project.plan, **project.scenarios}
    assert plans.keys() == figures.keys()
    assert project.up_to_date
    for name, plan in plans.items():
        now = prpp.totals(plan)
        assert {key: now[key] for key in figures[name]} == pytest.approx(figures[name])
        assert prpp.check_plan(plan) == []


@pytest.mark.parametrize(
    ("sample", "town"),
    [("plan-2-left-out.geojson", "project-2-scenarios.prpp"), ("plan-3.geojson", "project-3.prpp")],
)
def test_a_plans_geojson_passes_its_check(sample, town):
    assert prpp.check_plan(FORMATS / sample, prpp.load(FORMATS / town)) == []


def test_waits_second_crews_and_the_time_of_leaving_come_back_from_geojson(tmp_path):
    project = prpp.load(FORMATS / "project-2-scenarios.prpp")
    first, *others = project.plan.routes
    waits = np.zeros(len(first.arcs))
    waits[[1, first.break_before]] = 7.5, 12
    first = replace(first, wait_minutes=waits, leaves=400.25, shift=1)
    plan = project.plan.changed(routes=(first, *others), name="Spring")
    (tmp_path / "plan.geojson").write_bytes(content := render(plan, "geojson"))

    document = json.loads(content)
    steps = [f["properties"] | f["geometry"] for f in document["features"]]
    pauses = [step for step in steps if step.get("crew") == 2 and step["type"] == "Point"]
    assert [(step["action"], step["minutes"]) for step in pauses if step["action"] != "tip"] == [
        ("wait", 7.5),
        ("break", 20),
        ("wait", 12),
    ]
    assert (document["prpp"]["format"], steps[0]["time"]) == (3, "06:40")

    read = PlanDocument(tmp_path / "plan.geojson").laid_on(project)
    route = read.plan.routes[0]
    assert (read.mismatches, read.plan.name) == ([], "Spring")
    assert (route.leaves, route.shift, route.wait_minutes.tolist()) == (400.25, 1, waits.tolist())
    assert route.hours == pytest.approx(project.plan.routes[0].hours + 19.5 / 60, abs=1e-3)


def test_an_earlier_stream_without_streets_opens_as_one_of_containers_only():
    project = prpp.load(FORMATS / "project-2.prpp")
    marks = marks_record(project.network, project.marks) | {"streams": {"paper": {}}}
    settings = settings_record(project.settings)
    del settings["finish_streets"]
    marks, settings = marks_and_settings(project.network, {"marks": marks, "settings": settings})
    assert [stream.containers_only for stream in settings.streams] == [False, True]
    assert (marks.streams, settings.containers_in_pass) == ({}, False)


def test_format_3_keeps_names_codes_overrides_and_hours():
    project = prpp.load(FORMATS / "project-3.prpp")
    plan, marks = project.plan, project.marks
    assert (plan.name, list(project.scenarios)) == ("Spring, changed", ["Spring"])
    assert [(street, reason.code) for street, reason in plan.unserved] == [(23, "street_closed")]
    assert np.flatnonzero(marks.overrides("paper", "frequency")).tolist() == list(range(12, 23))
    assert marks.hours[7] == ((127, (600, 720)),)
    assert all(route.leaves is not None for route in plan.routes)


def test_an_autosave_of_format_3_opens_with_its_last_edit():
    work_id = autosave.new_id()
    shutil.copytree(FORMATS / "autosave-3", home("autosave") / work_id)
    project, extras, recovery = autosave.restore(work_id)
    assert (project.marks.turning[1], extras, recovery) == (1, {"miles": True}, "")
    assert not project.up_to_date


def test_saved_work_is_renamed_and_removed_and_shows_a_later_save():
    work_id, project = autosave.new_id(), prpp.load(FORMATS / "project-1.prpp")
    autosave.write(work_id, project, {}, whole=True)
    seen = autosave.last_edit(work_id)
    autosave.rename(work_id, "Spring ✓")
    assert (autosave.describe([work_id])[0].title, autosave.last_edit(work_id)) == (
        "Spring ✓",
        seen,
    )
    autosave.write(work_id, prpp.mark(project, "s0", frequency=3), {}, whole=False)
    assert autosave.last_edit(work_id) != seen
    autosave.remove(work_id)
    assert (autosave.describe([work_id]), autosave.restore(work_id)) == ([], None)


def test_new_prices_in_the_last_edit_reach_the_saved_plan():
    work_id, project = autosave.new_id(), prpp.load(FORMATS / "project-2.prpp")
    autosave.write(work_id, project, {}, whole=True)
    dearer = project.with_settings(project.settings.changed(cost_per_km=9))
    autosave.write(work_id, dearer, {}, whole=False)
    restored = autosave.restore(work_id).project
    assert (restored.up_to_date, restored.plan.settings.cost_per_km) == (True, 9)

import io
import json
import zipfile
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prpp
from prpp.model.errors import InputError
from prpp.model.results.figures import figures
from prpp.storage.project import open_project, save_project
from tests.mutations import mutated

FORMATS = Path(__file__).parents[1] / "formats"
SAMPLE = FORMATS / "project-1.prpp"


SAMPLES = [SAMPLE, FORMATS / "project-2.prpp", FORMATS / "project-3.prpp"]


def members(sample=SAMPLE):
    with zipfile.ZipFile(sample) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    path.write_bytes(buffer.getvalue())
    return path


def edited(path, change):
    record = json.loads(members()["project.json"])
    change(record)
    return zipped(path, members() | {"project.json": json.dumps(record)})


def assert_same(one, other):
    for field in fields(one):
        np.testing.assert_array_equal(getattr(one, field.name), getattr(other, field.name))


def test_a_format_1_project_opens_whole():
    project = open_project(SAMPLE)
    network, marks = project.network, project.marks
    assert (network.names[0], network.forbidden) == ("=1+1 </script> ул. Мира", ((0, 2),))
    assert network.max_size[2].tolist() == [30, np.inf, np.inf, np.inf]
    assert (marks.pinned[1], marks.barred[2], marks.waste_kg[4], marks.households[5]) == (
        2,
        1,
        80,
        7,
    )
    assert (project.settings.days, project.settings.shift_hours) == (5, 7.5)
    assert project.plan.matches(marks, project.settings)
    assert [network.ids[street] for street, _ in project.plan.unserved] == ["s11"]
    assert project.scenarios["On foot"].settings.mode == "postman"
    assert all(prpp.check_plan(plan) == [] for plan in (project.plan, *project.scenarios.values()))


@pytest.mark.parametrize("sample", SAMPLES)
def test_saving_changes_nothing(tmp_path, sample):
    project = open_project(sample)
    save_project(project, tmp_path / "copy.prpp")
    copy = open_project(tmp_path / "copy.prpp")
    assert_same(project.network, copy.network)
    assert (copy.marks, copy.settings) == (project.marks, project.settings)
    assert list(map(figures, copy.scenarios.values())) == list(
        map(figures, project.scenarios.values())
    )
    assert (copy.plan.sites, copy.plan.notes) == (project.plan.sites, project.plan.notes)
    for one, other in zip(project.plan.routes, copy.plan.routes, strict=True):
        assert_same(one, other)


def test_an_old_plan_is_not_held_to_later_wishes_but_says_which_it_misses():
    plan = open_project(FORMATS / "project-1-uneven.prpp").plan
    assert prpp.check_plan(plan) == []
    assert "longest route" in plan.notes[plan.waived.index("fair")]


def test_a_newer_project_asks_for_an_update(tmp_path):
    with pytest.raises(InputError, match="Update prpp"):
        open_project(edited(tmp_path / "new.prpp", lambda record: record.update(format=99)))


def test_a_stored_plan_that_breaks_a_rule_is_kept_with_a_warning(tmp_path):
    path = edited(tmp_path / "a.prpp", lambda r: r["plan"]["settings"].update(shift_hours=0.1))
    assert any("breaks a rule" in note for note in open_project(path).plan.notes)


def test_deep_nesting_is_refused(tmp_path):
    with pytest.raises(InputError, match="nested too deeply"):
        open_project(zipped(tmp_path / "deep.prpp", {"project.json": "[" * 100_000}))


def test_a_project_is_never_unpacked(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    path = zipped(inner / "a.prpp", members() | {"../escaped.txt": "x"})
    assert len(open_project(path).network) == 12
    assert set(tmp_path.rglob("*")) == {inner, path}


@settings(max_examples=300)
@given(st.data(), st.sampled_from(SAMPLES), st.sampled_from(["project.json", "streets.json", None]))
def test_a_mutated_project_opens_or_is_refused(tmp_path, data, sample, member):
    path = tmp_path / "mutated.prpp"
    if member is None:
        path.write_bytes(data.draw(mutated(sample.read_bytes())))
    else:
        zipped(path, members(sample) | {member: data.draw(mutated(members(sample)[member]))})
    try:
        project = open_project(path)
    except InputError:
        return
    assert len(project.marks) == len(project.network)

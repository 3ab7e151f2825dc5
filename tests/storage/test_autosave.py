"""Whatever happens to an autosave's files, the planner gets the most that is left, and is told."""

import gzip
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.errors import InputError
from prpp.model.files import home
from prpp.storage import autosave
from prpp.storage.project import open_project
from tests.mutations import mutated

FORMATS = Path(__file__).parents[1] / "formats"


class Work:
    """An autosave of the sample project, in which street 0 was given 2 visits and then 3."""

    def __init__(self):
        self.id = autosave.new_id()
        self.folder = home("autosave") / self.id
        self.project = open_project(FORMATS / "project-1.prpp")
        autosave.write(self.id, self.project, {}, whole=True)
        self.paint(2)
        self.paint(3)

    def paint(self, visits):
        marks = self.project.marks.edit([0], frequency=visits)
        autosave.write(self.id, replace(self.project, marks=marks), {"miles": True}, whole=False)

    def rewrite_edits(self, change):
        record = json.loads(gzip.decompress((self.folder / autosave.EDITS).read_bytes()))
        change(record)
        (self.folder / autosave.EDITS).write_bytes(gzip.compress(json.dumps(record).encode()))

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.glob("*.*")}


@pytest.fixture
def work():
    return Work()


def copy_of(sample):
    work_id = autosave.new_id()
    return work_id, shutil.copytree(FORMATS / sample, home("autosave") / work_id)


def test_the_last_edit_comes_back(work):
    project, extras, recovery = autosave.restore(work.id)
    assert (project.marks.frequency[0], extras, recovery) == (3, {"miles": True}, "")


def test_a_format_1_autosave_opens_whole_and_saves_again():
    work_id, _ = copy_of("autosave-1")
    for _ in range(2):
        assert [saved.title for saved in autosave.describe([work_id])] == ["Testville"]
        project, extras, recovery = autosave.restore(work_id)
        marks = project.marks
        assert (marks.frequency[0], marks.both_kerbs[0], marks.access[7]) == (3, True, -1)
        assert (marks.direction[8], marks.households[8], marks.waste_kg[4]) == (1, 4, 80)
        assert (project.settings.shift_hours, project.plan.settings.shift_hours) == (6.5, 7.5)
        assert len(project.scenarios) == 3
        assert (extras, recovery) == ({"confirmed": {"a": 3}, "miles": True}, "")
        autosave.write(work_id, project, extras, whole=True)


def test_damaged_format_1_edits_are_reported_and_kept():
    work_id, folder = copy_of("autosave-1")
    (folder / "edits.npz").write_bytes(b"PK cut off")
    restored = autosave.restore(work_id)
    assert "last edits were damaged" in restored.recovery
    assert restored.project.settings.shift_hours == 7.5
    assert [path.read_bytes() for path in folder.glob("unreadable-*")] == [b"PK cut off"]


@pytest.mark.parametrize("damage", [b"", b"\0" * 500, b"\x1f\x8b cut off"])
def test_damaged_edits_give_way_to_the_previous_copy_and_are_never_overwritten(work, damage):
    (work.folder / autosave.EDITS).write_bytes(damage)
    restored = autosave.restore(work.id)
    assert restored.project.marks.frequency[0] == 2
    assert "recovered" in restored.recovery and str(work.folder) in restored.recovery
    assert autosave.restore(work.id).recovery == ""
    work.paint(1)
    work.paint(2)
    assert damage in work.files().values()


def test_missing_edits_are_reported(work):
    (work.folder / autosave.EDITS).unlink()
    restored = autosave.restore(work.id)
    assert restored.project.marks.frequency[0] == 2 and "missing" in restored.recovery


def test_a_file_damaged_while_the_app_runs_does_not_replace_the_good_copy(work):
    good = work.files()[autosave.PREVIOUS_EDITS]
    (work.folder / autosave.EDITS).write_bytes(b"damaged")
    work.paint(1)
    assert {good, b"damaged"} <= set(work.files().values())


def test_a_damaged_project_gives_way_to_the_previous_copy_with_the_last_edits(work):
    (work.folder / autosave.PROJECT).write_bytes(b"PK damaged")
    project, _, recovery = autosave.restore(work.id)
    assert project.plan is not None and project.marks.frequency[0] == 3
    assert "plans were recovered" in recovery
    assert b"PK damaged" in work.files().values()


def test_with_no_readable_streets_no_file_is_touched(work):
    for name in (autosave.PROJECT, autosave.PREVIOUS_PROJECT):
        (work.folder / name).write_bytes(b"PK damaged")
    before = work.files()
    with pytest.raises(InputError, match="damaged in every copy"):
        autosave.restore(work.id)
    assert work.files() == before


def test_a_newer_autosave_asks_for_an_update_and_is_not_touched(work):
    work.rewrite_edits(lambda record: record.update(format=99))
    before = work.files()
    with pytest.raises(InputError, match="Update prpp"):
        autosave.restore(work.id)
    assert work.files() == before


def test_an_unknown_kind_of_mark_costs_no_other(work):
    work.rewrite_edits(lambda record: record["marks"].update(colour={"s0": "red"}))
    original = work.files()[autosave.EDITS]
    restored = autosave.restore(work.id)
    assert restored.project.marks.frequency[0] == 3 and "colour" in restored.recovery
    assert original in work.files().values()


def test_two_programs_do_not_write_at_once(work, monkeypatch):
    monkeypatch.setattr(autosave, "LOCK_SECONDS", 0)
    with FileLock(work.folder / "lock"), pytest.raises(InputError, match="Another prpp"):
        work.paint(1)


@given(st.data(), st.sampled_from([autosave.EDITS, autosave.PROJECT]))
def test_no_damage_to_one_file_loses_an_edit_in_silence(data, name):
    work = Work()
    (work.folder / name).write_bytes(data.draw(mutated(work.files()[name])))
    project, _, recovery = autosave.restore(work.id)
    assert project.plan is not None
    assert project.marks.frequency[0] in ((2, 3) if recovery else (3,))


def test_a_format_2_autosave_opens_whole():
    project, extras, recovery = autosave.restore(copy_of("autosave-2")[0])
    assert str(project.marks.rule[7]) == "1st and 3rd Monday"
    assert project.marks.containers and any(route.locked for route in project.plan.routes)
    assert [stream.name for stream in project.settings.streams] == ["refuse", "paper"]
    assert (extras, recovery) == ({"miles": True}, "")

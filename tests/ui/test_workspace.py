import errno
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from prpp import plan_week
from prpp.model.errors import InputError
from prpp.model.files import home
from prpp.model.service.settings import PRESETS, Settings
from prpp.storage import autosave
from prpp.ui.state import changes, edits, workspace
from tests.ui.driver import wait_until


@pytest.fixture
def work(village):
    return workspace.create(village)


def send(work, *batch, client="a", first=1):
    numbered = [edit | {"n": n} for n, edit in enumerate(batch, first)]
    edits.receive(work, {"client": client, "work": work.id, "edits": numbered})


def paint(field, value, *streets):
    return {"field": field, "value": value, "streets": streets}


def restarted(work):
    del workspace._open[work.id]
    return workspace.find(work.id)


def test_repeated_edits_are_applied_once_even_after_a_restart(work):
    batch = [paint("frequency", 2, 0), paint("frequency", 3, 0), {"field": "undo"}]
    send(work, *batch)
    send(work, *batch)
    assert work.project.marks.frequency[0] == 2
    send(work, paint("frequency", 6, 0), client="b")
    work = restarted(work)
    send(work, *batch)
    assert work.project.marks.frequency[0] == 6


def test_edits_for_another_town_are_ignored(work, village):
    edit = paint("frequency", 2, 0) | {"n": 1}
    edits.receive(work, {"client": "a", "work": autosave.new_id(), "edits": [edit]})
    assert work.project.marks == village.marks


def test_the_latest_of_contradicting_marks_wins(work):
    send(work, paint("barred", "3", 0), paint("pinned", "9", 0, 1, 2))
    send(work, paint("barred", "1", 1), paint("frequency", 1, 2), first=3)
    marks = work.project.marks
    assert marks.frequency[:3].tolist() == [2, 2, 1]
    assert marks.pinned[:3].tolist() == [9, 8, 0]
    assert marks.barred[:3].tolist() == [2, 1, 0]


def test_the_last_of_sixty_days_can_be_pinned(work):
    send(work, paint("pinned", str(2**59 + 1), 0))
    assert work.project.marks.pinned[0] == 2**59 + 1


def test_marks_follow_a_shorter_week_and_undo_restores_both(work):
    send(work, paint("frequency", 6, 0), paint("pinned", "32", 1))
    before = work.project
    changes.change_settings(work, days=5)
    assert (work.project.marks.frequency[0], work.project.marks.pinned[1]) == (5, 0)
    work.undo()
    assert (work.project.marks, work.project.settings) == (before.marks, before.settings)


def test_a_wrong_setting_changes_nothing(work):
    with pytest.raises(InputError, match="Shift"):
        changes.change_settings(work, shift_hours=99)
    assert not work.done


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_recognised_after_a_small_change(name):
    settings = Settings(**changes.preset_values(name))
    assert changes.nearest_preset(replace(settings, payload_kg=1234)) == name


def test_an_edit_does_not_rewrite_the_streets(work):
    (home("autosave") / work.id / autosave.PROJECT).write_bytes(b"untouched")
    send(work, paint("frequency", 2, 0))
    assert (home("autosave") / work.id / autosave.PROJECT).read_bytes() == b"untouched"


def test_a_full_disk_keeps_the_work_and_the_earlier_autosave(work, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        send(work, paint("frequency", 2, 0))
    assert "No space left" in work.save_error
    assert work.project.marks.frequency[0] == 2
    assert autosave.restore(work.id).project.marks.frequency[0] == 1
    send(work, paint("frequency", 3, 1), first=2)
    assert not work.save_error
    assert restarted(work).project.marks.frequency[:2].tolist() == [2, 3]


def test_a_damaged_autosave_says_what_was_recovered(work, village):
    folder = home("autosave") / work.id
    (folder / autosave.EDITS).write_bytes(b"PK damaged")
    again = restarted(work)
    assert again.project.marks == village.marks
    assert "recovered" in again.notice.text
    for name in (autosave.PROJECT, autosave.PREVIOUS_PROJECT):
        (folder / name).write_bytes(b"PK damaged")
    other = restarted(work)
    assert other.id != work.id
    assert "damaged" in other.notice.text


def test_a_bookmark_of_the_first_release_finds_its_work():
    work_id = autosave.new_id()
    shutil.copytree(Path(__file__).parents[1] / "formats/autosave-1", home("autosave") / work_id)
    work = workspace.find(work_id)
    assert (work.id, work.notice, work.view.step, work.view.miles) == (work_id, None, "Plan", True)
    assert (work.project.settings.shift_hours, len(work.project.scenarios)) == (6.5, 3)


@pytest.mark.parametrize("city_streets", [10_000, 1])
def test_undo_and_redo_bring_back_plans_and_autosave_them(work, monkeypatch, city_streets):
    monkeypatch.setattr(workspace, "CITY_STREETS", city_streets)
    monkeypatch.setattr(workspace, "CITY_SAVE_SECONDS", 0)
    first = plan_week(work.project, iterations=0)
    second = plan_week(work.project, iterations=0, shift_hours=5)
    work.take_plan(first)
    work.edit_plan("change by hand", second)
    work.undo()
    assert (work.project.plan, work.project.settings) == (first, first.settings)
    work.undo()
    assert work.project.plan is None
    work.redo()
    work.redo()
    assert work.project.plan is second

    def saved_shift():
        plan = autosave.restore(work.id).project.plan
        return plan and plan.settings.shift_hours

    wait_until(lambda: saved_shift() == 5)


def test_only_an_id_names_a_folder():
    assert autosave.is_id(workspace.find("../cache").id)
    assert autosave.describe(["..", "", autosave.new_id()]) == []


def test_idle_work_leaves_memory_once_no_page_holds_it(village):
    work = workspace.create(village)
    work_id = work.id
    send(work, paint("frequency", 2, 0))
    work.last_used -= 2 * workspace.IDLE_SECONDS
    workspace.create(village)
    assert workspace._open[work_id] is work
    del work
    assert work_id not in workspace._open
    assert workspace.find(work_id).project.marks.frequency[0] == 2


@pytest.mark.parametrize("work_id", ["../cache", "0123456789abcdef0123"])
def test_a_bookmark_of_unknown_work_says_so(work_id):
    assert "No work is saved under that address" in workspace.find(work_id).notice.text
    assert workspace.find("").notice is None


def test_a_second_prpp_and_this_one_both_keep_their_changes(work, village):
    shared = work.id
    theirs = replace(village, marks=village.marks.edit([0], frequency=3))
    autosave.write(shared, theirs, {}, whole=False)
    os.utime(home("autosave") / shared / autosave.EDITS, (1, 1))
    send(work, paint("frequency", 2, 1))
    assert "Another prpp" in work.notice.text
    assert workspace.find(shared) is work  # The open page follows the copy.
    assert workspace.find(shared).project.marks == theirs.marks
    assert autosave.restore(work.id).project.marks.frequency[:2].tolist() == [1, 2]

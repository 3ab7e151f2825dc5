import errno
import os
from pathlib import Path

import pytest

from prpp.model import files
from prpp.model.errors import InputError


def test_a_full_disk_leaves_the_earlier_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "week.geojson"
    files.write_atomically(path, b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        files.write_atomically(path, b"later")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"earlier"


def test_a_missing_folder_is_found_out_early(tmp_path):
    with pytest.raises(InputError, match="folder exists"):
        files.require_writable(tmp_path / "nowhere" / "week.geojson")


def test_a_file_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 3)
    (tmp_path / "town.osm").write_bytes(b"1234")
    with pytest.raises(InputError, match="the limit is"):
        files.readable(tmp_path / "town.osm")


def hold_open(monkeypatch, path):
    """Refuse as Windows does while Excel has a file open."""

    def refusing(method, position):
        def refuse(*arguments, **keywords):
            if Path(arguments[position]) == path and "rb" not in arguments:
                raise PermissionError(errno.EACCES, "Permission denied")
            return method(*arguments, **keywords)

        return refuse

    monkeypatch.setattr(Path, "open", refusing(Path.open, 0))
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, 1))
    monkeypatch.setattr(files, "_REPLACE_WAITS_S", (0,))


def test_a_workbook_that_is_open_is_found_out_early(tmp_path, monkeypatch):
    (path := tmp_path / "week.xlsx").write_bytes(b"earlier")
    hold_open(monkeypatch, path)
    with pytest.raises(InputError, match="such as Excel"):
        files.require_writable(path)


def test_a_result_that_cannot_be_written_gets_a_free_name(tmp_path, monkeypatch):
    for name in ("week.xlsx", "week (2).xlsx"):
        (tmp_path / name).write_bytes(b"earlier")
    hold_open(monkeypatch, tmp_path / "week.xlsx")
    with pytest.raises(InputError, match=r"saved as '.*week \(3\).xlsx'"):
        files.write_or_rescue(tmp_path / "week.xlsx", b"later")
    monkeypatch.undo()
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        "week.xlsx": b"earlier",
        "week (2).xlsx": b"earlier",
        "week (3).xlsx": b"later",
    }


def test_a_result_whose_folder_has_gone_is_saved_in_another(tmp_path):
    with pytest.raises(InputError, match="Nothing is lost"):
        files.write_or_rescue(tmp_path / "unplugged" / "gone.csv", b"later")
    assert (files.home("rescued") / "gone (2).csv").read_bytes() == b"later"

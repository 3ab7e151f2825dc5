"""Keeping each piece of work on disk, in a folder named by its id.

The project file changes only with the plans. Every edit writes a small file of marks and settings,
which wins over the project file's.
"""

import io
import json
import re
import secrets
import zipfile
import zlib
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from prpp.model.errors import InputError
from prpp.model.files import home, write_atomically
from prpp.model.marks import BLANK, Marks
from prpp.model.project import Project
from prpp.model.record import Record, settings_from, settings_record
from prpp.storage.project import open_project, save_project

PROJECT, EDITS = "autosave.prpp", "edits.npz"
_DAMAGE = (OSError, EOFError, LookupError, TypeError, ValueError, zipfile.BadZipFile, zlib.error)


class Saved(NamedTuple):
    """A piece of work on disk."""

    id: str
    title: str
    when: datetime


def new_id() -> str:
    """An id that nobody can guess."""
    return secrets.token_hex(10)


def is_id(text: str) -> bool:
    """Whether text from a URL or a cookie may name a folder."""
    return re.fullmatch("[0-9a-f]{20}", text) is not None


def write(work_id: str, project: Project, extras: Record, *, whole: bool) -> None:
    """Save marks, settings and `extras`; with `whole`, the streets and plans too."""
    folder = _folder(work_id)
    with suppress(OSError):  # writing will fail too, and say why
        folder.mkdir(parents=True, exist_ok=True)
    about = {"title": project.network.title, "settings": settings_record(project.settings)}
    columns = {name: getattr(project.marks, name) for name in BLANK}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, about=json.dumps(about | {"extras": extras}), **columns)
    write_atomically(folder / EDITS, buffer.getvalue())
    if whole or not (folder / PROJECT).exists():
        save_project(project, folder / PROJECT)


def read(work_id: str) -> tuple[Project, Record] | None:
    """The saved project and its extras, or None if nothing was saved under this id."""
    folder = _folder(work_id)
    if not (folder / PROJECT).exists():
        return None
    project = open_project(folder / PROJECT)
    with suppress(InputError, *_DAMAGE), np.load(io.BytesIO((folder / EDITS).read_bytes())) as file:
        about = json.loads(file["about"].item())
        marks = Marks(**{name: file[name].reshape(len(project.network)) for name in BLANK})
        settings = settings_from(about["settings"])
        return replace(project, marks=marks, settings=settings), about["extras"]
    return project, {}


def describe(ids: list[str]) -> list[Saved]:
    """The work that is saved under some ids, newest first."""
    found = []
    for work_id in filter(is_id, dict.fromkeys(ids)):
        folder, title = _folder(work_id), "Saved work"
        with suppress(OSError):
            changed = (folder / PROJECT).stat().st_mtime
            with suppress(*_DAMAGE), np.load(io.BytesIO((folder / EDITS).read_bytes())) as file:
                title = json.loads(file["about"].item())["title"]
                changed = (folder / EDITS).stat().st_mtime
            found.append(Saved(work_id, title, datetime.fromtimestamp(changed)))
    return sorted(found, key=lambda saved: saved.when, reverse=True)


def _folder(work_id: str) -> Path:
    return home("autosave") / work_id

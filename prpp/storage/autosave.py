"""Keeping each piece of work on disk, in a folder named by its id.

The project file changes only with the plans. Every edit writes a small file of marks and settings,
which wins over the project file's. Each of the two has its previous good copy beside it. A file
that cannot be read is put aside under another name, and never overwritten.
"""

import gzip
import io
import re
import secrets
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, TypeVar

from filelock import FileLock, Timeout

from prpp.model.errors import InputError
from prpp.model.files import home, write_atomically
from prpp.model.project import Project
from prpp.model.record import Record
from prpp.storage.documents import DAMAGE, NewerFormatError
from prpp.storage.edits import Edits, edits_bytes, edits_from, title_in
from prpp.storage.project import open_project, project_bytes

PROJECT, PREVIOUS_PROJECT = "autosave.prpp", "autosave.previous.prpp"
EDITS, PREVIOUS_EDITS = "edits.json.gz", "edits.previous.json.gz"
FORMAT_1_EDITS = "edits.npz"
NAME = "name.txt"
LOCK_SECONDS = 20

_UNREADABLE = (InputError, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, *DAMAGE)

Content = TypeVar("Content")


class Saved(NamedTuple):
    """A piece of work on disk."""

    id: str
    title: str
    when: datetime


class Restored(NamedTuple):
    """Saved work, opened again."""

    project: Project
    extras: Record
    recovery: str  # what was damaged and what was recovered, for the planner; empty if all is well


def new_id() -> str:
    """An id that nobody can guess."""
    return secrets.token_hex(10)


def is_id(text: str) -> bool:
    """Whether text from a URL or a cookie may name a folder."""
    return re.fullmatch("[0-9a-f]{20}", text) is not None


def write(work_id: str, project: Project, extras: Record, *, whole: bool) -> None:
    """Save marks, settings and `extras`; with `whole`, the streets and plans too."""
    with _locked(_folder(work_id)) as folder:
        _write(folder, project, extras, whole=whole)


def restore(work_id: str) -> Restored | None:
    """The newest work that can be read, or None if nothing was saved under this id.

    If no copy of the streets can be read, or a newer prpp saved the work, this raises an error and
    changes no file. Further work must then be saved under another id.
    """
    folder = _folder(work_id)
    if not any((folder / name).exists() for name in (PROJECT, PREVIOUS_PROJECT)):
        return None
    with _locked(folder):
        restored, unreadable = _restore(folder)
        if not restored.recovery:
            return restored
        kept = ", ".join(f"'{_put_aside(path).name}'" for path in unreadable)
        with suppress(InputError):  # The next edit saves again, and reports a failure itself.
            _write(folder, restored.project, restored.extras, whole=True)
    where = f" What could not be read is kept as {kept} in {folder}." if kept else ""
    return restored._replace(recovery=restored.recovery + where)


def describe(ids: list[str]) -> list[Saved]:
    """The work that is saved under some ids, newest first."""
    found = []
    for work_id in filter(is_id, dict.fromkeys(ids)):
        folder = _folder(work_id)
        with suppress(OSError):
            if projects := _existing(folder, PROJECT, PREVIOUS_PROJECT):
                edits = _existing(folder, EDITS, PREVIOUS_EDITS, FORMAT_1_EDITS)
                when = max(map(_saved_at, [*projects, *edits]))
                found.append(Saved(work_id, _name(folder) or _title(edits), when))
    return sorted(found, key=lambda saved: saved.when, reverse=True)


def rename(work_id: str, name: str) -> None:
    """Give saved work the name under which it is listed. Without one, it has its town's."""
    with _locked(_folder(work_id)) as folder:
        write_atomically(folder / NAME, name.strip().encode(errors="replace"))


def remove(work_id: str) -> None:
    """Delete saved work for good."""
    if not is_id(work_id):
        raise InputError(f"No work is saved under '{work_id}'. Choose it from the list.")
    try:
        shutil.rmtree(_folder(work_id))
    except FileNotFoundError:
        pass
    except OSError as error:
        raise InputError(
            f"The work could not be removed ({error.strerror}). Close any program that has its "
            "files open."
        ) from None


def last_edit(work_id: str) -> int | None:
    """A number that changes with every save, by which one prpp sees that another has saved."""
    with suppress(OSError):
        return zlib.crc32((_folder(work_id) / EDITS).read_bytes())
    return None


def _restore(folder: Path) -> tuple[Restored, list[Path]]:
    """The best that a folder holds, and the files that could not be read whole."""
    unreadable: list[Path] = []
    report = []
    found = _first_readable(_existing(folder, PROJECT, PREVIOUS_PROJECT), open_project, unreadable)
    if found is None:
        raise InputError(
            f"Its streets are damaged in every copy. The files in {folder} have not been changed. "
            "Open a project file that you saved, or load the town again."
        )
    project_file, project = found
    if project_file.name != PROJECT:
        report.append(
            "The autosave's file of plans was damaged or missing. The plans were recovered from "
            "the copy before it, so the very last plan may be missing."
        )

    def read_edits(path: Path) -> Edits:
        return edits_from(project.network, path.read_bytes())

    copies = _existing(folder, EDITS, PREVIOUS_EDITS, FORMAT_1_EDITS)
    newest = _first_readable(copies, read_edits, unreadable)
    if newest is None:
        report.append(
            "The autosave's last edits were damaged or missing. The marks and settings were "
            f"recovered as they were on {_time(project_file)}; check what you did after that."
        )
        return Restored(project, {}, " ".join(report)), unreadable
    edits_file, edits = newest
    if edits_file.name == PREVIOUS_EDITS or edits_file != copies[0]:
        report.append(
            "The autosave's last edit was damaged or missing. The marks and settings were "
            f"recovered from the copy before it, of {_time(edits_file)}; check your last change."
        )
    if edits.unknown:
        unreadable.append(edits_file)
        report.append(
            f"The autosave has marks that this prpp does not know ({', '.join(edits.unknown)}). "
            "All other marks were recovered."
        )
    project = replace(project.with_settings(edits.settings), marks=edits.marks)
    return Restored(project, edits.extras, " ".join(report)), unreadable


def _first_readable(
    copies: Sequence[Path], read: Callable[[Path], Content], unreadable: list[Path]
) -> tuple[Path, Content] | None:
    """The first copy that can be read, with its content. Those before it join `unreadable`."""
    for path in copies:
        try:
            return path, read(path)
        except NewerFormatError:
            raise
        except _UNREADABLE:
            unreadable.append(path)
    return None


def _write(folder: Path, project: Project, extras: Record, *, whole: bool) -> None:
    _replace(folder / EDITS, folder / PREVIOUS_EDITS, edits_bytes(project, extras))
    if whole or not (folder / PROJECT).exists():
        _replace(folder / PROJECT, folder / PREVIOUS_PROJECT, project_bytes(project))


def _replace(current: Path, previous: Path, content: bytes) -> None:
    """Write a file. What it held becomes the previous copy if it is intact, or is put aside."""
    earlier = _intact_content(current)
    if earlier is None and current.exists():
        _put_aside(current)
    if earlier is not None or not previous.exists():
        write_atomically(previous, earlier or content)
    write_atomically(current, content)


def _intact_content(path: Path) -> bytes | None:
    """A file's content, if its own checksums hold."""
    with suppress(*_UNREADABLE):
        content = path.read_bytes()
        if path.suffix == ".gz":
            return content if gzip.decompress(content) else None
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return content if archive.testzip() is None else None
    return None


def _put_aside(path: Path) -> Path:
    aside = path.with_name(f"unreadable-{datetime.now():%Y%m%d}-{secrets.token_hex(3)}-{path.name}")
    try:
        return path.rename(aside)
    except OSError as error:
        raise InputError(
            f"'{path}' can neither be read nor put aside ({error.strerror}), and has not been "
            "changed. Close any program that has it open, and try again."
        ) from None


@contextmanager
def _locked(folder: Path) -> Iterator[Path]:
    """Keep a second prpp on this computer out of a folder for the moment."""
    lock = FileLock(folder / "lock", timeout=LOCK_SECONDS)
    try:
        # Work must open even where no lock can be made. A write fails there too, and says why.
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            "Another prpp on this computer is holding this autosave. Close it, and try again."
        ) from None
    except OSError:
        pass
    try:
        yield folder
    finally:
        lock.release()


def _name(folder: Path) -> str:
    with suppress(OSError):
        return (folder / NAME).read_text("utf-8", "replace")
    return ""


def _title(edits: Sequence[Path]) -> str:
    for path in edits:
        with suppress(*_UNREADABLE):
            return title_in(path.read_bytes())
    return "Saved work"


def _existing(folder: Path, *names: str) -> list[Path]:
    return [folder / name for name in names if (folder / name).exists()]


def _saved_at(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime)


def _time(path: Path) -> str:
    when = _saved_at(path)
    return f"{when.day} {when:%B at %H:%M}"


def _folder(work_id: str) -> Path:
    return home("autosave") / work_id

"""Opening and writing users' files without losing anything."""

import os
import secrets
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from prpp.model.errors import InputError
from prpp.model.limits import MAX_FILE_BYTES

AnyPath = str | os.PathLike[str]

# On Windows, a virus scanner or a backup holds a new file for a moment.
_REPLACE_WAITS_S = (0.05, 0.2, 0.5)


def readable(path: AnyPath) -> Path:
    """Return the path if it is a file that can be read and is neither empty nor too large."""
    path = Path(path)
    try:
        if not path.is_file():
            raise InputError(f"There is no file '{path}'. Check its name and folder.")
        with path.open("rb") as file:
            size = file.seek(0, os.SEEK_END)
    except OSError as error:
        raise InputError(
            f"'{path.name}' cannot be read ({error.strerror}). Close any program that has it "
            "open, or use a copy."
        ) from None
    if size == 0:
        raise InputError(f"'{path.name}' is empty. Save or download it again.")
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"'{path.name}' holds {size / 1e6:,.0f} MB, and the limit is "
            f"{MAX_FILE_BYTES / 1e6:,.0f} MB. Cut it down to the town."
        )
    return path


def write_atomically(path: AnyPath, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the earlier one whole."""
    with _draft(Path(path)) as draft:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        for wait in _REPLACE_WAITS_S:
            with suppress(PermissionError):
                draft.replace(path)
                return
            time.sleep(wait)
        draft.replace(path)


def write_or_rescue(path: AnyPath, content: bytes) -> None:
    """Write a search's result. If that fails, save it elsewhere and say where in the error."""
    try:
        write_atomically(path, content)
    except InputError as error:
        raise rescued(error, Path(path), content) from None


def rescued(error: InputError, path: Path, content: bytes) -> InputError:
    """Save under a free name like `path`, and return the error with the place added."""
    for folder in _rescue_folders(path):
        with suppress(InputError, OSError):
            names = (folder / f"{path.stem} ({copy}){path.suffix}" for copy in range(2, 10_000))
            free = next(name for name in names if not name.exists())
            write_atomically(free, content)
            return InputError(f"{error} Nothing is lost: the result was saved as '{free}'.")
    return error


def _rescue_folders(path: Path) -> Iterator[Path]:
    yield path.parent
    with suppress(OSError):
        home("rescued").mkdir(parents=True, exist_ok=True)
        yield home("rescued")
    with suppress(OSError):
        yield Path(tempfile.gettempdir())


def require_writable(path: AnyPath) -> None:
    """Fail now, not after a long search, if a file cannot be written."""
    if Path(path).is_dir():
        raise InputError(f"'{path}' is a folder. Give the name of a file.")
    with _draft(Path(path)) as draft:
        draft.touch()
    try:
        if Path(path).is_file():
            Path(path).open("r+b").close()
    except OSError as error:
        raise InputError(
            f"'{path}' is open in another program, such as Excel, or is read-only "
            f"({error.strerror}). Close it there, or choose another name."
        ) from None


@contextmanager
def _draft(path: Path) -> Iterator[Path]:
    draft = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        yield draft
    except OSError as error:
        raise InputError(
            f"'{path}' cannot be written ({error.strerror}). Check that the folder exists and has "
            "room, and that no other program has the file open. Any earlier file is unchanged."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def home(purpose: str) -> Path:
    """Where prpp keeps its "cache", "autosave" or "rescued" files; PRPP_HOME moves them all."""
    if chosen := os.environ.get("PRPP_HOME"):
        return Path(chosen) / purpose
    find = platformdirs.user_cache_path if purpose == "cache" else platformdirs.user_data_path
    return find("prpp", appauthor=False) / purpose

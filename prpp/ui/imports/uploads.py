"""Uploaded files, which the readers want on disk."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from prpp.model.errors import InputError
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Upload:
    """A file under its own name in a private folder, which goes when this object does."""

    def __init__(self, name: str, content: bytes) -> None:
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1])[-80:].strip(". ")
        try:
            folder = tempfile.mkdtemp(prefix="prpp-")
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            self.path = Path(folder, name if name and not _DEVICES.match(name) else f"_{name}")
            self.path.write_bytes(content)
        except OSError as error:
            raise InputError(
                f"'{name}' cannot be stored for reading ({error.strerror}). Free some disk space."
            ) from None


def uploader(work: Workspace, label: str, key: str, take: Callable[[Upload], None]) -> None:
    """A drop zone that hands each file to `take`, and is then empty for the next."""
    widget = f"{key}-{st.session_state.setdefault('uploads', 0)}"

    def arrived() -> None:
        if (file := st.session_state[widget]) is not None:
            st.session_state["uploads"] += 1
            take(Upload(file.name, file.getvalue()))

    with st.container(key=key):
        st.file_uploader(
            label, key=widget, on_change=action(work, arrived), label_visibility="collapsed"
        )

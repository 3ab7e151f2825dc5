"""What drawing, joining, splitting and erasing streets on the map does."""

from collections.abc import Callable
from typing import Any

from prpp.api import drawing
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.ui.state.workspace import Notice, Workspace

# The editor has moved each click onto its street already, but knows the streets to half a metre.
_SNAP_M = 2.0


def draw(work: Workspace, edit: dict[str, Any]) -> None:
    """Add a street through the points that were clicked."""
    about = {name: edit[name] for name in ("name", "road_class", "direction", "homes")}
    _change(work, "drawn street", drawing.draw_street, edit["value"], snap_m=_SNAP_M, **about)
    work.notice = Notice("info", "The street is drawn. To have it served, mark it under Frequency.")


def join(work: Workspace, edit: dict[str, Any]) -> None:
    """Close the gap between two clicked places."""
    _change(work, "joining of two ends", drawing.join_ends, *edit["value"], snap_m=_SNAP_M)


def split(work: Workspace, edit: dict[str, Any]) -> None:
    """Cut a block in two at the clicked place."""
    _change(work, "split of a block", drawing.split_block, edit["value"], snap_m=_SNAP_M)
    work.notice = Notice("info", "The block is split, so each part can have marks of its own.")


def erase(work: Workspace, edit: dict[str, Any]) -> None:
    """Take away a block that was drawn."""
    _change(work, "erasing of a street", drawing.erase_street, edit["street"])


def _change(
    work: Workspace, label: str, change: Callable[..., Project], *arguments: Any, **options: Any
) -> None:
    if work.busy:
        raise InputError("Wait for the search, or stop it, before you change the map.")
    work.edit_project(label, change(work.project, *arguments, **options))

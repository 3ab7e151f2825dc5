"""What drawing, joining, splitting and erasing streets on the map does."""

from typing import Any

from prpp.api import drawing
from prpp.api.results import check_plan
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.ui.state.workspace import Notice, Workspace

# The editor has moved each click onto its street already, but knows the streets to half a metre.
_SNAP_M = 2.0


def draw(work: Workspace, edit: dict[str, Any]) -> None:
    """Add a street through the points that were clicked."""
    about = {name: edit[name] for name in ("name", "road_class", "direction", "homes")}
    drawn = drawing.draw_street(_idle(work), edit["value"], snap_m=_SNAP_M, **about)
    said = "The street is drawn. To have it served, mark it under Frequency."
    _take(work, "drawn street", drawn, said)


def join(work: Workspace, edit: dict[str, Any]) -> None:
    """Close the gap between two clicked places."""
    joined = drawing.join_ends(_idle(work), *edit["value"], snap_m=_SNAP_M)
    _take(work, "joining of two ends", joined, "The two ends are joined.")


def split(work: Workspace, edit: dict[str, Any]) -> None:
    """Cut a block in two at the clicked place."""
    cut = drawing.split_block(_idle(work), edit["value"], snap_m=_SNAP_M)
    _take(work, "split of a block", cut, "The block is split, so each part can have its own marks.")


def erase(work: Workspace, edit: dict[str, Any]) -> None:
    """Take away a block that was drawn."""
    erased = drawing.erase_street(_idle(work), edit["street"])
    _take(work, "erasing of a street", erased, "The street is erased.")


def _idle(work: Workspace) -> Project:
    if work.busy:
        raise InputError("Wait for the search, or stop it, before you change the map.")
    return work.project


def _take(work: Workspace, label: str, project: Project, said: str) -> None:
    """Go on from the changed map, and say if that has touched the plan."""
    work.edit_project(label, project)
    work.notice, plan = Notice("info", said), project.plan
    if plan and check_plan(plan):
        work.notice = Notice("warning", f"{said} The routes no longer fit, so plan again.")
    elif plan and plan.reprint:
        work.notice = Notice(
            "info", f"{said} These rounds have changed: {'; '.join(plan.reprint)}."
        )

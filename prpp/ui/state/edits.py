"""What each edit from the map does to the workspace."""

from collections.abc import Callable
from typing import Any

import numpy as np

from prpp.model.errors import InputError
from prpp.ui.state import drawing, painting, placing
from prpp.ui.state.workspace import Workspace
from prpp.web.town import fingerprint

Edit = dict[str, Any]  # a "field" that says what is edited, and mostly a "value" and "streets"

_MOST_EDITORS = 20
_UNASKED = ("layer_opened", "day_shown")  # The editor sends these by itself, so notices stay.


def receive(work: Workspace, message: dict[str, Any]) -> None:
    """Apply those of an editor's numbered edits that have not been applied yet."""
    client = message["client"]
    with work.lock:
        for edit in message["edits"] if message["work"] == work.id else ():
            if edit["n"] > work.confirmed.get(client, 0):
                others = [item for item in work.confirmed.items() if item[0] != client]
                work.confirmed = dict([*others[-_MOST_EDITORS:], (client, edit["n"])])
                if edit["field"] not in _UNASKED:
                    work.notice = None
                _require_same_streets(work, edit)
                _EDITS.get(edit["field"], painting.paint)(work, edit)


def _require_same_streets(work: Workspace, edit: Edit) -> None:
    """An edit names its streets by number, which means nothing on another map."""
    if "map" in edit and edit["map"] != fingerprint(work.project.network):
        raise InputError("The map changed just as you clicked, so that was not done. Click again.")


def _pick(work: Workspace, edit: Edit) -> None:
    picked = np.zeros(len(work.project.network), bool)
    picked[list(work.hand.picked)] = True
    picked[edit["streets"]] = edit["value"]
    work.hand.picked = tuple(np.flatnonzero(picked).tolist())


_EDITS: dict[str, Callable[[Workspace, Edit], None]] = {
    "undo": lambda work, _: work.undo(),
    "redo": lambda work, _: work.redo(),
    "stream": lambda work, edit: setattr(work.view, "stream", edit["value"]),
    "layer_opened": lambda work, _: setattr(work.view, "layer", ""),
    "day_shown": lambda work, edit: setattr(work.hand, "day", edit["value"]),
    "picked": _pick,
    "depot": placing.place,
    "tip": placing.place,
    "remove_place": placing.remove_place,
    "container": placing.add_container,
    "remove_container": placing.remove_container,
    "container_hours": placing.set_container_hours,
    "no_turn": placing.toggle_no_turn,
    "swap_sides": painting.swap_sides,
    "draw": drawing.draw,
    "join": drawing.join,
    "split": drawing.split,
    "erase": drawing.erase,
}

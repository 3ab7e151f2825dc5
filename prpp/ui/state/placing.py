"""What placing and removing depots, tips, containers and bans on turning does."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from prpp.api.drawing import kerb_at
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.edits import depots_of, tips_of, with_depot, with_tip
from prpp.model.service.hours import parse_hours
from prpp.model.service.losses import losses
from prpp.model.service.parts import LatLon, Place
from prpp.model.town.marks import U_END, V_END, Container
from prpp.ui.forms import confirm
from prpp.ui.state.painting import rule_of, shown_stream, with_room_for
from prpp.ui.state.workspace import Notice, Workspace

_KINDS = {"depot": (depots_of, with_depot), "tip": (tips_of, with_tip)}
_MOST_LITRES = 100_000
_SAME_PLACE_M = 10.0


def place(work: Workspace, edit: dict[str, Any]) -> None:
    """Put a depot or a tip somewhere. A known one moves, but tips without names add up."""
    settings, kind = work.project.settings, edit["field"]
    name, at = edit.get("name", ""), tuple(edit["value"])
    places_of, with_place = _KINDS[kind]
    known = {own.name: own for own in places_of(settings) if own.name or kind == "depot"}
    if kind == "tip" and not name and _has_a_tip_at(work.project, at):
        return
    new = replace(known[name], at=at) if name in known else Place(name, at)
    changed = settings.changed(**with_place(settings, known.get(name), new))
    if kind == "depot" and known and name not in known:
        work.notice = Notice(
            "info",
            "There are now several depots. Choose each truck type's depot in the plan's settings.",
        )
    work.edit(kind, settings=changed)


def _has_a_tip_at(project: Project, at: LatLon) -> bool:
    """Whether a click only repeats an earlier one, as the second half of a double click does."""
    places = [at, *(tip.at for tip in tips_of(project.settings))]
    clicked, *tips = project.network.to_metres([own[::-1] for own in places])
    return any(np.hypot(*(tip - clicked)) < _SAME_PLACE_M for tip in tips)


def remove_place(work: Workspace, edit: dict[str, Any]) -> None:
    """Take away a depot or a tip. One with a name may hold more than its place, so ask first."""
    project, kind, clicked = work.project, edit["kind"], (edit["name"], tuple(edit["value"]))
    places_of, with_place = _KINDS[kind]
    for old in (own for own in places_of(project.settings) if (own.name, own.at) == clicked):
        settings = project.settings.changed(**with_place(project.settings, old, None))
        lost = losses(project, replace(project, settings=settings)) if old.name else []
        remove = partial(work.edit, kind, settings=settings)
        confirm.ask(work, f"Remove this {kind}?", lost, "Remove it", remove)
        return


def toggle_no_turn(work: Workspace, edit: dict[str, Any]) -> None:
    """Say that the junction at one end of a street is no place to turn, or take that back."""
    network, marks = work.project.network, work.project.marks
    junction = network.tail[2 * edit["street"] + edit["end"]]
    here = np.where(network.u == junction, U_END, 0) | np.where(network.v == junction, V_END, 0)
    no_turn = marks.no_turn & ~here if (marks.no_turn & here).any() else marks.no_turn | here
    work.edit("place to turn", replace(marks, no_turn=no_turn))


def add_container(work: Workspace, edit: dict[str, Any]) -> None:
    """Put a container of the stream that is shown on the nearest kerb."""
    at, litres = tuple(edit["value"]), edit["litres"]
    if not litres or not 0 < litres <= _MOST_LITRES:
        raise InputError(f"Give the container's size above the map: 1 to {_MOST_LITRES:,} litres.")
    street, side = kerb_at(work.project.network, at)
    rule = rule_of(work.project.settings.calendar, edit["often"]) if edit["often"] else None
    project = with_room_for(work, [rule] if rule else [])
    containers = project.marks.containers
    names = {container.name for container in containers}
    numbered = (f"Container {number}" for number in range(1, len(containers) + 2))
    new = Container(
        name=next(name for name in numbered if name not in names),
        at=at,
        street=street,
        side=side,
        litres=float(litres),
        stream=shown_stream(work),
        rule=rule,
    )
    work.edit("container", replace(project.marks, containers=(*containers, new)), project.settings)


def remove_container(work: Workspace, edit: dict[str, Any]) -> None:
    """Take away a container."""
    _change_container(work, edit, "container", lambda _: ())


def set_container_hours(work: Workspace, edit: dict[str, Any]) -> None:
    """Give a container the hours in which it is emptied."""
    hours = parse_hours(edit["hours"])
    _change_container(work, edit, "container's hours", lambda old: (replace(old, hours=hours),))


def _change_container(
    work: Workspace,
    edit: dict[str, Any],
    label: str,
    change: Callable[[Container], tuple[Container, ...]],
) -> None:
    """Replace the clicked container. Its place names it, as quick clicks outrun a changing list."""
    marks = work.project.marks
    clicked = (tuple(edit["value"]), edit["name"])
    for position, container in enumerate(marks.containers):
        if (container.at, container.name or "Container") == clicked:
            before, after = marks.containers[:position], marks.containers[position + 1 :]
            work.edit(label, replace(marks, containers=(*before, *change(container), *after)))
            return

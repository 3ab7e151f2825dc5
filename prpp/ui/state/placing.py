"""What placing and removing depots, tips and containers on the map does."""

from dataclasses import replace
from typing import Any

from prpp.model.errors import InputError
from prpp.model.service.edits import depots_of, tips_of, with_depot, with_tip
from prpp.model.service.parts import Place
from prpp.model.town.marks import Container
from prpp.ui.state.painting import rule_of, shown_stream, with_room_for
from prpp.ui.state.workspace import Notice, Workspace

_KINDS = {"depot": (depots_of, with_depot), "tip": (tips_of, with_tip)}
_MOST_LITRES = 100_000


def place(work: Workspace, edit: dict[str, Any]) -> None:
    """Put a depot or a tip somewhere. A known one moves, but tips without names add up."""
    settings, kind = work.project.settings, edit["field"]
    new = Place(edit.get("name", ""), tuple(edit["value"]))
    places_of, with_place = _KINDS[kind]
    known = {own.name: own for own in places_of(settings) if own.name or kind == "depot"}
    changed = settings.changed(**with_place(settings, known.get(new.name), new))
    if kind == "depot" and known and new.name not in known:
        work.notice = Notice(
            "info",
            "There are now several depots. Choose each truck type's depot in the plan's settings.",
        )
    work.edit(kind, settings=changed)


def remove_place(work: Workspace, edit: dict[str, Any]) -> None:
    """Take away a depot or a tip."""
    settings, old = work.project.settings, Place(edit["name"], tuple(edit["value"]))
    places_of, with_place = _KINDS[edit["kind"]]
    if old in places_of(settings):  # A double click sends this twice.
        work.edit(edit["kind"], settings=settings.changed(**with_place(settings, old, None)))


def add_container(work: Workspace, edit: dict[str, Any]) -> None:
    """Put a container of the stream that is shown on the nearest kerb."""
    from prpp.api.drawing import kerb_at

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
    """Take away a container. Its place names it, as quick clicks outrun a changing list."""
    marks = work.project.marks
    clicked = (tuple(edit["value"]), edit["name"])
    for position, container in enumerate(marks.containers):
        if (container.at, container.name or "Container") == clicked:
            containers = marks.containers[:position] + marks.containers[position + 1 :]
            work.edit("container", replace(marks, containers=containers))
            return

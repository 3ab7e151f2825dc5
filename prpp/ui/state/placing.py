"""What placing and removing depots, tips and containers on the map does."""

from dataclasses import replace
from typing import Any

from prpp.model.errors import InputError
from prpp.model.marks import Container
from prpp.model.service import Place
from prpp.ui.state.painting import rule_of, shown_stream, with_room_for
from prpp.ui.state.workspace import Notice, Workspace

_MOST_LITRES = 100_000


def place(work: Workspace, edit: dict[str, Any]) -> None:
    """Put a depot or a tip somewhere. One with a name that is known already moves."""
    settings, kind, at = work.project.settings, edit["field"], tuple(edit["value"])
    if name := edit.get("name", "").strip():
        places = {own.name: own for own in getattr(settings.service, f"{kind}s")}
        if kind == "depot" and name not in places and (places or settings.depot):
            work.notice = Notice(
                "info",
                f"To have trucks start from '{name}', choose it as a truck type's depot "
                "in the plan's settings.",
            )
        places[name] = Place(name, at)
        service = replace(settings.service, **{f"{kind}s": tuple(places.values())})  # type: ignore[arg-type]
        settings = replace(settings, service=service)
    elif kind == "depot":
        settings = replace(settings, depot=at)
    else:
        settings = replace(settings, tips=(*settings.tips, at))
    work.edit(kind, settings=settings)


def remove_place(work: Workspace, edit: dict[str, Any]) -> None:
    """Take away a depot or a tip, given by its name or else by where it is."""
    settings, kind, name = work.project.settings, edit["kind"], edit["name"]
    service = settings.service
    if not name and kind == "depot":
        settings = replace(settings, depot=None)
    elif not name:
        tips = tuple(tip for tip in settings.tips if tip != tuple(edit["value"]))
        settings = replace(settings, tips=tips)
    elif kind == "depot":
        _refuse_if_used(name, [own.name for own in service.truck_types if own.depot == name])
        depots = tuple(own for own in service.depots if own.name != name)
        settings = replace(settings, service=replace(service, depots=depots))
    else:
        _refuse_if_used(name, [own.name for own in service.streams if name in own.tips])
        named = tuple(own for own in service.tips if own.name != name)
        settings = replace(settings, service=replace(service, tips=named))
    work.edit(kind, settings=settings)


def _refuse_if_used(name: str, users: list[str]) -> None:
    if users:
        raise InputError(
            f"'{name}' is still used by {', '.join(users)}. Choose another place for that in the "
            f"plan's settings first. To move '{name}', type its name and click the map."
        )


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

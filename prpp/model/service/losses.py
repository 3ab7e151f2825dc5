"""What a change of the service or the settings would lose, to be said before it is made."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from prpp.model.project import Project
from prpp.model.service.edits import depots_of, stream_names, tips_of
from prpp.model.service.parts import Stream
from prpp.model.service.ranges import RANGES
from prpp.model.service.settings import PRESETS, Settings
from prpp.model.town.marks import OF_A_STREAM
from prpp.model.words import count

# Places are told of by themselves, and the period follows from the streams' rules.
_TOLD_OTHERWISE = ("service", "depot", "tips", "days", "first_weekday", "weeks", "mode", "method")


def losses(old: Project, new: Project, names: Mapping[str, str] | None = None) -> list[str]:
    """A sentence for each thing that the planner has set in `old` and that `new` lacks.

    `names` is as in `with_service`.
    """
    before, after = old.settings, new.settings
    names = stream_names(before.streams, after.streams) if names is None else names
    now = {stream.name: stream for stream in after.streams}
    found = list(_lost_places(before, after))
    for stream in before.service.streams:
        if stream.name in names:
            found += _lost_of_stream(stream, now[names[stream.name]], names)
        else:
            found.append(_removed_stream(old, stream))
    return [*found, *_lost_of_trucks(before, after, names), *_lost_values(before, after)]


def _lost_places(old: Settings, new: Settings) -> Iterator[str]:
    for kind, places_of in (("depot", depots_of), ("tip", tips_of)):
        kept = {place.at for place in places_of(new)}
        kept_names = {place.name for place in places_of(new) if place.name}
        for place in places_of(old):
            if place.at not in kept:
                name = f"'{place.name}'" if place.name else "at {:.4f}, {:.4f}".format(*place.at)
                yield f"The {kind} {name} is {'moved' if place.name in kept_names else 'removed'}."


def _removed_stream(project: Project, stream: Stream) -> str:
    marks, first = project.marks, project.settings.streams[0].name
    own = np.logical_or.reduce([marks.overrides(stream.name, name) for name in OF_A_STREAM])
    streets = int(np.count_nonzero(own & marks.of_stream(stream.name).served))
    containers = sum(c.count for c in marks.containers if (c.stream or first) == stream.name)
    parts = []
    if streets:
        parts.append(f"its own marks on {count(streets, 'block')}")
    if containers:
        parts.append(count(containers, "container"))
    removed = f"The stream '{stream.name}' is removed"
    return f"{removed}, with {' and '.join(parts)}." if parts else f"{removed}."


def _lost_of_stream(old: Stream, new: Stream, names: Mapping[str, str]) -> Iterator[str]:
    if old.same_day_as and names.get(old.same_day_as, "") != new.same_day_as:
        yield f"'{old.name}' is no longer collected on the weekday of '{old.same_day_as}'."
    if old.alternates_with and names.get(old.alternates_with, "") != new.alternates_with:
        yield f"'{old.name}' no longer alternates with '{old.alternates_with}'."
    if old.every and old.every != new.every:
        yield f"'{old.name}' loses its rule, {old.every}."
    if tips := [f"'{tip}'" for tip in old.tips if tip not in new.tips]:
        yield f"'{old.name}' is no longer bound to the tip {' or '.join(tips)}."
    if old.containers_only and not new.containers_only:
        yield f"'{old.name}' is no longer a stream of containers only."
    yield from _lost_of_table(f"'{old.name}'", old.settings, new.settings)


def _lost_of_trucks(old: Settings, new: Settings, names: Mapping[str, str]) -> Iterator[str]:
    now = {kind.name: kind for kind in new.truck_types}
    for kind in old.service.truck_types:
        trucks = f"The truck type '{kind.name}'"
        if (kept := now.get(kind.name)) is None:
            yield f"{trucks} is removed."
            continue
        if kind.depot and kept.depot != kind.depot:
            yield f"{trucks} no longer starts from '{kind.depot}'."
        if kind.streams and not kept.streams:
            yield f"{trucks} then takes every stream, and not only {', '.join(kind.streams)}."
        elif kept.streams:
            for name in kind.streams:
                if name in names and names[name] not in kept.streams:
                    yield f"{trucks} no longer takes '{name}'."
        yield from _lost_of_table(trucks, kind.settings, kept.settings)


def _lost_of_table(owner: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    if lost := [_shown(name, own) for name, own in old.items() if new.get(name, ...) != own]:
        yield f"{owner} loses its own values: {'; '.join(lost)}."


def _lost_values(old: Settings, new: Settings) -> Iterator[str]:
    """The values that the planner has typed. Those of the defaults or of one preset are not."""
    names = [setting.name for setting in fields(Settings) if setting.name not in _TOLD_OTHERWISE]
    usual = Settings()
    replaced = [
        name
        for name in names
        if getattr(old, name) not in (getattr(new, name), getattr(usual, name))
    ]
    typed = min(
        (
            [name for name in replaced if preset.get(name, ...) != getattr(old, name)]
            for preset in PRESETS.values()
        ),
        key=len,
    )
    if old.weekdays and set(old.weekdays) == set(new.calendar.working_weekdays):
        typed = [name for name in typed if name != "weekdays"]
    if typed:
        shown = "; ".join(_shown(name, getattr(old, name)) for name in typed)
        yield f"These values of yours are replaced: {shown}."


def _shown(name: str, value: Any) -> str:
    label = RANGES[name][0] if name in RANGES else name.replace("_", " ").capitalize()
    if isinstance(value, bool) or value is None:
        return f"{label}, {'on' if value else 'off'}"
    if isinstance(value, tuple):
        return label
    return f"{label}, {value:,.10g}" if isinstance(value, int | float) else f"{label}, {value}"

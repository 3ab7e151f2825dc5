"""Adding, changing and removing the parts of a service, so that what names them follows.

Most functions return the settings that change, by name.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import lcm
from typing import Any, TypeVar

from prpp.model.errors import InputError
from prpp.model.limits import MAX_WEEKS
from prpp.model.project import Project
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.settings import Settings
from prpp.model.service.work import stream_rule
from prpp.model.town.marks import Marks

Changes = dict[str, Any]
Part = TypeVar("Part", Place, Stream, TruckType)


def with_stream(settings: Settings, old: Stream | None, new: Stream | None) -> Changes:
    """Add a stream (no `old`), change one, or remove it (no `new`).

    If no truck type would take a new stream, all do. A stream that alternated with a removed one
    keeps the rule that it had from it.
    """
    streams, kinds = _exchanged(settings.streams, old, new), settings.service.truck_types
    if old is not None:
        name = new.name if new else None
        streams = tuple(
            replace(
                stream,
                every=stream_rule(settings, stream)
                if new is None and stream.tied_to == old.name
                else stream.every,
                same_day_as=_renamed(stream.same_day_as, old.name, name),
                alternates_with=_renamed(stream.alternates_with, old.name, name),
            )
            for stream in streams
        )
        for kind in kinds:
            _require_another(f"Truck type '{kind.name}'", "stream", kind.streams, old.name, name)
        kinds = tuple(replace(k, streams=_all_renamed(k.streams, old.name, name)) for k in kinds)
    return _with_streams(settings, streams, kinds)


def with_streams(settings: Settings, streams: tuple[Stream, ...]) -> Changes:
    """Replace all streams. One that keeps its name keeps its tips and its truck types."""
    names = stream_names(settings.streams, streams or (Stream(),))
    tips = {names[old.name]: old.tips for old in settings.streams if old.name in names}
    streams = tuple(replace(new, tips=new.tips or tips.get(new.name, ())) for new in streams)
    kinds = tuple(
        replace(kind, streams=tuple(names[name] for name in kind.streams if name in names))
        for kind in settings.service.truck_types
    )
    return _with_streams(settings, streams, kinds)


def stream_names(old: Sequence[Stream], new: Sequence[Stream]) -> dict[str, str]:
    """The streams that live on when all are replaced: their namesakes, and the first."""
    names = {stream.name: stream.name for stream in new if any(o.name == stream.name for o in old)}
    if new[0].name not in names:
        names.setdefault(old[0].name, new[0].name)
    return names


def with_service(
    project: Project, settings: Settings, names: Mapping[str, str] | None = None
) -> Project:
    """The project under settings with other streams, which its marks follow.

    `names` goes from each stream that lives on to its new name; without it, see `stream_names`.
    """
    if names is None:
        names = stream_names(project.settings.streams, settings.streams)
    changed = project.with_settings(settings)
    marks = marks_following(changed.marks, project.settings, names)
    first = names.get(project.settings.streams[0].name)
    if first not in (None, settings.streams[0].name):
        marks = marks.with_streams_named({"": str(first)})  # No name means the first stream.
    return replace(changed, marks=marks)


def marks_following(marks: Marks, settings: Settings, names: Mapping[str, str]) -> Marks:
    """Marks for streams that have new names. What belongs to a stream without one is dropped.

    `settings` are those from before the change, and `names` goes from the old to the new.
    """
    first, known = settings.streams[0].name, {stream.name for stream in settings.streams}
    gone = known - names.keys()
    containers = tuple(c for c in marks.containers if (c.stream or first) not in gone)
    streams = {name: own for name, own in marks.streams.items() if name not in gone}
    return replace(marks, streams=streams, containers=containers).with_streams_named(names)


def with_kerbside(project: Project, name: str) -> Project:
    """The project in which a stream of containers only may be given streets. It has none yet."""
    settings, marks = project.settings, project.marks
    stream = next((own for own in settings.streams if own.name == name), None)
    if stream is None or not stream.containers_only:
        return project
    own = marks.of_stream(name)
    marks = marks.with_stream(name, own.edit(own.served, frequency=0), own_streets=True)
    changes = with_stream(settings, stream, replace(stream, containers_only=False))
    return replace(project, marks=marks, settings=settings.changed(**changes))


def with_truck_names(project: Project, names: Mapping[int, str]) -> Project:
    """The project with its trucks named by number, in its plan too, which stays up to date."""
    listed = tuple(names.get(number, "") for number in range(1, max(names, default=0) + 1))
    return project.with_settings(project.settings.changed(truck_names=listed))


def with_truck_type(settings: Settings, old: TruckType | None, new: TruckType | None) -> Changes:
    """Add a truck type, change one, or remove it."""
    kinds = _exchanged(settings.truck_types, old, new)
    return {
        "service": replace(settings.service, truck_types=() if kinds == (TruckType(),) else kinds)
    }


def depots_of(settings: Settings) -> tuple[Place, ...]:
    """All depots. The one of the plain settings has no name."""
    plain = [Place("", settings.depot)] if settings.depot else []
    return (*plain, *settings.service.depots)


def tips_of(settings: Settings) -> tuple[Place, ...]:
    """All tips. Those of the plain settings have no names."""
    return (*(Place("", at) for at in settings.tips), *settings.service.tips)


def with_depot(settings: Settings, old: Place | None, new: Place | None) -> Changes:
    """Add a depot, change one, or remove it."""
    depots, kinds = _exchanged(depots_of(settings), old, new), settings.service.truck_types
    plain = [depot.at for depot in depots if not depot.name]
    if len(plain) > 1:
        raise InputError("A second depot needs a name, by which a truck type can choose it.")
    if old is not None:
        name = (new and new.name) or None
        kinds = tuple(replace(kind, depot=_renamed(kind.depot, old.name, name)) for kind in kinds)
    named = tuple(depot for depot in depots if depot.name)
    service = replace(settings.service, depots=named, truck_types=kinds)
    return {"depot": plain[0] if plain else None, "service": service}


def with_tip(settings: Settings, old: Place | None, new: Place | None) -> Changes:
    """Add a tip, change one, or remove it."""
    tips, streams = _exchanged(tips_of(settings), old, new), settings.service.streams
    if old is not None:
        name = (new and new.name) or None
        for stream in streams:
            _require_another(f"Stream '{stream.name}'", "tip", stream.tips, old.name, name)
        streams = tuple(replace(s, tips=_all_renamed(s.tips, old.name, name)) for s in streams)
    service = replace(settings.service, tips=tuple(t for t in tips if t.name), streams=streams)
    return {"tips": tuple(tip.at for tip in tips if not tip.name), "service": service}


def for_another_town(settings: Settings) -> Settings:
    """The settings without their places, and without all that rests on one town's homes."""
    of_homes = {"waste_from": "length", "seconds_per_household": None}

    def without_homes(own: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in own.items() if name not in of_homes}

    kinds, streams = settings.service.truck_types, settings.service.streams
    service = Service(
        truck_types=tuple(
            replace(k, depot=None, settings=without_homes(k.settings)) for k in kinds
        ),
        streams=tuple(replace(s, tips=(), settings=without_homes(s.settings)) for s in streams),
    )
    of_town = {
        "known_households": None,
        "max_changed_homes": None,
        "as_is": False,
        "fitted_records": 0,
    }
    return settings.changed(
        depot=None, tips=(), break_at=None, service=service, **of_homes, **of_town
    )


def _with_streams(
    settings: Settings, streams: tuple[Stream, ...], kinds: tuple[TruckType, ...]
) -> Changes:
    """The service with other streams, and a period that is long enough for their rules."""
    for stream in streams:
        if not any(kind.takes(stream) and kind.count != 0 for kind in kinds):
            kinds = tuple(
                replace(kind, streams=(*kind.streams, stream.name)) if kind.streams else kind
                for kind in kinds
            )
    own = () if streams == (Stream(),) else streams
    changes: Changes = {"service": replace(settings.service, streams=own, truck_types=kinds)}
    needed = lcm(*(stream.every.span for stream in streams if stream.every))
    if settings.calendar.weeks % needed:
        both = lcm(needed, settings.calendar.weeks)
        changes["weeks"] = both if both <= MAX_WEEKS else min(needed, MAX_WEEKS)
    return changes


def _exchanged(parts: Iterable[Part], old: Part | None, new: Part | None) -> tuple[Part, ...]:
    found = list(parts)
    if old is not None and old not in found:
        raise InputError(f"'{old.name}' has been changed meanwhile. Close this and open it again.")
    place = len(found) if old is None else found.index(old)
    found[place : place + 1] = [] if new is None else [new]
    return tuple(found)


def _renamed(name: str | None, old: str, new: str | None) -> str | None:
    return new if name == old else name


def _all_renamed(names: Iterable[str], old: str, new: str | None) -> tuple[str, ...]:
    return tuple(filter(None, (_renamed(name, old, new) for name in names)))


def _require_another(
    owner: str, kind: str, names: tuple[str, ...], old: str, new: str | None
) -> None:
    """Refuse to empty a list of names, because an empty one would mean all of them."""
    if names == (old,) and new is None:
        raise InputError(f"{owner} has only the {kind} '{old}'. Give it another {kind} first.")

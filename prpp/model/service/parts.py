"""A town's whole service: its streams, truck types, depots and tips."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from prpp.model.limits import MAX_TRUCKS
from prpp.model.service.hours import Span
from prpp.model.service.rule import Rule

LatLon = tuple[float, float]

FARTHEST_AWAY = 600  # the minutes, and the kilometres, to a place outside the map

# The settings that a stream or a truck type may have values of its own for. Where both have one,
# the truck type's holds.
_OF_EITHER = ("payload_kg", "unload_minutes", "collect_kmh", "seconds_per_household",
              "seconds_per_container")  # fmt: skip
STREAM_SETTINGS = (
    *_OF_EITHER,
    *("waste_from", "kg_per_km", "kg_per_household", "kg_per_litre", "cost_per_tonne"),
    *("balance", "together", "fair_minutes", "territories", "finish_streets"),
)
TRUCK_SETTINGS = (
    *_OF_EITHER,
    *("weight_t", "axle_t", "height_m", "width_m", "length_m"),
    *("drive_kmh", "u_turn_seconds", "cross_turn_seconds", "fuel_l_per_km", "co2_kg_per_l"),
    *("shift_hours", "start_time", "break_minutes", "use_all_trucks"),
    *("paid_hours", "range_km", "reversing", "reverse_kmh", "walk_out_m"),
    *("truck_cost_per_year", "crew_cost_per_hour", "overtime_cost_per_hour", "cost_per_km"),
)


@dataclass(frozen=True)
class Place:
    """A named depot or tip. For one outside the map, `at` is where trucks leave the map for it."""

    name: str
    at: LatLon
    open: Span | None = None  # each unloading at a tip begins inside it
    away_minutes: float = 0.0  # one way, from the junction at `at`
    away_km: float = 0.0

    @property
    def outside(self) -> bool:
        """Whether it lies outside the map."""
        return self.away_minutes > 0 or self.away_km > 0


@dataclass(frozen=True)
class Stream:
    """One kind of waste or of service, such as refuse, paper or sweeping."""

    name: str = "waste"
    every: Rule | None = None  # for all its streets; without it, each has its own frequency
    tips: tuple[str, ...] = ()  # without any, all tips take it
    same_day_as: str | None = None  # on each street, the weekday of that stream
    alternates_with: str | None = None  # the same, in the weeks that the other stream leaves out
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)  # see STREAM_SETTINGS
    containers_only: bool = False  # it has no kerbside work, whatever the streets' marks say

    @property
    def tied_to(self) -> str | None:
        """The stream whose days this one follows."""
        return self.same_day_as or self.alternates_with


@dataclass(frozen=True)
class TruckType:
    """Trucks that are alike."""

    name: str = "truck"
    count: int | None = None  # the most on any day; without it, as many as are needed
    depot: str | None = None  # without it, the depot of the settings or else the first one
    streams: tuple[str, ...] = ()  # without any, it takes all
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)  # see TRUCK_SETTINGS

    def takes(self, stream: Stream) -> bool:
        """Whether these trucks may carry a stream."""
        return not self.streams or stream.name in self.streams


@dataclass(frozen=True)
class Service:
    """What a service file names. Without streams or truck types, there is one of each."""

    depots: tuple[Place, ...] = ()
    tips: tuple[Place, ...] = ()
    truck_types: tuple[TruckType, ...] = ()
    streams: tuple[Stream, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.depots or self.tips or self.truck_types or self.streams)

    def problems(self) -> Iterator[str]:
        """Every fault in the names and ties, each with its place and remedy."""
        streams = [stream.name for stream in self.streams or (Stream(),)]
        tables: dict[str, Sequence[Place | TruckType | Stream]] = {
            "Depot": self.depots,
            "Tip": self.tips,
            "Truck type": self.truck_types,
            "Stream": self.streams,
        }
        for kind, named in tables.items():
            for name, count in Counter(item.name for item in named).items():
                if not name.strip() or count > 1:
                    yield f"{kind} '{name}' has no name of its own. Give it one."
        for kind, places in (("Depot", self.depots), ("Tip", self.tips)):
            for site in places:
                yield from (f"{kind} '{site.name}': {fault}" for fault in _place_faults(site))
        for depot in self.depots:
            if depot.open is not None:
                yield f"Depot '{depot.name}' has opening hours. Give the trucks' start instead."
        for truck in self.truck_types:
            place = f"Truck type '{truck.name}'"
            yield from _unknown(place, "depot", [truck.depot], [d.name for d in self.depots])
            yield from _unknown(place, "stream", truck.streams, streams)
            yield from _unknown(place, "setting", list(truck.settings), TRUCK_SETTINGS)
            if truck.count is not None and not 0 <= truck.count <= MAX_TRUCKS:
                yield f"{place}: the count is {truck.count}; use 0 to {MAX_TRUCKS:,}."
        for stream in self.streams:
            place = f"Stream '{stream.name}'"
            yield from _unknown(place, "tip", stream.tips, [tip.name for tip in self.tips])
            yield from _unknown(place, "stream", [stream.tied_to], streams)
            yield from _unknown(place, "setting", list(stream.settings), STREAM_SETTINGS)
            if stream.same_day_as and stream.alternates_with:
                yield f"{place} has both same_day_as and alternates_with. Keep one of them."
            if len(circle := self._circle_from(stream)) and stream.name == min(circle):
                names = " → ".join([*circle, stream.name])
                yield f"{place}: the ties form a circle ({names}). Remove one of them."
        for stream in self.streams or (Stream(),):
            trucks = self.truck_types or (TruckType(),)
            if not any(truck.takes(stream) and truck.count != 0 for truck in trucks):
                yield f"Stream '{stream.name}' has no truck. Add it to a truck type's streams."

    def _circle_from(self, stream: Stream) -> list[str]:
        """The streams passed on following ties from a stream back to it; none if they end."""
        ties = {other.name: other.tied_to for other in self.streams}
        passed = [stream.name]
        while (following := ties.get(passed[-1])) is not None and following not in passed:
            passed.append(following)
        return passed if following == stream.name else []


def _place_faults(place: Place) -> Iterator[str]:
    for unit, value in (("minutes", place.away_minutes), ("kilometres", place.away_km)):
        if not 0 <= value <= FARTHEST_AWAY:
            yield f"it is {value:g} {unit} away; use 0 to {FARTHEST_AWAY}."
    if place.away_km > 0 and place.away_minutes == 0:
        yield "it lies outside the map. Give the minutes of the drive there too."
    if place.open is not None and not 0 <= place.open.start < place.open.end:
        yield "it closes before it opens. Write its hours like 07:00-15:00."


def _unknown(
    place: str, kind: str, names: Sequence[str | None], known: Sequence[str]
) -> Iterator[str]:
    for name in names:
        if name is not None and name not in known:
            if close := get_close_matches(name, known, n=1):
                remedy = f"Did you mean '{close[0]}'?"
            else:
                remedy = f"Use one of {', '.join(known)}." if known else f"Add that {kind}."
            yield f"{place} names the {kind} '{name}', which is not known there. {remedy}"

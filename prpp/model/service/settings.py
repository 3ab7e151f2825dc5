"""The rules of a plan: the period, the fleet and the planner's wishes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from datetime import date
from difflib import get_close_matches
from math import lcm
from typing import Any

from prpp.model.errors import InputError, listing
from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar
from prpp.model.service.faults import checked_place, holiday_clashes, wrong_values
from prpp.model.service.holidays import SLIP, Holiday, parse_holiday
from prpp.model.service.hours import Span, parse_span
from prpp.model.service.parts import LatLon, Place, Service, Stream, TruckType
from prpp.model.service.rule import WEEKDAYS


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The rules of a plan. The defaults describe a refuse truck; places are (latitude, longitude).

    Postman mode reads only `method`, the calendar, `depot` and the two speeds.
    """

    mode: str = "truck"
    method: str = "search"
    depot: LatLon | None = None
    tips: tuple[LatLon, ...] = ()
    service: Service = field(default_factory=Service)

    # The calendar. With `weekdays`, `weeks` or `start_date`, the first two follow from those.
    days: int = 6
    first_weekday: int = 0  # 0 is Monday
    weekdays: tuple[int, ...] = ()
    weeks: int | None = None  # without it, as many as the streams' rules need
    start_date: date | None = None
    holidays: tuple[date | Holiday, ...] = ()  # a plain date slips
    week_numbers: bool = False  # the period's weeks follow the year's odd and even weeks

    trucks: int | None = None  # the most on any day
    use_all_trucks: bool = False
    truck_names: tuple[str, ...] = ()  # by the trucks' numbers; an empty one keeps the usual name
    shift_hours: float = 8.0
    start_time: str | None = None  # HH:MM, or a span inside which each truck leaves
    paid_hours: float = 0.0  # a crew that goes out is paid for at least so long
    overtime_minutes: float = 0.0  # how far a route may pass the shift when one date is planned
    range_km: float | None = None  # the longest route
    use_hours: bool = True  # whether hours are read from files and from the map
    break_minutes: float = 0.0  # inside the shift
    break_at: LatLon | None = None  # without it, at the depot, a tip or a quiet street
    payload_kg: float = 10_000.0
    unload_minutes: float = 16.0
    collect_kmh: float = 4.0
    drive_kmh: float = 25.0
    map_details: bool = True  # heed the map's speed limits, and U-turns between carriageways
    reversing: bool = False  # reverse into dead ends that have no turning circle
    reverse_kmh: float = 5.0
    walk_out_m: float = 0.0  # a stub up to this long is collected on foot; 0 is off
    u_turn_seconds: float = 60.0
    cross_turn_seconds: float = 15.0
    left_hand_traffic: bool = False
    weight_t: float = 26.0
    height_m: float = 3.55
    width_m: float = 2.5
    length_m: float = 10.0
    axle_t: float = 11.5

    waste_from: str = "length"
    kg_per_km: float = 1000.0
    kg_per_household: float = 12.0
    seconds_per_household: float | None = None  # with it, time follows homes and not metres
    known_households: float | None = None  # the map's count is scaled to this
    kg_per_litre: float = 0.1
    seconds_per_container: float = 60.0
    containers_in_pass: bool = True  # emptied in their street's own pass, where they can be
    fitted_records: int = 0  # how many of the town's records the times and waste are fitted to
    fuel_l_per_km: float = 0.8
    co2_kg_per_l: float = 2.68

    balance: float = 0.1  # how far a day's hours may lie from the mean; 1 lifts the rule
    together: float = 1.0  # 0 is off, 1 aims at 93% of neighbours sharing days, more is stronger
    fair_minutes: float | None = 45.0  # a day's longest route less its shortest; None is off
    territories: float = 1.0  # 0 is off, and 1 gives each truck an area of its own for the week
    finish_streets: float = 1.0  # 0 is off, and 1 collects a street in one go where that is cheap
    as_is: bool = False  # order today's rounds, and move no street
    max_changed_homes: float | None = None  # from the days of today's rounds

    language: str = "en"  # of the crews' and residents' files
    currency: str = "£"
    truck_cost_per_year: float = 45_000.0  # without its crew and fuel
    crew_cost_per_hour: float = 50.0
    overtime_cost_per_hour: float = 75.0  # in place of the above, beyond the shift
    cost_per_km: float = 1.2
    cost_per_tonne: float = 0.0

    def __post_init__(self) -> None:
        problems = wrong_values(vars(self))
        if not problems:
            self._settle()
            problems = list(_contradictions(self))
        if problems := [*problems, *_service_problems(self, tables=not problems)]:
            joined = problems[0] if len(problems) == 1 else f"Correct these:\n{listing(problems)}"
            raise InputError(joined)

    def changed(self, **changes: Any) -> "Settings":
        """A copy with some settings replaced, and with what follows from them."""
        names = [setting.name for setting in fields(self)]
        for name in changes.keys() - names:
            close = get_close_matches(name, names, n=1) or names
            raise InputError(f"'{name}' is not a setting. Did you mean {', '.join(close)}?")
        implied: dict[str, Any] = {}
        if changes.get("method") == "paper":
            implied["mode"] = "postman"
        if changes.get("mode") == "truck":
            implied["method"] = "search"
        if any(
            changes.get(n, getattr(self, n)) != getattr(self, n) for n in ("days", "first_weekday")
        ):
            implied |= {"weekdays": (), "weeks": None, "start_date": None}
        return replace(self, **{**implied, **changes})

    @property
    def calendar(self) -> Calendar:
        """The period's calendar."""
        return Calendar(
            self.days,
            self.first_weekday,
            self.weekdays,
            self.start_date,
            self.holidays,
            self.week_numbers,
        )

    @property
    def streams(self) -> tuple[Stream, ...]:
        """The streams; without a service there is one."""
        return self.service.streams or (Stream(),)

    @property
    def truck_types(self) -> tuple[TruckType, ...]:
        """The truck types; without a service there is one."""
        return self.service.truck_types or (TruckType(),)

    def truck_type(self, name: str) -> TruckType:
        """The truck type with a name."""
        return next(kind for kind in self.truck_types if kind.name == name)

    def place(self, kind: str, name: str) -> Place | None:
        """The service's "depot" or "tip" with a name. Those of the plain settings have none."""
        places = self.service.depots if kind == "depot" else self.service.tips
        return next((place for place in places if place.name == name), None)

    def applied(self, stream: Stream | None = None, kind: TruckType | None = None) -> "Settings":
        """The plain settings that hold for a stream, for a truck type, or for both together."""
        if not self.service:
            return self
        stream, kind = stream or Stream(), kind or TruckType()
        depots = {place.name: place.at for place in self.service.depots}
        tips = [tip.at for tip in self.service.tips if not stream.tips or tip.name in stream.tips]
        limits = [limit for limit in (kind.count, self.trucks) if limit]
        values = {
            "service": Service(),
            "depot": depots.get(kind.depot or "")
            or self.depot
            or next(iter(depots.values()), None),
            "tips": (*tips, *(() if stream.tips else self.tips)),
            "trucks": min(limits, default=None),
            "use_all_trucks": self.use_all_trucks and bool(limits),
        }
        return replace(self, **{**values, **stream.settings, **kind.settings})

    @property
    def start_minutes(self) -> int | None:
        """When trucks leave, or the earliest that they may, in minutes after midnight."""
        if self.start_time is None:
            return None
        hours, minutes = self.start_time.partition("-")[0].split(":")
        return 60 * int(hours) + int(minutes)

    @property
    def start_span(self) -> Span | None:
        """The span inside which each truck leaves. None if the start is one time, or is not set."""
        return parse_span(self.start_time) if self.start_time and "-" in self.start_time else None

    @property
    def together_share(self) -> float:
        """The share of neighbouring streets that `together` asks to have the same days."""
        return 0.93 * min(self.together, 1) + 0.015 * max(self.together - 1, 0)

    def _settle(self) -> None:
        """Bring values into their one form, and let the period follow the working weekdays."""
        values: dict[str, Any] = {
            "depot": None if self.depot is None else checked_place("depot", self.depot),
            "tips": tuple(checked_place("tip", tip) for tip in self.tips),
            "break_at": self.break_at and checked_place("place of the break", self.break_at),
            "holidays": tuple(
                holiday.day if holiday.way == SLIP else holiday
                for holiday in sorted(set(map(parse_holiday, self.holidays)), key=str)
            ),
            "truck_names": tuple(str(name).strip() for name in self.truck_names),
            "start_time": self.start_time and _settled_start(self.start_time),
            "weekdays": (),
        }
        counted = Calendar(self.days, self.first_weekday)
        needed = lcm(*(stream.every.span for stream in self.streams if stream.every))
        if self.weekdays or self.weeks or self.start_date or counted.weeks % needed:
            given = tuple(self.weekdays) or counted.working_weekdays
            weekdays = tuple(sorted(set(given), key=lambda weekday: (weekday - given[0]) % 7))
            weeks = self.weeks or min(lcm(needed, 1 if self.weekdays else counted.weeks), MAX_WEEKS)
            values |= {
                "weekdays": weekdays,
                "weeks": weeks,
                "days": len(weekdays) * weeks,
                "first_weekday": self.start_date.weekday() if self.start_date else weekdays[0],
            }
        for name, value in values.items():
            object.__setattr__(self, name, value)


def _contradictions(settings: Settings) -> Iterator[str]:
    """The values that cannot hold together."""
    if settings.break_minutes >= 60 * settings.shift_hours:
        yield (
            f"A break of {settings.break_minutes:g} minutes leaves nothing of a shift of "
            f"{settings.shift_hours:g} hours. Shorten the break or lengthen the shift."
        )
    counts = [settings.trucks, *(kind.count for kind in settings.truck_types)]
    if settings.use_all_trucks and not any(counts):
        yield "All trucks are to be used, but their number is not given. Give it."
    if settings.weekdays and settings.first_weekday not in settings.weekdays:
        yield (
            f"The start, {settings.start_date}, is a {WEEKDAYS[settings.first_weekday]}, which is "
            "no working day. Give the date of the first working day."
        )
    yield from holiday_clashes([parse_holiday(holiday) for holiday in settings.holidays])
    names = [name for name in settings.truck_names if name]
    if len(set(names)) < len(names):
        yield "Two trucks have the same name. Give each its own."
    if settings.mode == "postman" and (settings.as_is or len(settings.streams) > 1):
        yield "Today's rounds and several streams need truck mode. Choose that mode."


def _service_problems(settings: Settings, tables: bool) -> Iterator[str]:
    """The service's faults; with `tables`, also those of the values in its tables."""
    if not settings.service:
        return
    yield from settings.service.problems()
    for kind, places in (("depot", settings.service.depots), ("tip", settings.service.tips)):
        for place in places:
            try:
                checked_place(f"{kind} '{place.name}'", place.at)
            except InputError as error:
                tables = False
                yield str(error)
    if not tables:
        return
    known = {setting.name for setting in fields(settings)}
    for stream in settings.service.streams:
        if stream.every and (misfit := settings.calendar.misfit(stream.every)):
            yield f"Stream '{stream.name}': {misfit}"
    named: list[tuple[str, Stream | None, TruckType | None]] = [
        *((f"Stream '{s.name}'", s, None) for s in settings.streams if set(s.settings) <= known),
        *(
            (f"Truck type '{t.name}'", None, t)
            for t in settings.truck_types
            if set(t.settings) <= known
        ),
    ]
    for where, own_stream, own_type in named:
        try:
            settings.applied(own_stream, own_type)
        except InputError as error:
            yield f"{where}: {error}"


def _settled_start(text: str) -> str:
    return text.zfill(len("06:30")) if len(text) <= len("06:30") else str(parse_span(text))


PRESETS: dict[str, dict[str, Any]] = {
    "Refuse truck": {},
    "Street sweeper": {
        "collect_kmh": 8.0,
        "payload_kg": 4000.0,
        "kg_per_km": 100.0,
        "unload_minutes": 10.0,
        "u_turn_seconds": 30.0,
        "walk_out_m": 0.0,
        "weight_t": 12.0,
        "height_m": 3.0,
        "width_m": 2.3,
        "length_m": 6.0,
        "axle_t": 7.5,
        "fuel_l_per_km": 0.5,
    },
    "On foot": {"mode": "postman", "collect_kmh": 2.5, "drive_kmh": 4.5},
}

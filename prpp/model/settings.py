"""The rules of a plan: the period, the fleet and the planner's wishes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from datetime import date
from difflib import get_close_matches
from math import lcm
from numbers import Integral, Real
from typing import Any

from prpp.model.calendar import Calendar
from prpp.model.errors import InputError, listing
from prpp.model.limits import MAX_DAYS, MAX_TRUCK_DAYS, MAX_TRUCKS, MAX_WEEKS
from prpp.model.rule import WEEKDAYS
from prpp.model.service import LatLon, Service, Stream, TruckType

# What each number is called in messages and on the page, its lowest and its highest value.
RANGES: dict[str, tuple[str, float, float]] = {
    "days": ("Days in the period", 1, MAX_DAYS),
    "first_weekday": ("First weekday", 0, 6),
    "trucks": ("Trucks", 1, MAX_TRUCKS),
    "weeks": ("Weeks in the period", 1, MAX_WEEKS),
    "break_minutes": ("Break (minutes)", 0, 600),
    "shift_hours": ("Shift (hours)", 0.1, 24),
    "payload_kg": ("Payload (kg)", 1, 1_000_000),
    "unload_minutes": ("Unloading (minutes)", 0, 600),
    "collect_kmh": ("Speed while collecting (km/h)", 0.1, 100),
    "drive_kmh": ("Speed on residential streets (km/h)", 1, 130),
    "u_turn_seconds": ("U-turn (seconds)", 0, 3600),
    "cross_turn_seconds": ("Turn across traffic (seconds)", 0, 3600),
    "weight_t": ("Truck weight (t)", 0, 100),
    "height_m": ("Truck height (m)", 0, 10),
    "width_m": ("Truck width (m)", 0, 10),
    "length_m": ("Truck length (m)", 0, 50),
    "axle_t": ("Heaviest axle (t)", 0, 50),
    "kg_per_km": ("Waste per kilometre and week (kg)", 0, 1_000_000),
    "kg_per_household": ("Waste per household and week (kg)", 0, 10_000),
    "fuel_l_per_km": ("Fuel (L/km)", 0, 20),
    "co2_kg_per_l": ("CO₂ (kg/L)", 0, 20),
    "balance": ("Spread of hours between days", 0, 1),
    "together": ("Wish to keep neighbourhoods together", 0, 5),
    "fair_minutes": ("Longest less shortest route of a day (minutes)", 1, 1440),
    "territories": ("Wish for an area of each truck's own", 0, 1),
    "max_changed_homes": ("Most homes that may change day", 0, 100_000_000),
    "seconds_per_household": ("Collecting from one home (seconds)", 0, 3600),
    "known_households": ("Homes in the town", 1, 100_000_000),
    "kg_per_litre": ("Waste per litre of bin (kg)", 0, 5),
    "seconds_per_container": ("Emptying one container (seconds)", 0, 3600),
    "truck_cost_per_year": ("A truck for a year", 0, 1e12),
    "crew_cost_per_hour": ("A crew's hour", 0, 1e9),
    "overtime_cost_per_hour": ("A crew's hour of overtime", 0, 1e9),
    "cost_per_km": ("A kilometre", 0, 1e9),
    "cost_per_tonne": ("A tonne tipped", 0, 1e9),
}
OPTIONAL = ("trucks", "weeks", "fair_minutes", "max_changed_homes", "seconds_per_household",
            "known_households")  # fmt: skip
_WHOLE = ("days", "first_weekday", "trucks", "weeks")
_CLOCK = r"([01]?[0-9]|2[0-3]):[0-5][0-9]"
_CHOICES: dict[str, tuple[Any, ...]] = {
    "mode": ("truck", "postman"),
    "method": ("search", "paper"),
    "waste_from": ("length", "households"),
    "left_hand_traffic": (False, True),
    "use_all_trucks": (False, True),
    "as_is": (False, True),
}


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
    holidays: tuple[date, ...] = ()

    trucks: int | None = None  # the most on any day
    use_all_trucks: bool = False
    truck_names: tuple[str, ...] = ()  # by the trucks' numbers; an empty one keeps the usual name
    shift_hours: float = 8.0
    start_time: str | None = None  # HH:MM
    break_minutes: float = 0.0  # inside the shift
    payload_kg: float = 10_000.0
    unload_minutes: float = 16.0
    collect_kmh: float = 4.0
    drive_kmh: float = 25.0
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
    fuel_l_per_km: float = 0.8
    co2_kg_per_l: float = 2.68

    balance: float = 0.1  # how far a day's hours may lie from the mean; 1 lifts the rule
    together: float = 1.0  # 0 is off, 1 aims at 93% of neighbours sharing days, more is stronger
    fair_minutes: float | None = 45.0  # a day's longest route less its shortest; None is off
    territories: float = 1.0  # 0 is off, and 1 gives each truck an area of its own for the week
    as_is: bool = False  # order today's rounds, and move no street
    max_changed_homes: float | None = None  # from the days of today's rounds

    currency: str = "£"
    truck_cost_per_year: float = 45_000.0  # without its crew and fuel
    crew_cost_per_hour: float = 50.0
    overtime_cost_per_hour: float = 75.0  # in place of the above, beyond the shift
    cost_per_km: float = 1.2
    cost_per_tonne: float = 0.0

    def __post_init__(self) -> None:
        problems = self._wrong_values()
        if not problems:
            self._settle()
            problems = list(self._contradictions())
        if problems := [*problems, *self._service_problems(tables=not problems)]:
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
            self.days, self.first_weekday, self.weekdays, self.start_date, self.holidays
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
        """When trucks leave, in minutes after midnight."""
        if self.start_time is None:
            return None
        hours, minutes = self.start_time.split(":")
        return 60 * int(hours) + int(minutes)

    @property
    def together_share(self) -> float:
        """The share of neighbouring streets that `together` asks to have the same days."""
        return 0.93 * min(self.together, 1) + 0.015 * max(self.together - 1, 0)

    def _wrong_values(self) -> list[str]:
        problems = [
            f"{name} is {getattr(self, name)!r}; use {' or '.join(map(str, choices))}."
            for name, choices in _CHOICES.items()
            if getattr(self, name) not in choices
        ]
        for name, (label, low, high) in RANGES.items():
            value = getattr(self, name)
            if name in OPTIONAL and value is None:
                continue
            if name == "days" and self.mode == "truck" and not self.weekdays:
                high = MAX_TRUCK_DAYS
            kind, words = (Integral, "a whole number") if name in _WHOLE else (Real, "a number")
            if not isinstance(value, kind) or not low <= float(value) <= high:
                problems.append(f"{label} is {value}; use {words} from {low:,} to {high:,}.")
        if self.method == "paper" and self.mode != "postman":
            problems.append("The paper's method plans postman mode only; choose that mode.")
        if self.start_time is not None and not re.fullmatch(_CLOCK, str(self.start_time)):
            problems.append(f"The start is '{self.start_time}'; give it as HH:MM, such as 06:30.")
        if not all(weekday in range(7) for weekday in self.weekdays):
            problems.append(f"The weekdays are {self.weekdays}; use 0 (Monday) to 6 (Sunday).")
        for when in (*self.holidays, *([self.start_date] if self.start_date else [])):
            if type(when) is not date:
                problems.append(f"'{when}' is not a date. Write it like 2027-01-04.")
        return problems

    def _settle(self) -> None:
        """Bring values into their one form, and let the period follow the working weekdays."""
        values: dict[str, Any] = {
            "depot": None if self.depot is None else _place("depot", self.depot),
            "tips": tuple(_place("tip", tip) for tip in self.tips),
            "holidays": tuple(sorted(set(self.holidays))),
            "truck_names": tuple(str(name).strip() for name in self.truck_names),
            "start_time": self.start_time and self.start_time.zfill(len("06:30")),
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

    def _contradictions(self) -> Iterator[str]:
        if self.break_minutes >= 60 * self.shift_hours:
            yield (
                f"A break of {self.break_minutes:g} minutes leaves nothing of a shift of "
                f"{self.shift_hours:g} hours. Shorten the break or lengthen the shift."
            )
        counts = [self.trucks, *(kind.count for kind in self.truck_types)]
        if self.use_all_trucks and not any(counts):
            yield "All trucks are to be used, but their number is not given. Give it."
        if self.weekdays and self.first_weekday not in self.weekdays:
            yield (
                f"The start, {self.start_date}, is a {WEEKDAYS[self.first_weekday]}, which is no "
                "working day. Give the date of the first working day."
            )
        names = [name for name in self.truck_names if name]
        if len(set(names)) < len(names):
            yield "Two trucks have the same name. Give each its own."
        if self.mode == "postman" and (self.as_is or len(self.streams) > 1):
            yield "Today's rounds and several streams need truck mode. Choose that mode."

    def _service_problems(self, tables: bool) -> Iterator[str]:
        """The service's faults; with `tables`, also those of the values in its tables."""
        if not self.service:
            return
        yield from self.service.problems()
        for kind, places in (("depot", self.service.depots), ("tip", self.service.tips)):
            for place in places:
                try:
                    _place(f"{kind} '{place.name}'", place.at)
                except InputError as error:
                    tables = False
                    yield str(error)
        if not tables:
            return
        known = {setting.name for setting in fields(self)}
        for stream in self.service.streams:
            if stream.every and (misfit := self.calendar.misfit(stream.every)):
                yield f"Stream '{stream.name}': {misfit}"
        named: list[tuple[str, Stream | None, TruckType | None]] = [
            *((f"Stream '{s.name}'", s, None) for s in self.streams if set(s.settings) <= known),
            *(
                (f"Truck type '{t.name}'", None, t)
                for t in self.truck_types
                if set(t.settings) <= known
            ),
        ]
        for where, own_stream, own_type in named:
            try:
                self.applied(own_stream, own_type)
            except InputError as error:
                yield f"{where}: {error}"


def _place(what: str, place: Any) -> LatLon:
    try:
        lat, lon = (float(number) for number in place)
    except (TypeError, ValueError):
        raise InputError(f"The {what} is {place!r}; give it as latitude, longitude.") from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        swapped = (
            f" They look swapped: try {lon},{lat}." if abs(lon) <= 90 < abs(lat) <= 180 else ""
        )
        raise InputError(
            f"The {what} at {lat},{lon} is not on Earth. Give latitude (-90 to 90) first, "
            f"then longitude (-180 to 180).{swapped}"
        )
    return lat, lon


PRESETS: dict[str, dict[str, Any]] = {
    "Refuse truck": {},
    "Street sweeper": {
        "collect_kmh": 8.0,
        "payload_kg": 4000.0,
        "kg_per_km": 100.0,
        "unload_minutes": 10.0,
        "u_turn_seconds": 30.0,
        "weight_t": 12.0,
        "height_m": 3.0,
        "width_m": 2.3,
        "length_m": 6.0,
        "axle_t": 7.5,
        "fuel_l_per_km": 0.5,
    },
    "On foot": {"mode": "postman", "collect_kmh": 2.5, "drive_kmh": 4.5},
}

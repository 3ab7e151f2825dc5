"""The rules of a plan: the period, the fleet and the planner's wishes."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from prpp.model.calendar import Calendar
from prpp.model.errors import InputError, listing
from prpp.model.limits import MAX_DAYS, MAX_TRUCK_DAYS

LatLon = tuple[float, float]

# What each number is called in messages and on the page, its lowest and its highest value.
RANGES: dict[str, tuple[str, float, float]] = {
    "days": ("Days in the period", 1, MAX_DAYS),
    "first_weekday": ("First weekday", 0, 6),
    "trucks": ("Trucks", 1, 10_000),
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
}
_WHOLE = ("days", "first_weekday", "trucks")
_CHOICES: dict[str, tuple[Any, ...]] = {
    "mode": ("truck", "postman"),
    "method": ("search", "paper"),
    "waste_from": ("length", "households"),
    "left_hand_traffic": (False, True),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The rules of a plan. The defaults describe a refuse truck; places are (latitude, longitude).

    Postman mode reads only `method`, `days`, `first_weekday`, `depot` and the two speeds.
    """

    mode: str = "truck"
    method: str = "search"
    days: int = 6
    first_weekday: int = 0
    depot: LatLon | None = None
    tips: tuple[LatLon, ...] = ()

    trucks: int | None = None
    shift_hours: float = 8.0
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
    fuel_l_per_km: float = 0.8
    co2_kg_per_l: float = 2.68

    balance: float = 0.1  # how far a day's hours may lie from the mean; 1 lifts the rule
    together: float = 1.0  # 0 is off, 1 aims at 93% of neighbours sharing days, more is stronger

    def __post_init__(self) -> None:
        if problems := self._problems():
            joined = problems[0] if len(problems) == 1 else f"Correct these:\n{listing(problems)}"
            raise InputError(joined)
        if self.depot is not None:
            object.__setattr__(self, "depot", _place("depot", self.depot))
        object.__setattr__(self, "tips", tuple(_place("tip", tip) for tip in self.tips))

    @property
    def calendar(self) -> Calendar:
        """The period's calendar."""
        return Calendar(self.days, self.first_weekday)

    @property
    def together_share(self) -> float:
        """The share of neighbouring streets that `together` asks to have the same days."""
        return 0.93 * min(self.together, 1) + 0.015 * max(self.together - 1, 0)

    def _problems(self) -> list[str]:
        problems = [
            f"{name} is {getattr(self, name)!r}; use {' or '.join(map(str, choices))}."
            for name, choices in _CHOICES.items()
            if getattr(self, name) not in choices
        ]
        for name, (label, low, high) in RANGES.items():
            value = getattr(self, name)
            if name == "trucks" and value is None:
                continue
            if name == "days" and self.mode == "truck":
                high = MAX_TRUCK_DAYS
            kind, words = (Integral, "a whole number") if name in _WHOLE else (Real, "a number")
            if not isinstance(value, kind) or not low <= float(value) <= high:
                problems.append(f"{label} is {value}; use {words} from {low:,} to {high:,}.")
        if self.method == "paper" and self.mode != "postman":
            problems.append("The paper's method plans postman mode only; choose that mode.")
        return problems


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

"""The settings on which a plan's figures rest, as the report lists them."""

from collections.abc import Iterable
from typing import Any

from prpp.model.plans.plan import Plan
from prpp.model.service.ranges import RANGES
from prpp.model.words import METRES_PER_MILE

_SPEEDS = ("collect_kmh", "drive_kmh")
_FLEET = ("shift_hours", "payload_kg", "unload_minutes", *_SPEEDS, "u_turn_seconds")
_TRUCK = ("cross_turn_seconds", "weight_t", "height_m", "fuel_l_per_km", "co2_kg_per_l")
_WHERE_SET = (
    *("start_time", "break_minutes", "paid_hours", "range_km", "walk_out_m"),
    *("seconds_per_household", "known_households"),
)
_CONTAINERS = ("kg_per_litre", "seconds_per_container")
_WASTE = {"length": "kg_per_km", "households": "kg_per_household"}
_PRICES = (
    "truck_cost_per_year",
    "crew_cost_per_hour",
    "overtime_cost_per_hour",
    "cost_per_km",
    "cost_per_tonne",
)
_KM = METRES_PER_MILE / 1000
_IN_MILES = {"km/h": ("mph", 1 / _KM), "L/km": ("L/mi", _KM), "kilometre": ("mile", _KM)}


def assumptions(plan: Plan, miles: bool) -> dict[str, dict[str, str]]:
    """Under each heading, the values by their labels."""
    settings = plan.settings

    def told(names: Iterable[str]) -> dict[str, str]:
        return dict(_told(name, getattr(settings, name), miles) for name in names)

    if settings.mode != "truck":
        return {"Speeds": told(_SPEEDS)}
    names = (
        *(*_FLEET, *_TRUCK, _WASTE[settings.waste_from]),
        *(name for name in _WHERE_SET if getattr(settings, name)),
        *(_CONTAINERS if plan.marks.containers else ()),
    )
    groups = {f"Prices ({settings.currency})": told(_PRICES), "Trucks and waste": told(names)}
    tables = {f"Truck type {kind.name}": kind.settings for kind in settings.truck_types}
    tables |= {f"Stream {stream.name}": stream.settings for stream in settings.streams}
    for heading, own in tables.items():
        listed = [name for name in own if name in RANGES or name == "start_time"]
        if values := [_told(name, own[name], miles) for name in listed if own[name] is not None]:
            groups[f"{heading}, where it differs"] = dict(values)
    return groups


def prices_in_a_sentence(plan: Plan, miles: bool) -> str:
    """The prices, for a page that is read alone."""
    settings = plan.settings
    told = (_told(name, getattr(settings, name), miles) for name in _PRICES)
    prices = "; ".join(f"{label.lower()} {value}" for label, value in told if value != "0")
    tables = [stream.settings for stream in settings.streams]
    tables += [kind.settings for kind in settings.truck_types]
    differ = any(name in table for table in tables for name in _PRICES)
    others = " Some truck types or streams have prices of their own." * differ
    return f"Assumed prices ({settings.currency}): {prices or 'all are nil'}.{others}"


def _told(name: str, value: Any, miles: bool) -> tuple[str, str]:
    if name == "start_time":
        return "Trucks leave at", value
    label = RANGES[name][0]
    for metric, (imperial, factor) in _IN_MILES.items():
        if miles and metric in label:
            label, value = label.replace(metric, imperial), value * factor
    if name in _PRICES and value % 1:
        return label, f"{value:,.2f}"
    return label, f"{round(value, 2):,.10g}"

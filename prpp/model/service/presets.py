"""Services and trucks that many towns have. Their figures are assumptions."""

from typing import Any

from prpp.model.service.parts import Stream
from prpp.model.service.rule import WEEKLY, Rule

FORTNIGHTLY = Rule(1, weeks=2)


def _waste(kg_per_household: float) -> dict[str, float]:
    """A stream's share of the usual 12 kg a home and 1,000 kg a kilometre, both per week."""
    return {"kg_per_household": kg_per_household, "kg_per_km": round(kg_per_household * 1000 / 12)}


SERVICES: dict[str, tuple[Stream, ...]] = {
    "Refuse and recycling on one day, every week": (
        Stream("refuse", WEEKLY, settings=_waste(8)),
        Stream("recycling", WEEKLY, same_day_as="refuse", settings=_waste(4)),
    ),
    "Refuse every week, recycling every 2 weeks": (
        Stream("refuse", WEEKLY, settings=_waste(8)),
        Stream("recycling", FORTNIGHTLY, same_day_as="refuse", settings=_waste(4)),
    ),
    "Refuse and recycling in alternate weeks": (
        Stream("refuse", FORTNIGHTLY, settings=_waste(8)),
        Stream("recycling", FORTNIGHTLY, alternates_with="refuse", settings=_waste(4)),
    ),
    "Refuse and paper in alternate weeks, food every week": (
        Stream("refuse", FORTNIGHTLY, settings=_waste(7)),
        Stream("paper", FORTNIGHTLY, alternates_with="refuse", settings=_waste(3)),
        Stream("food", WEEKLY, same_day_as="refuse", settings=_waste(2)),
    ),
}

# A truck for narrow lanes and weak bridges.
SMALL_TRUCK: dict[str, Any] = {
    "payload_kg": 2500.0,
    "weight_t": 7.4,
    "axle_t": 5.0,
    "height_m": 2.7,
    "width_m": 2.1,
    "length_m": 6.0,
    "fuel_l_per_km": 0.35,
    "truck_cost_per_year": 25_000.0,
    "cost_per_km": 0.6,
}

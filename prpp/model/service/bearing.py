"""What each setting bears on, and so whether a change of it calls for a new search."""

ROUTES = "routes"
FIGURES = "figures"  # prices, names and words: the same routes are shown in another way
DATES = "dates"

_BEARS_ON = {
    **dict.fromkeys(("start_date", "holidays", "week_numbers"), DATES),
    **dict.fromkeys(("truck_names", "language", "currency", "fitted_records"), FIGURES),
    **dict.fromkeys(("truck_cost_per_year", "cost_per_km", "cost_per_tonne"), FIGURES),
    **dict.fromkeys(("crew_cost_per_hour", "overtime_cost_per_hour"), FIGURES),
    **dict.fromkeys(("fuel_l_per_km", "co2_kg_per_l", "overtime_minutes"), FIGURES),
}


def bears_on(setting: str) -> str:
    """ROUTES, FIGURES or DATES. A setting bears on the routes unless it is listed here."""
    return _BEARS_ON.get(setting, ROUTES)

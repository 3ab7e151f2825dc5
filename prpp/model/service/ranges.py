"""The values that each setting may have."""

from typing import Any

from prpp.model.limits import MAX_DAYS, MAX_TRUCKS, MAX_WEEKS

# What each number is called in messages and on the page, its lowest and its highest value.
RANGES: dict[str, tuple[str, float, float]] = {
    "days": ("Days in the period", 1, MAX_DAYS),
    "first_weekday": ("First weekday", 0, 6),
    "trucks": ("Trucks", 1, MAX_TRUCKS),
    "weeks": ("Weeks in the period", 1, MAX_WEEKS),
    "break_minutes": ("Break (minutes)", 0, 600),
    "shift_hours": ("Shift (hours)", 0.1, 24),
    "paid_hours": ("A crew that goes out is paid for at least (hours)", 0, 24),
    "overtime_minutes": ("Overtime on one date (minutes)", 0, 720),
    "range_km": ("Longest route (km)", 0.1, 10_000),
    "payload_kg": ("Payload (kg)", 1, 1_000_000),
    "unload_minutes": ("Unloading (minutes)", 0, 600),
    "collect_kmh": ("Speed while collecting (km/h)", 0.1, 100),
    "drive_kmh": ("Speed on residential streets (km/h)", 1, 130),
    "reverse_kmh": ("Speed while reversing (km/h)", 0.5, 30),
    "walk_out_m": ("Collect on foot from stubs of up to (m)", 0, 500),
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
    "finish_streets": ("Wish to finish a street in one go", 0, 1),
    "fitted_records": ("Records that the figures are fitted to", 0, 100_000_000),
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
            "known_households", "range_km")  # fmt: skip
WHOLE = ("days", "first_weekday", "trucks", "weeks", "fitted_records")
FIRST_YEAR, LAST_YEAR = 1900, 2999
LANGUAGE = r"[a-z]{2,3}([_-][A-Za-z0-9]{2,8})*"
CLOCK = r"([01]?[0-9]|2[0-3]):[0-5][0-9]"
CHOICES: dict[str, tuple[Any, ...]] = {
    "mode": ("truck", "postman"),
    "method": ("search", "paper"),
    "waste_from": ("length", "households"),
    "left_hand_traffic": (False, True),
    "use_all_trucks": (False, True),
    "as_is": (False, True),
    "week_numbers": (False, True),
    "map_details": (False, True),
    "reversing": (False, True),
    "use_hours": (False, True),
    "containers_in_pass": (False, True),
}

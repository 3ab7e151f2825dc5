"""A plan in a few readable lines."""

from collections.abc import Mapping

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from prpp.cli.terminal import say
from prpp.model.errors import listing
from prpp.model.figures import Figures, changed_days, figures, quality, together_share
from prpp.model.plan import Plan, by_reason
from prpp.model.words import METRES_PER_MILE, count, distance, printable

MOST_REASONS = 8


def summarise(plan: Plan, *, miles: bool = False, whole_period: bool = True) -> None:
    """Print the figures per day and truck, the notes, and the streets left out."""
    week, total = plan.settings.calendar, figures(plan)
    truck = plan.settings.mode == "truck"
    rows = [
        (week.name(route.day - 1, short=True) + f" #{route.number}" * truck, figures(plan, [route]))
        for route in plan.routes
        if route.day <= week.days
    ]
    _print_table("Truck" if truck else "Day", [*rows, ("Total", total)], truck, miles)
    if not whole_period:
        return
    fleet = f" with {count(total.trucks, 'truck')}" * truck
    say(
        f"{plan.network.title}: {count(int((plan.street_days > 0).sum()), 'street')} in "
        f"{count(week.days, 'day')}{fleet}. The distance of {distance(total.km * 1000, miles)} "
        f"is {quality(plan)}."
    )
    if truck:
        say(f"{together_share(plan):.1%} of neighbouring streets share their days.")
    say(*plan.notes)
    _print_unserved(plan)


def compare(plan: Plan, others: Mapping[str, Plan], *, miles: bool = False) -> None:
    """Print a plan's totals beside those of others, and how many streets change day."""
    rows = [(name, figures(other)) for name, other in others.items()]
    _print_table("Scenario", [*rows, ("This plan", figures(plan))], True, miles)
    for name, other in others.items():
        moved = changed_days(other, plan)
        say(
            f"Against '{name}' ({count(figures(other).trucks, 'truck')}), days change on "
            f"{count(int(moved.sum()), 'street')}, "
            f"{distance(plan.network.length_m[moved].sum(), miles)}."
        )


def _print_unserved(plan: Plan) -> None:
    groups = by_reason(plan.unserved)
    for reason, streets in groups[:MOST_REASONS]:
        names = listing([plan.network.label(street) for street in streets], 3)
        say(f"Left out, {count(len(streets), 'marked street')}. {reason}\n{names}")
    if rest := sum(len(streets) for _, streets in groups[MOST_REASONS:]):
        say(f"Left out for other reasons, {rest:,} more. The written plan lists them all.")


def _print_table(first: str, rows: list[tuple[str, Figures]], truck: bool, miles: bool) -> None:
    unit, per_km = ("mi", 1000 / METRES_PER_MILE) if miles else ("km", 1)
    headings = [f"Collecting\n{unit}", f"{'Driving' if truck else 'Passing'}\n{unit}", "Hours"]
    headings += ["Tonnes", "Trips", "U-turns", "Fuel\nL", "CO2\nkg"] * truck
    table = Table(first, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(heading, justify="right")
    for name, f in rows:
        tenths = (f.collect_km * per_km, f.travel_km * per_km, f.hours, f.tonnes)
        cells = [f"{value:,.1f}" for value in tenths]
        cells += [f"{value:,.0f}" for value in (f.trips, f.u_turns, f.fuel_l, f.co2_kg)]
        table.add_row(Text(printable(name)), *cells[: len(headings)])
    Console().print(table)

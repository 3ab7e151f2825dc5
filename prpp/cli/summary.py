"""A plan in a few readable lines."""

from collections.abc import Mapping

from prpp.cli.tables import Row, distances, print_table
from prpp.cli.terminal import say
from prpp.model.errors import listing
from prpp.model.plans.plan import Plan, Route, by_reason
from prpp.model.plans.route import time_of_day
from prpp.model.results import case
from prpp.model.results.comparison import noise_note
from prpp.model.results.figures import Figures, changed_days, figures, quality, truck_figures
from prpp.model.results.measures import measures, spread_minutes
from prpp.model.results.money import in_currency, per_year
from prpp.model.words import count, distance

MOST_REASONS = 8
EARLIER = "Earlier plan"


def summarise(plan: Plan, *, miles: bool = False, whole_period: bool = True) -> None:
    """Print the figures of each route and truck, the proof, the notes and the streets left out."""
    calendar, total = plan.settings.calendar, figures(plan)
    by_truck = plan.settings.mode == "truck"
    rows = [_route_row(plan, route, miles) for route in plan.routes if route.day <= calendar.days]
    print_table([*rows, {"Route": "Total", **_work(plan, total, miles)}])
    if not whole_period:
        return
    if by_truck and plan.routes:
        print_table(_truck_rows(plan, miles))
    fleet = f" with {count(total.trucks, 'truck')}" * by_truck
    say(
        f"{plan.network.title}: {count(int((plan.street_days > 0).sum()), 'street')} in "
        f"{count(calendar.days, 'day')}{fleet}, {total.hours:,.1f} hours and "
        f"{distance(total.km * 1000, miles)}.",
        f"The plan is {quality(plan)}.{_fewest_trucks(plan, total)}",
    )
    if by_truck:
        say(_money(plan, total), *_rounds(plan))
    say(*plan.notes)
    _print_unserved(plan)


def compare(plan: Plan, others: Mapping[str, Plan], *, miles: bool = False) -> None:
    """Print a plan's totals beside those of others, and how many streets change day.

    The plans of the case for change get a table of their own.
    """
    if plans := case.case_plans(others):
        cells = case.table(plans, miles)
        print_table(
            [{"Plan": name, **dict(zip(plans, row, strict=True))} for name, row in cells.items()]
        )
        say(*case.caveats(plans))
    others = {name: other for name, other in others.items() if name not in plans}
    if not others:
        return
    named = [*others.items(), ("This plan", plan)]
    print_table([{"Scenario": name, **_plan_row(each, miles)} for name, each in named])
    for name, other in others.items():
        moved = changed_days(other, plan)
        say(
            f"Against '{name}' ({count(figures(other).trucks, 'truck')}), days change on "
            f"{count(int(moved.sum()), 'street')}, "
            f"{distance(plan.network.length_m[moved].sum(), miles)}."
        )
        # A plan that goes on from another is no second search, so luck explains no difference.
        if name != EARLIER and (note := noise_note(other, plan)):
            say(note)


def _plan_row(plan: Plan, miles: bool) -> Row:
    """The figures by which whole plans are compared."""
    total = figures(plan)
    return {
        "Trucks": f"{total.trucks:,}",
        "Hours": f"{total.hours:,.1f}",
        **distances(miles, Distance=total.km),
        "CO2\nkg": f"{total.co2_kg:,.0f}",
        "Spread\nmin": f"{spread_minutes(plan):,.0f}",
        "Cost\na year": _yearly(plan, total),
    }


def _route_row(plan: Plan, route: Route, miles: bool) -> Row:
    settings = plan.settings
    row = {"Route": settings.calendar.name(route.day - 1, short=True)}
    if settings.mode == "truck":
        row = {"Route": f"{row['Route']}:{route.number}", "Truck": route.truck.name}
    if route.round:
        row["Round"] = route.round
    if len(settings.streams) > 1:
        carried = dict.fromkeys(route.stream.tolist())
        row["Stream"] = ", ".join(settings.streams[stream].name for stream in carried)
    row |= _work(plan, figures(plan, [route]), miles)
    if (clock := plan.clock(route)) is not None:
        row["Back"] = time_of_day(clock[-1])
    if route.locked or route.given.any():
        row["Held"] = "locked" if route.locked else "given"
    return row


def _work(plan: Plan, sums: Figures, miles: bool) -> Row:
    hours = {"Hours": f"{sums.hours:,.1f}"}
    if plan.settings.mode != "truck":
        return distances(miles, Collecting=sums.collect_km, Passing=sums.travel_km) | hours
    return {
        **distances(miles, Collecting=sums.collect_km, Driving=sums.travel_km),
        **hours,
        **_load(plan, sums),
        "Trips": f"{sums.trips:,}",
        "U-turns": f"{sums.u_turns:,}",
        "Cost": in_currency(sums.cost, plan.settings.currency),
    }


def _load(plan: Plan, sums: Figures) -> Row:
    homes = {"Homes": f"{sums.households:,.0f}"} if plan.counts_homes else {}
    return homes | {"Tonnes": f"{sums.tonnes:,.1f}"}


def _truck_rows(plan: Plan, miles: bool) -> list[Row]:
    rows = []
    for truck, sums in truck_figures(plan).items():
        hours = [route.hours for route in plan.routes if route.truck == truck]
        rows.append(
            {
                "Truck": truck.name,
                "Days": str(len(hours)),
                "Hours": f"{sums.hours:,.1f}",
                "Shortest\nday": f"{min(hours):.1f}",
                "Longest\nday": f"{max(hours):.1f}",
                **distances(miles, Distance=sums.km),
                **_load(plan, sums),
                "Cost\na year": _yearly(plan, sums),
            }
        )
    return rows


def _fewest_trucks(plan: Plan, total: Figures) -> str:
    if plan.lower_bound_trucks >= total.trucks > 1:
        return " No plan can do with fewer trucks."
    if plan.lower_bound_trucks > 1:
        return f" No plan can do with fewer than {plan.lower_bound_trucks} trucks."
    return ""


def _money(plan: Plan, total: Figures) -> str:
    return (
        f"At the prices in the settings, which are assumptions until you set them, it costs "
        f"{_yearly(plan, total)} a year. The period takes {total.fuel_l:,.0f} L of fuel and emits "
        f"{total.co2_kg:,.0f} kg of CO2."
    )


def _rounds(plan: Plan) -> list[str]:
    """How the plan does on the wishes. The notes name each one that is missed."""
    found = measures(plan)
    lines = [f"{found.together:.1%} of neighbouring streets share their days."]
    if len(plan.trucks) > 1:
        alike = " for one stream" * (len(plan.settings.streams) > 1)
        alike += " with one truck type" * (len(plan.settings.truck_types) > 1)
        lines.append(
            f"A day's routes{alike} differ by at most {found.spread_minutes:.0f} minutes. One "
            f"truck collects {found.one_truck_junctions:.0%} of the streets that meet, and makes "
            f"all visits to {found.one_truck_repeats:.0%} of those with several."
        )
    return lines


def _yearly(plan: Plan, sums: Figures) -> str:
    return in_currency(per_year(plan, sums.cost), plan.settings.currency)


def _print_unserved(plan: Plan) -> None:
    groups = by_reason(plan.unserved)
    for reason, streets in groups[:MOST_REASONS]:
        names = listing([plan.network.label(street) for street in streets], 3)
        say(f"Left out, {count(len(streets), 'marked street')}. {reason}\n{names}")
    if rest := sum(len(streets) for _, streets in groups[MOST_REASONS:]):
        say(f"Left out for other reasons, {rest:,} more. The written plan lists them all.")

"""A plan in a few readable lines."""

from prpp.api.rounds import plan_of
from prpp.api.searching import BOUND_NOTE
from prpp.cli.tables import Row, distances, print_table
from prpp.cli.terminal import say
from prpp.model.plans.plan import DEFAULT_NAME, Plan, Route, by_reason
from prpp.model.plans.route import time_of_day
from prpp.model.project import Project, free_name
from prpp.model.results import case
from prpp.model.results.comparison import noise_note
from prpp.model.results.date_warnings import date_warnings
from prpp.model.results.figures import (
    Figures,
    changed_days,
    figures,
    quality,
    truck_figures,
)
from prpp.model.results.measures import measures, spread_minutes
from prpp.model.results.money import in_currency, per_year
from prpp.model.results.streets import street_measures
from prpp.model.results.today import households_unserved, left_out_note
from prpp.model.scenarios import case_is_out_of_date
from prpp.model.words import count, distance

MOST_REASONS, MOST_NAMED = 8, 3
EARLIER = "Earlier plan"


def summarise(plan: Plan, *, miles: bool = False, verbose: bool = False) -> None:
    """Print the result and what needs attention. `verbose` adds the routes, trucks and wishes."""
    total, by_truck = figures(plan), plan.settings.mode == "truck"
    fleet = f" with {count(total.trucks, 'truck')}" if by_truck else ""
    say(
        f"{title(plan)}: {count(int((plan.street_days > 0).sum()), 'block')} in "
        f"{count(plan.settings.days, 'day')}{fleet}, {total.hours:,.1f} hours and "
        f"{distance(total.km * 1000, miles)}.",
    )
    if by_truck:
        say(f"It costs {_yearly(plan, total)} a year, at the prices that the settings assume.")
    if left_out := left_out_note(plan):
        say(left_out)
    say(f"The plan is {quality(plan)}.{_fewest_trucks(plan, total)}")
    say(*(note for note in plan.notes if verbose or note != BOUND_NOTE), *date_warnings(plan))
    _print_unserved(plan, verbose)
    if not verbose:
        return
    say("")
    print_routes(plan, miles=miles)
    if by_truck and plan.routes:
        print_table(_truck_rows(plan, miles))
        say(
            f"The period takes {total.fuel_l:,.0f} L of fuel and emits {total.co2_kg:,.0f} kg of "
            "CO2.",
            *_rounds(plan),
        )


def title(plan: Plan) -> str:
    """The town, with the plan's name if it has one of its own."""
    town = plan.network.title
    return town if plan.name == DEFAULT_NAME else f"{town}, '{plan.name}'"


def print_routes(plan: Plan, *, miles: bool = False) -> None:
    """Print the figures of each route."""
    routes = (route for route in plan.routes if route.day <= plan.settings.days)
    rows = [_route_row(plan, route, miles) for route in routes]
    print_table([*rows, {"Round": "Total", **_work(plan, figures(plan), miles)}])


def compare(project: Project, before: Plan | None = None, *, miles: bool = False) -> None:
    """Print the plan's totals beside the scenarios', and beside those of the plan `before` it.

    The plans of the case for change get a table of their own.
    """
    plan, case_plans = plan_of(project), case.case_plans(project.scenarios)
    if case_plans and case_is_out_of_date(project):
        say("The case for change is out of date. Make it again with --case.")
    elif case_plans:
        say("", case.headline(case_plans))
        print_table(
            [
                {"Plan": name, **dict(zip(case_plans, row, strict=True))}
                for name, row in case.table(case_plans, miles).items()
            ]
        )
        say(*case.warnings(case_plans), *case.caveats(case_plans))
    others = {
        name: other
        for name, other in project.scenarios.items()
        if name not in case_plans and name != plan.name
    }
    if before is not None:
        others[free_name(EARLIER, others)] = before
    if not others:
        return
    named = [*others.items(), ("This plan", plan)]
    print_table([{"Scenario": name, **_plan_row(each, miles)} for name, each in named])
    for name, other in others.items():
        moved = changed_days(other, plan)
        say(
            f"Against '{name}' ({count(figures(other).trucks, 'truck')}), days change on "
            f"{count(int(moved.sum()), 'block')}, "
            f"{distance(plan.network.length_m[moved].sum(), miles)}."
        )
        # A plan that goes on from another is no second search, so luck explains no difference.
        if other is not before and (note := noise_note(other, plan)):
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
        "Homes\nleft out": f"{households_unserved(plan):,.0f}",
    }


def _route_row(plan: Plan, route: Route, miles: bool) -> Row:
    settings = plan.settings
    row = {"Round": plan.round_name(route)}
    if route.round:
        row["Truck"] = route.truck.name
    if len(settings.streams) > 1:
        carried = dict.fromkeys(route.stream.tolist())
        row["Stream"] = ", ".join(settings.streams[stream].name for stream in carried)
    row |= _work(plan, figures(plan, [route]), miles)
    if (clock := plan.clock(route)) is not None:
        row["Out"] = time_of_day(plan.leaves(route) or 0)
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


def _rounds(plan: Plan) -> list[str]:
    """How the plan does on the wishes. The notes name each one that is missed."""
    found = measures(plan)
    streets = street_measures(plan)
    lines = [
        f"{found.together:.1%} of neighbouring blocks share their days.",
        f"Crews collect {streets.metres_in_one_go:,.0f} m in one go, and come back later for "
        f"{streets.come_backs:.1%} of a street's next blocks. {streets.split_streets:.1%} of the "
        f"short streets are split between days.",
    ]
    if len(plan.trucks) > 1:
        alike = " with one truck type" if len(plan.settings.truck_types) > 1 else ""
        lines.append(
            f"A day's routes{alike} differ by at most {found.spread_minutes:.0f} minutes. One "
            f"truck collects {found.one_truck_junctions:.0%} of the streets that meet, and makes "
            f"all visits to {found.one_truck_repeats:.0%} of those with several."
        )
    return lines


def _yearly(plan: Plan, sums: Figures) -> str:
    return in_currency(per_year(plan, sums.cost), plan.settings.currency)


def _print_unserved(plan: Plan, verbose: bool) -> None:
    """A line for each of the commonest reasons, or for every one, with a few of its blocks."""
    groups = by_reason(plan.unserved)
    shown = groups if verbose else groups[:MOST_REASONS]
    for reason, streets in shown:
        names = ", ".join(plan.network.label(street) for street in streets[:MOST_NAMED])
        more = " and others" if len(streets) > MOST_NAMED else ""
        say(f"Left out, {count(len(streets), 'marked block')}: {names}{more}. {reason}")
    if rest := sum(len(streets) for _, streets in groups[len(shown) :]):
        say(f"Left out for other reasons, {rest:,} more. The written plan lists them all.")

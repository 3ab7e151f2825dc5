"""What a planner should know about a plan beyond its figures."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from prpp.model.messages import as_message, notes
from prpp.model.plans.plan import Plan, Route, Site
from prpp.model.results.figures import wait_hours
from prpp.model.results.money import cost, in_currency, paid_hours, per_year, trucks_by_type
from prpp.model.results.today import homes_of
from prpp.model.service.hours import DAY_MINUTES, time_of_day
from prpp.model.service.parts import LatLon
from prpp.model.town.homes import home_count
from prpp.model.town.roads import NEVER_COLLECTED
from prpp.model.words import UNNAMED
from prpp.planning.breaks import NAMED, BreakPlaces
from prpp.planning.shortfalls import shortfalls
from prpp.planning.survey.places import SLACK_METRES
from prpp.planning.survey.signs import direction_note, hours_note, turning_notes

BOUND_NOTE = notes.BOUND()
# A truck is kept for little work if it collects for less than this share of the busiest one's time.
LITTLE_WORK = 0.1


def annotated(plan: Plan, searched: bool = True) -> Plan:
    """The plan with the wishes that it does not meet, and with its notes, theirs first."""
    by_truck = plan.settings.mode == "truck"
    waived = shortfalls(plan) if by_truck else {}
    found = list(waived.values())
    if not searched:
        found.append(notes.UNSEARCHED())
    found += _of_trucks(plan) if by_truck else _on_foot(plan)
    found += _places(plan)
    if by_truck and plan.lower_bound_m > 0:
        found.append(BOUND_NOTE)
    return plan.changed(waived=tuple(waived), notes=tuple(map(as_message, dict.fromkeys(found))))


def with_note(plan: Plan, note: str) -> Plan:
    """The plan with one more note, right after those on its wishes."""
    first = len(plan.waived)
    return plan.changed(notes=(*plan.notes[:first], note, *plan.notes[first:]))


def _on_foot(plan: Plan) -> Iterator[str]:
    yield notes.ON_FOOT()
    motorway = np.isin(plan.network.highway, list(NEVER_COLLECTED))
    if any(motorway[route.arcs >> 1].any() for route in plan.routes):
        yield notes.ON_FOOT_MOTORWAY()
    if plan.marks.both_kerbs[plan.street_days > 0].any():
        yield notes.ON_FOOT_KERBS()
    if plan.settings.break_minutes:
        yield notes.ON_FOOT_BREAK()
    if plan.work.timed.any() or plan.marks.avoid.astype(bool).any():
        yield notes.ON_FOOT_HOURS()


def _of_trucks(plan: Plan) -> Iterator[str]:
    if plan.settings.as_is:
        yield notes.AS_IS()
    yield from _smaller_fleet(plan)
    yield from _trucks_for_few(plan)
    yield from _hours(plan)
    yield from _nights(plan)
    yield from _breaks(plan)
    if plan.settings.fitted_records:
        yield notes.FITTED(records=plan.settings.fitted_records)
    yield from _homes(plan)
    yield from _unused_rates(plan)
    if any(rule and (rule.monthly or rule.months) for rule in set(plan.work.rule.tolist())):
        yield notes.MONTHLY()
    yield from _signs(plan)
    yield from turning_notes(plan)


def _smaller_fleet(plan: Plan) -> Iterator[str]:
    if plan.missing_minutes is not None and len(plan.trucks) > 1:
        saving = min(plan.settings_of(truck.type).truck_cost_per_year for truck in plan.trucks)
        yield notes.SMALLER_FLEET(
            trucks=trucks_by_type(plan.routes).total() - 1,
            minutes=plan.missing_minutes,
            saving=in_currency(saving, plan.settings.currency),
        )


def _trucks_for_few(plan: Plan) -> Iterator[str]:
    """Notes on the trucks that exist for a few streets, with those streets and their price."""
    routes = {truck: [r for r in plan.routes if r.truck == truck] for truck in plan.trucks}
    minutes = {t: sum(r.minutes[r.collect].sum() for r in own) for t, own in routes.items()}
    for truck, own in routes.items():
        if minutes[truck] >= LITTLE_WORK * max(minutes.values()):
            continue
        jobs = np.isin(np.arange(len(plan.work)), np.concatenate([plan.jobs(r) for r in own]))
        names = (plan.network.names[street] or UNNAMED for street in plan.work.street[jobs])
        running = cost(plan, own)._replace(trucks=0.0, tipping=0.0)
        price = plan.settings_of(truck.type).truck_cost_per_year + per_year(plan, sum(running))
        yield notes.TRUCK_FOR_FEW(
            truck=truck.name,
            streets=list(dict.fromkeys(names)),
            homes=round(homes_of(plan, jobs, plan.work.households)),
            price=in_currency(price, plan.settings.currency),
        )


def _hours(plan: Plan) -> Iterator[str]:
    if any(plan.settings_of(truck.type).paid_hours for truck in plan.trucks):
        worked = sum(route.hours for route in plan.routes)
        yield notes.PAID_HOURS(worked=worked, paid=paid_hours(plan))
    if (minutes := 60 * wait_hours(plan)) >= 1:
        yield notes.WAITING(minutes=minutes)


def _nights(plan: Plan) -> Iterator[str]:
    """Notes on trucks whose night's work lasts into their next day's."""
    calendar = plan.settings.calendar

    def leaves(route: Route) -> float:
        return DAY_MINUTES * calendar.offsets[route.day - 1] + (route.leaves or 0.0)

    for truck in plan.trucks:
        own = (r for r in plan.routes if r.truck == truck and r.leaves is not None)
        for earlier, later in pairwise(own):
            back = leaves(earlier) + 60 * earlier.hours
            if earlier.day < later.day and back > leaves(later) + 1:
                yield notes.BACK_TOO_LATE(
                    truck=truck.name,
                    earlier=calendar.name(earlier.day - 1),
                    back=time_of_day(back),
                    later=plan.round_name(later),
                    leaves=time_of_day(leaves(later)),
                )


def _breaks(plan: Plan) -> Iterator[str]:
    if plan.settings.break_at is not None:
        places = BreakPlaces(plan)
        resting = (route for route in plan.routes if route.break_minutes)
        if elsewhere := [r for r in resting if places.kinds(r)[r.break_before] != NAMED]:
            yield notes.BREAK_ELSEWHERE(rounds=[plan.round_name(route) for route in elsewhere])


def _homes(plan: Plan) -> Iterator[str]:
    from_the_map = np.isnan(plan.marks.households) & (plan.street_visits > 0)
    if plan.counts_homes and np.isnan(plan.marks.households).all() and from_the_map.any():
        if (known := plan.settings.known_households) is None:
            yield notes.HOME_COUNT(**home_count(plan.network, from_the_map)._asdict())
        elif plan.network.households.any():
            mapped = plan.network.households[plan.network.collectable].sum()
            yield notes.HOMES_SCALED(mapped=float(mapped), known=known)


def _unused_rates(plan: Plan) -> Iterator[str]:
    for stream in plan.settings.streams:
        by_length = plan.settings.applied(stream).waste_from == "length"
        by_homes_only = "kg_per_household" in stream.settings and "kg_per_km" not in stream.settings
        if by_length and by_homes_only and np.isnan(plan.marks.households).all():
            yield notes.UNUSED_RATE(stream=stream.name, kg_per_km=plan.settings.kg_per_km)


def _signs(plan: Plan) -> Iterator[str]:
    for kind in {route.truck.type: None for route in plan.routes}:
        routes = [route for route in plan.routes if route.truck.type == kind]
        for about in (hours_note, direction_note):
            if note := about(plan.network, plan.marks_of(kind), plan.settings_of(kind), routes):
                yield note


def _places(plan: Plan) -> Iterator[str]:
    """Notes on depots that were guessed, and on depots and tips that had to be moved."""
    for kind in {route.truck.type: None for route in plan.routes}:
        if (depot := plan.depot_of(kind)) is None:
            continue
        if (wanted := plan.settings_of(kind).depot) is None:
            lon, lat = plan.network.node_points[depot.junction].tolist()
            yield notes.DEPOT_GUESSED(lat=lat, lon=lon, by_truck=plan.settings.mode == "truck")
        else:
            yield from _moved(plan, "depot", wanted, [depot])
        for stream in {int(n) for r in plan.routes if r.truck.type == kind for n in set(r.stream)}:
            for tip in plan.settings_of(kind, stream).tips if plan.tips else ():
                yield from _moved(plan, "tip", tip, plan.tips_of(kind, stream))


def _moved(plan: Plan, what: str, place: LatLon, sites: list[Site]) -> Iterator[str]:
    network, (lat, lon) = plan.network, place
    junctions = network.node_points[[site.junction for site in sites]]
    offset = network.to_metres(junctions) - network.to_metres((lon, lat))
    if (metres := np.hypot(*offset.T).min()) > SLACK_METRES:
        yield notes.PLACE_MOVED(what=what, lat=lat, lon=lon, metres=float(metres))

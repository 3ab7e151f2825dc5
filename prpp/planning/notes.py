"""What a planner should know about a plan beyond its figures."""

from collections.abc import Iterator

import numpy as np

from prpp.model.plans.plan import Plan, Site
from prpp.model.results.measures import spread_minutes
from prpp.model.results.money import trucks_by_type
from prpp.model.service.parts import LatLon
from prpp.model.town.homes import home_count
from prpp.model.town.roads import NEVER_COLLECTED
from prpp.model.words import count
from prpp.planning.shortfalls import shortfalls
from prpp.planning.survey.places import SLACK_METRES
from prpp.planning.survey.signs import direction_note, hours_note

BOUND_NOTE = (
    "The proof counts one-way streets, closed streets, the depot, and the trips and routes that "
    "the payload and the shift force. It leaves out turn rules and your wishes, so the plan is "
    "likely closer to the best than the figure says."
)
AS_IS_NOTE = (
    "These are today's rounds, with each street in its round and on its days. The order within a "
    "round is ours and no wish is applied. The real rounds are likely longer, and so the real "
    "saving is likely larger."
)
UNSEARCHED_NOTE = (
    "The search was skipped for lack of time, so this is only a first plan. "
    "Allow more time for shorter and fairer routes."
)


def annotated(plan: Plan, searched: bool = True) -> Plan:
    """The plan with the wishes that it does not meet, and with its notes, theirs first."""
    unsearched = [] if searched else [UNSEARCHED_NOTE]
    if plan.settings.mode == "postman":
        return plan.changed(notes=(*unsearched, *_on_foot(plan), *_places(plan)))
    waived = shortfalls(plan)
    notes = [
        *waived.values(),
        *unsearched,
        *[AS_IS_NOTE] * plan.settings.as_is,
        *_trucks(plan),
        *_unlike_streams(plan),
        *_homes(plan),
        *_unused_rates(plan),
        *_monthly(plan),
        *_signs(plan),
        *_places(plan),
        *[BOUND_NOTE] * (plan.lower_bound_m > 0),
    ]
    return plan.changed(waived=tuple(waived), notes=tuple(dict.fromkeys(notes)))


def _on_foot(plan: Plan) -> Iterator[str]:
    yield (
        "Postman mode ignores one-way streets, turn rules, loads and shifts. "
        "It suits carts and crews on foot."
    )
    motorway = np.isin(plan.network.highway, list(NEVER_COLLECTED))
    if any(motorway[route.arcs >> 1].any() for route in plan.routes):
        yield "A route follows a motorway. Close the motorway to keep crews off it."
    if plan.marks.both_kerbs[plan.street_days > 0].any():
        yield "Postman mode serves each street in one pass, also where both kerbs are marked."
    if plan.settings.break_minutes:
        yield "Postman mode plans no break."


def _trucks(plan: Plan) -> Iterator[str]:
    if plan.missing_minutes:
        fewer = count(trucks_by_type(plan.routes).total() - 1, "truck")
        yield (
            f"The work nearly fits {fewer}: about {np.ceil(plan.missing_minutes):,.0f} minutes are "
            "missing in the period. Slightly longer shifts or a nearer tip may save a truck."
        )


def _unlike_streams(plan: Plan) -> Iterator[str]:
    most, spread = plan.settings.fair_minutes, spread_minutes(plan)
    if len(plan.settings.streams) > 1 and most is not None and spread > most:
        yield (
            "Shifts are evened within each stream. Between streams, the routes of one day differ "
            f"by up to {spread:.0f} minutes, so let the crews take turns."
        )


def _homes(plan: Plan) -> Iterator[str]:
    from_the_map = np.isnan(plan.marks.households) & (plan.street_visits > 0)
    if plan.counts_homes and np.isnan(plan.marks.households).all() and from_the_map.any():
        if (known := plan.settings.known_households) is None:
            yield str(home_count(plan.network, from_the_map))
        elif plan.network.households.any():
            mapped = plan.network.households[plan.network.collectable].sum()
            yield f"The map's {mapped:,.0f} homes are scaled to the town's {known:,.0f}."


def _unused_rates(plan: Plan) -> Iterator[str]:
    for stream in plan.settings.streams:
        by_length = plan.settings.applied(stream).waste_from == "length"
        by_homes_only = "kg_per_household" in stream.settings and "kg_per_km" not in stream.settings
        if by_length and by_homes_only and np.isnan(plan.marks.households).all():
            yield (
                f"The waste per home of {stream.name} was not used, since homes are not counted. "
                f"It has the usual {plan.settings.kg_per_km:,g} kg per kilometre. Count the homes, "
                "or give the stream its own waste per kilometre."
            )


def _monthly(plan: Plan) -> Iterator[str]:
    if any(rule and (rule.monthly or rule.months) for rule in set(plan.work.rule.tolist())):
        yield (
            "The routes show a month of four weeks in which every rule is due. Monthly rules "
            "follow the month and not this cycle, and the residents' dates are the true ones."
        )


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
            lon, lat = plan.network.node_points[depot.junction]
            guess = " This guess flatters every figure, so give the real depot and tip."
            yield (
                f"No depot was given, so routes start amid the work, at {lat:.5f},{lon:.5f}."
                + guess * (plan.settings.mode == "truck")
            )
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
        yield (
            f"The {what} at {lat:.5f},{lon:.5f} was moved {metres:,.0f} m to the nearest junction "
            "that the routes can use."
        )

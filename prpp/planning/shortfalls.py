"""The wishes and limits that a trucks' plan does not keep, each with a sentence for the planner."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

import numpy as np

from prpp.model.messages import Template, notes
from prpp.model.plans import wishes
from prpp.model.plans.plan import Plan
from prpp.model.results.figures import beyond_range, overruns
from prpp.model.results.measures import measures, side_by_side, spread_of
from prpp.model.results.money import trucks_by_type
from prpp.model.results.streets import street_measures
from prpp.model.town.signs import THROUGH_TRAFFIC
from prpp.planning.clock import late_routes
from prpp.planning.survey.signs import through_traffic_note

Shortfall = tuple[str, str]  # a name for Plan.waived, and its sentence


def shortfalls(plan: Plan) -> dict[str, str]:
    """By its name in `Plan.waived`, what falls short. Today's rounds are held to no wish."""
    return dict(() if plan.settings.as_is else _wishes(plan)) | shortfalls_of_routes(plan)


def shortfalls_of_routes(plan: Plan) -> dict[str, str]:
    """The same without the wishes, which only a whole period can meet."""
    return dict([*(_limits(plan) if plan.settings.as_is else ()), *_through_traffic(plan)])


def _wishes(plan: Plan) -> Iterator[Shortfall]:
    yield from _uneven_days(plan)
    yield from _idle_trucks(plan)
    yield from _unfair_shifts(plan)
    yield from _areas(plan)
    yield from _unfinished_streets(plan)


def _areas(plan: Plan) -> Iterator[Shortfall]:
    """Each wish once, with the streams that miss it and the figures of the worst of them."""
    streams, missed = plan.settings.streams, defaultdict(list)
    for number, stream in enumerate(streams):
        for wish, miss, template, values in _area_misses(plan, number):
            missed[wish].append((miss, stream.name, template, values))
    for wish, misses in missed.items():
        _, _, template, values = max(misses, key=lambda entry: entry[0])
        names = [name for _, name, _, _ in misses] if len(streams) > 1 else []
        yield wish, template(streams=names, **values)


def _area_misses(
    plan: Plan, stream: int
) -> Iterator[tuple[str, float, Template, dict[str, float]]]:
    """The wishes that one stream misses: by how much, and the note with its values."""
    settings, found = plan.settings.applied(plan.settings.streams[stream]), measures(plan, stream)
    if (miss := settings.together_share - found.together) > 0:
        values = {"share": found.together, "asked": settings.together_share}
        yield "together", miss, notes.DAYS_APART, values
    asked = wishes.most_strays(settings)
    if wishes.judges_strays(plan, stream) and found.strays > asked:
        yield "strays", found.strays - asked, notes.STRAYS, {"share": found.strays, "asked": asked}
    junctions = settings.territories * wishes.ONE_TRUCK_JUNCTIONS
    repeats = settings.territories * wishes.ONE_TRUCK_REPEATS
    if (miss := max(junctions - found.one_truck_junctions, repeats - found.one_truck_repeats)) > 0:
        values = {
            "junctions": found.one_truck_junctions,
            "junctions_asked": junctions,
            "repeats": found.one_truck_repeats,
            "repeats_asked": repeats,
        }
        yield "territories", miss, notes.AREAS_OVERLAP, values


def _unfair_shifts(plan: Plan) -> Iterator[Shortfall]:
    unfair = [
        (spread_of(routes), most)
        for routes in side_by_side(plan)
        if (most := wishes.fair_minutes(plan, routes)) is not None and spread_of(routes) > most
    ]
    if unfair:
        minutes, asked = max(unfair)
        yield "fair", notes.UNFAIR(minutes=minutes, asked=asked)


def _unfinished_streets(plan: Plan) -> Iterator[Shortfall]:
    if not (strength := wishes.finishing(plan)):
        return
    found = street_measures(plan)
    comes_back = found.come_backs * strength > wishes.MOST_COME_BACKS
    splits = found.split_streets * strength > wishes.MOST_SPLIT_STREETS
    if (comes_back and found.block_pairs >= wishes.BLOCK_PAIRS_JUDGED) or (
        splits and found.short_streets >= wishes.SHORT_STREETS_JUDGED
    ):
        note = notes.UNFINISHED(
            come_backs=found.come_backs,
            come_backs_asked=wishes.MOST_COME_BACKS / strength,
            split=found.split_streets,
            split_asked=wishes.MOST_SPLIT_STREETS / strength,
        )
        yield "finish", note


def _uneven_days(plan: Plan) -> Iterator[Shortfall]:
    if not wishes.wants_even_days(plan) or not plan.routes:
        return
    days, balance = [route.day - 1 for route in plan.routes], plan.settings.balance
    hours = np.bincount(days, [route.hours for route in plan.routes], plan.settings.days)
    if np.abs(hours / hours.mean() - 1).max() <= balance:
        return
    cause = "ties" if len(plan.settings.streams) > 1 else "choices"
    if (plan.marks.pinned | plan.marks.barred)[plan.street_days > 0].any():
        cause = "pins"
    least, most, mean = float(hours.min()), float(hours.max()), float(hours.mean())
    yield "balance", notes.UNEVEN(least=least, most=most, mean=mean, asked=balance, cause=cause)


def _idle_trucks(plan: Plan) -> Iterator[Shortfall]:
    fleet = trucks_by_type(plan.routes)
    for kind in plan.settings.truck_types:
        own = plan.settings_of(kind.name)
        wanted, used = (kind.count, fleet[kind.name]) if kind.count else (own.trucks, fleet.total())
        if own.use_all_trucks and wanted is not None and kind.count != 0 and used < wanted:
            name = kind.name if kind.count else ""
            yield "all_trucks", notes.IDLE_TRUCKS(used=used, wanted=wanted, kind=name)


def _limits(plan: Plan) -> Iterator[Shortfall]:
    settings, fleet = plan.settings, trucks_by_type(plan.routes)
    late = {route: found.minutes for route, found in late_routes(plan).items()}
    for name, template, minutes in (
        ("shift", notes.SHIFT_WAIVED, overruns(plan)),
        ("hours", notes.HOURS_WAIVED, late),
    ):
        if minutes:
            worst = max(minutes, key=minutes.__getitem__)
            most = ceil(minutes[worst])
            yield name, template(routes=len(minutes), worst=plan.round_name(worst), minutes=most)
    if far := beyond_range(plan):
        worst = max(far, key=far.__getitem__)
        note = notes.RANGE_WAIVED(routes=len(far), worst=plan.round_name(worst), km=far[worst])
        yield "range", note
    limits = [(kind.count, fleet[kind.name]) for kind in settings.truck_types]
    for allowed, needed in [*limits, (settings.trucks, fleet.total())]:
        if allowed is not None and needed > allowed:
            yield "trucks", notes.TRUCKS_WAIVED(most=allowed, needed=needed)
    masks = np.unique(plan.job_days[~plan.work.rule.astype(bool)]).tolist()
    if any(mask and mask not in settings.calendar.patterns(mask.bit_count()) for mask in masks):
        yield "days", notes.SPACING_WAIVED()


def _through_traffic(plan: Plan) -> Iterator[Shortfall]:
    for kind in plan.settings.truck_types:
        routes = [route for route in plan.routes if route.truck.type == kind.name]
        marks, settings = plan.marks_of(kind.name), plan.settings_of(kind.name)
        if routes and (note := through_traffic_note(plan.network, marks, settings, routes)):
            yield THROUGH_TRAFFIC, note

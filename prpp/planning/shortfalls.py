"""The wishes and limits that a trucks' plan does not keep, each with a sentence for the planner."""

from collections.abc import Iterator

import numpy as np

from prpp.model.plans import wishes
from prpp.model.plans.plan import Plan
from prpp.model.results.figures import day_figures, overruns
from prpp.model.results.measures import Measures, measures
from prpp.model.results.money import trucks_by_type
from prpp.model.service.settings import Settings
from prpp.model.town.signs import THROUGH_TRAFFIC
from prpp.model.words import count
from prpp.planning.survey.signs import through_traffic_note

Shortfall = tuple[str, str]  # a name for Plan.waived, and its sentence
_LONGER = "A longer search may help."


def shortfalls(plan: Plan) -> dict[str, str]:
    """By its name in `Plan.waived`, what falls short. Today's rounds are held to no wish."""
    found = [*(_limits(plan) if plan.settings.as_is else _wishes(plan)), *_through_traffic(plan)]
    return {
        name: "\n".join(dict.fromkeys(sentence for own, sentence in found if own == name))
        for name, _ in found
    }


def _wishes(plan: Plan) -> Iterator[Shortfall]:
    yield from _uneven_days(plan)
    yield from _idle_trucks(plan)
    streams = plan.settings.streams
    for number, stream in enumerate(streams):
        settings, measured = plan.settings.applied(stream), measures(plan, number)
        prefix = f"{stream.name}: " * (len(streams) > 1)
        for name, sentence in _missed(settings, measured, wishes.judges_strays(plan, number)):
            yield name, prefix + sentence


def _missed(settings: Settings, measured: Measures, judges_strays: bool) -> Iterator[Shortfall]:
    if measured.together < settings.together_share:
        yield (
            "together",
            f"{measured.together:.1%} of neighbouring streets share their days, where "
            f"{settings.together_share:.0%} was asked. Pins, even days or a small town can force "
            f"this. {_LONGER}",
        )
    if judges_strays and measured.strays > wishes.most_strays(settings):
        yield (
            "strays",
            f"{measured.strays:.1%} of the weekly streets have another day than most around them, "
            f"where at most {wishes.most_strays(settings):.1%} was asked. Pins can force this. "
            f"{_LONGER}",
        )
    if settings.fair_minutes is not None and measured.spread_minutes > settings.fair_minutes:
        yield (
            "fair",
            f"On the least fair day, the longest route takes {measured.spread_minutes:.0f} minutes "
            f"more than the shortest, where at most {settings.fair_minutes:g} was asked. Locked "
            f"routes, given streets or outlying work can force this. {_LONGER}",
        )
    junctions = settings.territories * wishes.ONE_TRUCK_JUNCTIONS
    repeats = settings.territories * wishes.ONE_TRUCK_REPEATS
    if measured.one_truck_junctions < junctions or measured.one_truck_repeats < repeats:
        yield (
            "territories",
            f"The trucks' areas overlap. {measured.one_truck_junctions:.1%} of the streets that "
            f"meet have one truck ({junctions:.0%} was asked), and "
            f"{measured.one_truck_repeats:.1%} of those with several visits always get the same "
            f"crew ({repeats:.0%}). {_LONGER}",
        )


def _uneven_days(plan: Plan) -> Iterator[Shortfall]:
    hours, balance = np.array([day.hours for day in day_figures(plan)]), plan.settings.balance
    if balance >= 1 or np.abs(hours / hours.mean() - 1).max() <= balance:
        return
    cause = "There are too few streets, or their frequencies allow too few choices of days."
    if len(plan.settings.streams) > 1:
        cause = "Each stream is evened by itself, and some have little work or tied days."
    if (plan.marks.pinned | plan.marks.barred)[plan.street_days > 0].any():
        cause = "Pinned and barred days limit the choice; lifting some may help."
    yield (
        "balance",
        f"The days are uneven: from {hours.min():.1f} to {hours.max():.1f} hours, where within "
        f"{balance:.0%} of {hours.mean():.1f} was asked. {cause} A longer search may also help.",
    )


def _idle_trucks(plan: Plan) -> Iterator[Shortfall]:
    fleet = trucks_by_type(plan.routes)
    for kind in plan.settings.truck_types:
        own = plan.settings_of(kind.name)
        wanted, used = (kind.count, fleet[kind.name]) if kind.count else (own.trucks, fleet.total())
        if own.use_all_trucks and wanted is not None and kind.count != 0 and used < wanted:
            which = f"{kind.name} truck" if kind.count else "truck"
            yield (
                "all_trucks",
                f"Only {used} of {count(wanted, which)} have work, where all were to be used. "
                "There is too little that the others could do.",
            )


def _limits(plan: Plan) -> Iterator[Shortfall]:
    settings, fleet = plan.settings, trucks_by_type(plan.routes)
    if late := overruns(plan):
        worst = max(late, key=late.__getitem__)
        yield (
            "shift",
            f"The shift is waived: {count(len(late), 'route')} of today's rounds would overrun it, "
            f"most of all round {worst.round} on {settings.calendar.name(worst.day - 1)}, by "
            f"{np.ceil(late[worst]):.0f} minutes.",
        )
    limits = [(settings.trucks, fleet.total())]
    limits += [(kind.count, fleet[kind.name]) for kind in settings.truck_types]
    for most, needed in limits:
        if most is not None and needed > most:
            yield (
                "trucks",
                f"The limit of {count(most, 'truck')} is waived: the rounds need {needed}.",
            )
    masks = np.unique(plan.job_days[~plan.work.rule.astype(bool)]).tolist()
    if any(mask and mask not in settings.calendar.patterns(mask.bit_count()) for mask in masks):
        yield "days", "Even spacing is waived: some of today's streets have uneven days."


def _through_traffic(plan: Plan) -> Iterator[Shortfall]:
    for kind in plan.settings.truck_types:
        routes = [route for route in plan.routes if route.truck.type == kind.name]
        marks, settings = plan.marks_of(kind.name), plan.settings_of(kind.name)
        if routes and (note := through_traffic_note(plan.network, marks, settings, routes)):
            yield THROUGH_TRAFFIC, note

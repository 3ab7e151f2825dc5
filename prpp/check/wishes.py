"""A trucks' plan meets each of the planner's wishes, or admits that it does not."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from prpp.check.recount import Recount
from prpp.model.plans import wishes
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route
from prpp.model.results.measures import measures
from prpp.model.results.streets import street_measures

_SLACK = 1e-6


def check_wishes(plan: Plan) -> Iterator[str]:
    """Yield the wishes that are neither met nor waived. Today's rounds are held to none."""
    if plan.settings.mode != "truck" or plan.settings.as_is:
        return
    recount = Recount(plan)
    hours = {
        route: (recount.minutes(route).sum() + route.wait_minutes.sum() + route.break_minutes) / 60
        for route in plan.routes
    }
    missed = [*_even_days(plan, hours), *_all_trucks(plan), *_fair_shifts(plan, hours)]
    missed += _finished_streets(plan)
    for stream in range(len(plan.settings.streams)):
        missed += _areas(plan, stream)
    yield from (sentence for wish, sentence in missed if wish not in plan.waived)


def _even_days(plan: Plan, hours: dict[Route, float]) -> Iterator[tuple[str, str]]:
    settings, mean = plan.settings, sum(hours.values()) / plan.settings.days
    for day in range(1, settings.days + 1) if wishes.wants_even_days(plan) else ():
        worked = sum(own for route, own in hours.items() if route.day == day)
        if abs(worked - mean) > settings.balance * mean + _SLACK:
            yield (
                "balance",
                f"Day {day} has {worked:.1f} hours of work, more than "
                f"{settings.balance:.0%} from the mean of {mean:.1f}.",
            )


def _fair_shifts(plan: Plan, hours: dict[Route, float]) -> Iterator[tuple[str, str]]:
    crews = defaultdict(list)
    for route in plan.routes:
        crews[route.day, route.truck.type, route.shift].append(route)
    for (day, _, _), routes in crews.items():
        most, minutes = wishes.fair_minutes(plan, routes), [60 * hours[route] for route in routes]
        if most is not None and (spread := max(minutes) - min(minutes)) > most + _SLACK:
            yield (
                "fair",
                f"On day {day} the routes differ by {spread:.0f} minutes, and {most:g} may.",
            )


def _finished_streets(plan: Plan) -> Iterator[tuple[str, str]]:
    if not (strength := wishes.finishing(plan)) or "finish" in plan.waived:
        return
    found = street_measures(plan)
    judged = found.block_pairs >= wishes.BLOCK_PAIRS_JUDGED
    if judged and found.come_backs * strength > wishes.MOST_COME_BACKS:
        yield "finish", f"The crews come back for {found.come_backs:.1%} of the blocks that meet."
    judged = found.short_streets >= wishes.SHORT_STREETS_JUDGED
    if judged and found.split_streets * strength > wishes.MOST_SPLIT_STREETS:
        yield "finish", f"{found.split_streets:.1%} of the short streets are split between days."


def _areas(plan: Plan, stream: int) -> Iterator[tuple[str, str]]:
    settings, found = plan.settings.applied(plan.settings.streams[stream]), measures(plan, stream)
    if found.together < settings.together_share:
        yield (
            "together",
            f"Only {found.together:.1%} of neighbouring streets share their days, "
            f"and {settings.together_share:.0%} should.",
        )
    if wishes.judges_strays(plan, stream) and found.strays > wishes.most_strays(settings):
        yield "strays", f"{found.strays:.1%} of the weekly streets are strays."
    if found.one_truck_junctions < settings.territories * wishes.ONE_TRUCK_JUNCTIONS:
        yield "territories", f"Only {found.one_truck_junctions:.1%} of junctions have one truck."
    if found.one_truck_repeats < settings.territories * wishes.ONE_TRUCK_REPEATS:
        yield "territories", f"Only {found.one_truck_repeats:.1%} of repeat visits have one truck."


def _all_trucks(plan: Plan) -> Iterator[tuple[str, str]]:
    out = {(route.truck, route.day) for route in plan.routes}
    busiest = {
        kind.name: max(
            Counter(d for truck, d in out if truck.type == kind.name).values(), default=0
        )
        for kind in plan.settings.truck_types
    }
    for kind in plan.settings.truck_types:
        wanted = plan.settings.trucks if kind.count is None else kind.count
        used = sum(busiest.values()) if kind.count is None else busiest[kind.name]
        if plan.settings_of(kind.name).use_all_trucks and used < (wanted or 0):
            yield "all_trucks", f"Only {used} of {wanted} trucks have work, and all should."

"""A trucks' plan meets each of the planner's wishes, or admits that it does not."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from prpp.check.recount import Recount
from prpp.model.plans import wishes
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route
from prpp.model.results.measures import measures

_SLACK = 1e-6


def check_wishes(plan: Plan) -> Iterator[str]:
    """Yield the wishes that are neither met nor waived. Today's rounds are held to none."""
    if plan.settings.mode != "truck" or plan.settings.as_is:
        return
    recount = Recount(plan)
    hours = {route: recount.hours(route) for route in plan.routes}
    missed = [*_even_days(plan, hours), *_all_trucks(plan)]
    for stream in range(len(plan.settings.streams)):
        missed += [*_fair_shifts(plan, stream, hours), *_areas(plan, stream)]
    yield from (sentence for wish, sentence in missed if wish not in plan.waived)


def _even_days(plan: Plan, hours: dict[Route, float]) -> Iterator[tuple[str, str]]:
    settings, mean = plan.settings, sum(hours.values()) / plan.settings.days
    for day in range(1, settings.days + 1) if settings.balance < 1 else ():
        worked = sum(own for route, own in hours.items() if route.day == day)
        if abs(worked - mean) > settings.balance * mean + _SLACK:
            yield (
                "balance",
                f"Day {day} has {worked:.1f} hours of work, more than "
                f"{settings.balance:.0%} from the mean of {mean:.1f}.",
            )


def _fair_shifts(plan: Plan, stream: int, hours: dict[Route, float]) -> Iterator[tuple[str, str]]:
    most = plan.settings.applied(plan.settings.streams[stream]).fair_minutes
    crews = defaultdict(list)
    for route in plan.routes:
        if stream in route.stream:
            crews[route.day, route.truck.type].append(60 * hours[route])
    for (day, _), minutes in crews.items():
        if most is not None and (spread := max(minutes) - min(minutes)) > most + _SLACK:
            yield (
                "fair",
                f"On day {day} the routes differ by {spread:.0f} minutes, and {most:g} may.",
            )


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
    busiest = {
        kind.name: max(
            Counter(r.day for r in plan.routes if r.truck.type == kind.name).values(), default=0
        )
        for kind in plan.settings.truck_types
    }
    for kind in plan.settings.truck_types:
        wanted = plan.settings.trucks if kind.count is None else kind.count
        used = sum(busiest.values()) if kind.count is None else busiest[kind.name]
        if plan.settings_of(kind.name).use_all_trucks and used < (wanted or 0):
            yield "all_trucks", f"Only {used} of {wanted} trucks have work, and all should."

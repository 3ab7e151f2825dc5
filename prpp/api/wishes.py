"""What each of the planner's wishes costs, found by planning without it."""

from dataclasses import replace
from typing import Any, NamedTuple, cast

from prpp.api.planning import Control, search
from prpp.api.searching import Request, plan_watched
from prpp.model.plans.plan import Plan
from prpp.model.plans.wishes import PRICED, TURNED_OFF
from prpp.model.project import Project
from prpp.model.results.comparison import within_noise
from prpp.model.results.figures import figures
from prpp.model.results.money import in_currency, per_year
from prpp.model.service.settings import Settings
from prpp.model.words import count
from prpp.planning.clock import Timetable
from prpp.planning.routes import with_routes
from prpp.processes import Line


class WishCost(NamedTuple):
    """What a plan with a wish needs beyond one without it."""

    trucks: int
    hours: float  # in the period
    km: float  # in the period
    cost_per_year: float
    measurable: bool  # False if the plan is no worse with it, beyond the search's own noise


def wish_costs(project: Project, seconds: float, line: Line) -> tuple[Plan, dict[str, WishCost]]:
    """A plan with the project's wishes, and the cost of each that is turned on, and of its hours.

    Every search has the same start and as much time. Once stopped, no further wish is weighed.
    """
    settings = {wish: without(project.settings, wish) for wish in TURNED_OFF}
    variants = {
        w: replace(project, settings=s) for w, s in settings.items() if s != project.settings
    }
    if has_hours(project):
        variants["hours"] = without_hours(project)
    searches = len(variants) + 1
    plan = plan_watched(project, Request(seconds), line, f"1 of {searches}: with all wishes…")
    costs = {}
    for number, (wish, variant) in enumerate(variants.items(), 2):
        if line.stopped():
            break
        words = f"{number} of {searches}: without {PRICED[wish]}…"
        other = plan_watched(variant, Request(seconds), line, words)
        if not line.stopped():
            costs[wish] = _cost(plan, other)
    return plan, costs


def without(settings: Settings, wish: str) -> Settings:
    """The settings with a wish turned off, also in every stream that has its own value for it."""
    off = cast(dict[str, Any], TURNED_OFF[wish])
    streams = tuple(
        replace(stream, settings={k: v for k, v in stream.settings.items() if k not in off})
        for stream in settings.service.streams
    )
    return settings.changed(service=replace(settings.service, streams=streams), **off)


def has_hours(project: Project) -> bool:
    """Whether any street, container or tip has hours that bind the plan."""
    blank = Plan(network=project.network, marks=project.marks, settings=project.settings, routes=())
    return Timetable(blank).has_hours


def without_hours(project: Project) -> Project:
    """The project with no hours: neither the planner's, nor the map's, nor the tips'."""
    service = project.settings.service
    tips = tuple(replace(tip, open=None) for tip in service.tips)
    settings = project.settings.changed(use_hours=False, service=replace(service, tips=tips))
    return replace(project, marks=project.marks.without_hours(), settings=settings)


def price_hours(project: Project, control: Control) -> str:
    """A sentence on what the hours of the project's plan cost. This is a search."""
    plan, free = project.plan, without_hours(project)
    assert plan is not None
    start = with_routes(plan.changed(marks=free.marks, settings=free.settings), plan.routes)
    price = _cost(plan, search(free, control, start=start))
    if not price.measurable:
        return "Beside a plan without them, the hours cost nothing that can be measured."
    trucks = f"{count(price.trucks, 'truck')}, " if price.trucks > 0 else ""
    return (
        f"Beside a plan without them, the hours cost {trucks}{price.hours:,.1f} hours in the "
        f"period and {in_currency(price.cost_per_year, plan.settings.currency)} a year."
    )


def _cost(plan: Plan, other: Plan) -> WishCost:
    kept, dropped = figures(plan), figures(other)
    clear = kept.trucks > dropped.trucks or len(within_noise(plan, other)) < 2
    return WishCost(
        trucks=kept.trucks - dropped.trucks,
        hours=kept.hours - dropped.hours,
        km=kept.km - dropped.km,
        cost_per_year=per_year(plan, kept.cost - dropped.cost),
        measurable=clear and kept.cost > dropped.cost,
    )

"""What each of the planner's wishes costs, found by planning without it."""

from dataclasses import replace
from typing import Any, NamedTuple, cast

from prpp.api.searching import Request, plan_watched
from prpp.model.plans.plan import Plan
from prpp.model.plans.wishes import TURNED_OFF, WISHES
from prpp.model.project import Project
from prpp.model.results.comparison import within_noise
from prpp.model.results.figures import figures
from prpp.model.results.money import per_year
from prpp.model.service.settings import Settings
from prpp.processes import Line


class WishCost(NamedTuple):
    """What a plan with a wish needs beyond one without it."""

    trucks: int
    hours: float  # in the period
    km: float  # in the period
    cost_per_year: float
    measurable: bool  # False if the plan is no worse with it, beyond the search's own noise


def wish_costs(project: Project, seconds: float, line: Line) -> tuple[Plan, dict[str, WishCost]]:
    """A plan with the project's wishes, and the cost of each that is turned on.

    Every search has the same start and as much time. Once stopped, no further wish is weighed.
    """
    variants = {wish: without(project.settings, wish) for wish in TURNED_OFF}
    variants = {wish: other for wish, other in variants.items() if other != project.settings}
    searches = len(variants) + 1
    plan = plan_watched(project, Request(seconds), line, f"1 of {searches}: with all wishes…")
    costs = {}
    for number, (wish, settings) in enumerate(variants.items(), 2):
        if line.stopped():
            break
        words = f"{number} of {searches}: without {WISHES[wish]}…"
        other = plan_watched(replace(project, settings=settings), Request(seconds), line, words)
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

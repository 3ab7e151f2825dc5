"""Remembering what was worked out from a plan, since the page is drawn again after every click."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from prpp.model.plans.plan import Plan
from prpp.model.results import figures, measures, streets, today

Function = TypeVar("Function", bound=Callable[..., Any])


def remembered(function: Function) -> Function:
    """Cache a function of a plan and further arguments, for as long as the plan lives."""
    known: WeakKeyDictionary[Plan, dict[Hashable, Any]] = WeakKeyDictionary()

    @wraps(function)
    def recall(plan: Plan, *arguments: Hashable) -> Any:
        results = known.setdefault(plan, {})
        if arguments not in results:
            results[arguments] = function(plan, *arguments)
        return results[arguments]

    return cast(Function, recall)


totals = remembered(figures.figures)
truck_totals = remembered(figures.truck_figures)
round_measures = remembered(measures.measures)
street_measures = remembered(streets.street_measures)
homes_left_out = remembered(today.households_unserved)
_stream_part = remembered(Plan.of_stream)


def stream_part(plan: Plan, stream: str) -> Plan:
    """One stream's part of a plan; the whole plan if it has no other, or not that one."""
    names = [own.name for own in plan.settings.streams]
    return _stream_part(plan, stream) if stream in names and len(names) > 1 else plan

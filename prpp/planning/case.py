"""The case for change: today's rounds, new rounds on today's days, and new days too."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY
from prpp.model.service.calendar import days_of, mask_of
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.planning.budget import portion
from prpp.planning.pipeline import plan_week
from prpp.planning.search import ready
from prpp.planning.trucks.layouts import rank
from prpp.solver.control import Control

# The shares of the time. Ordering today's rounds is the least of the three searches.
_TIME = (1, 2, 3)


def plan_case(
    network: Network,
    marks: Marks,
    settings: Settings,
    control: Control,
    begins: Callable[[str], None] = lambda name: None,
) -> dict[str, Plan]:
    """The three plans by name. Where only today's days are known, as pins, the first is missing."""
    if settings.mode != "truck":
        raise InputError("The case for change compares trucks' plans. Choose truck mode.")
    marks = marks.fitted(settings.calendar)
    has_rounds = any(own.rounds.astype(bool).any() for own in (marks, *marks.streams.values()))
    if not has_rounds:
        marks = _in_each_stream(marks, _pins_as_rounds)
        _require_days(marks)
    control = ready(settings.mode, settings.method, control, marks.frequency)
    free = replace(settings, as_is=False)

    plans: dict[str, Plan] = {}
    if has_rounds:
        begins(TODAY)
        as_is = replace(settings, as_is=True, max_changed_homes=None)
        plans[TODAY] = plan_week(network, marks, as_is, portion(control, _TIME, 0))

    begins(SAME_DAYS)
    pinned = _in_each_stream(marks, _pinned_to_rounds) if len(settings.streams) == 1 else marks
    same_days = plans[SAME_DAYS] = plan_week(
        network,
        pinned,
        replace(free, max_changed_homes=0),
        portion(control, _TIME, 1),
        held=plans.get(TODAY),
    )

    begins(NEW_DAYS)
    new_days = plan_week(
        network,
        _in_each_stream(marks, _freed),
        free,
        portion(control, _TIME, 2),
        start=None if free.max_changed_homes is None else same_days,
        held=same_days,
    )
    # Today's days are among the new ones, so a search that finds nothing better keeps them.
    plans[NEW_DAYS] = min(new_days, same_days, key=rank)
    return plans


def _in_each_stream(marks: Marks, change: Callable[[Marks], Marks]) -> Marks:
    return replace(
        change(marks), streams={name: change(own) for name, own in marks.streams.items()}
    )


def _require_days(marks: Marks) -> None:
    if not any(own.rounds.astype(bool).any() for own in (marks, *marks.streams.values())):
        how = remedy(
            app="Import a schedule with days and rounds, or draw the rounds on the map",
            command="Give a --schedule with days and a round column",
        )
        raise InputError(
            f"Today's rounds and days are not known, so nothing can be compared. {how}."
        )


def _today(marks: Marks) -> Ints:
    return np.array([mask_of(day for day, _ in visits) for visits in marks.rounds], np.int64)


def _pins_as_rounds(marks: Marks) -> Marks:
    streets = np.flatnonzero(
        (np.bitwise_count(marks.pinned) == marks.frequency) & (marks.pinned > 0)
    )
    rounds = [tuple((day, "") for day in days_of(mask)) for mask in marks.pinned[streets].tolist()]
    return marks.edit(streets, rounds=rounds)


def _pinned_to_rounds(marks: Marks) -> Marks:
    today = _today(marks)
    differs = (today > 0) & (marks.frequency > 0) & ~marks.by_kerb & (marks.pinned != today)
    days = today[differs]
    return marks.edit(differs, frequency=np.bitwise_count(days), pinned=days, barred=0)


def _freed(marks: Marks) -> Marks:
    """The marks without the pins that only state today's days, and with today's visits."""
    today = _today(marks)
    known = (today > 0) & (marks.frequency > 0)
    marks = marks.edit(known & (marks.pinned == today), pinned=0)
    other = known & ~marks.by_kerb & ~marks.rule.astype(bool)
    marks = marks.edit(other, frequency=np.bitwise_count(today[other]))
    return marks.edit(
        known,
        **{
            side: [rule and replace(rule, day_sets=()) for rule in getattr(marks, side)[known]]
            for side in ("left_rule", "right_rule")
        },
    )

"""The case for change: today's rounds, new rounds on today's days, and new days too."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from prpp.check import check_plan
from prpp.model.arrays import Ints
from prpp.model.errors import InputError
from prpp.model.messages import notes
from prpp.model.plans.plan import Plan, Route
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY
from prpp.model.results.money import cost, per_year
from prpp.model.results.today import changed_homes
from prpp.model.service.calendar import days_of, mask_of
from prpp.model.service.settings import Settings
from prpp.model.service.work import list_work
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.planning.budget import portion
from prpp.planning.clock import late_routes
from prpp.planning.notes import annotated, with_note
from prpp.planning.pipeline import plan_week
from prpp.planning.routes import with_routes
from prpp.planning.search import ready
from prpp.solver.control import Control

# Today's rounds are searched with these shares of the time in turn, until they have settled: until
# a search as long as all before it gains less than SETTLED of their running cost.
_BASELINE_SHARES, SETTLED = (1, 1, 2, 4), 0.002
# The shares of the searches that follow: on today's days, with few new days, and with any.
_LATER_SHARES = (4, 3, 4)
# Where the search is stopped by count, today's rounds get at least so many for each visit.
BASELINE_ITERATIONS_A_VISIT = 25
# A new day pays if each home that must learn it saves so many minutes of a crew's pay a year.
MINUTES_A_CHANGED_HOME = 2.0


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
    marks, has_rounds = marks.fitted(settings.calendar), _has_rounds(marks)
    if not has_rounds:
        marks = marks.mapped(_pins_as_rounds)
        _require_days(marks)
    control = ready(settings.mode, settings.method, control, marks.frequency)
    free = replace(settings, as_is=False)

    plans: dict[str, Plan] = {}
    if has_rounds:
        begins(TODAY)
        as_is = replace(settings, as_is=True, max_changed_homes=None)
        plans[TODAY] = _settled(network, marks, as_is, control)

    begins(SAME_DAYS)
    shares = (sum(_BASELINE_SHARES) if has_rounds else 0, *_LATER_SHARES)
    pinned = marks.mapped(_pinned_to_rounds) if len(settings.streams) == 1 else marks
    plans[SAME_DAYS] = plan_week(
        network,
        pinned,
        replace(free, max_changed_homes=0),
        portion(control, shares, 1),
        held=plans.get(TODAY),
    )

    begins(NEW_DAYS)
    plans[NEW_DAYS] = _with_new_days(plans[SAME_DAYS], marks.mapped(_freed), free, control, shares)
    if not changed_homes(plans[NEW_DAYS]):
        # What was saved without a new day belongs to the step before.
        plans[SAME_DAYS] = _with_routes_of(plans[NEW_DAYS], plans[SAME_DAYS])
    return {name: plan.changed(name=name) for name, plan in plans.items()}


def _settled(network: Network, marks: Marks, settings: Settings, control: Control) -> Plan:
    """Today's rounds, each in the best order of several searches, with a note if more may gain."""
    shares = (*_BASELINE_SHARES, sum(_LATER_SHARES))
    least = BASELINE_ITERATIONS_A_VISIT * int(list_work(network, marks, settings).visits.sum())
    best = None
    for turn, share in enumerate(_BASELINE_SHARES):
        limits = replace(portion(control, shares, turn), seed=(control.seed + turn) % 2**32)
        if control.iterations:
            limits = replace(limits, iterations=share * max(control.iterations, least))
        found = plan_week(network, marks, settings, limits)
        searched = limits.iterations != 0 and not any(map(notes.UNSEARCHED.made, found.notes))
        before, best = best, found if best is None else _best_of_each_round(best, found)
        if not searched or control.stop():
            break
        # Two short searches may agree by chance, so the second must not be much worse either.
        agrees = turn > 1 or _running_cost(found) <= (1 + SETTLED) * _running_cost(best)
        if before and agrees and _running_cost(best) >= (1 - SETTLED) * _running_cost(before):
            return best
    assert best is not None
    return with_note(best, notes.UNSETTLED())


def _best_of_each_round(one: Plan, other: Plan) -> Plan:
    """Two orderings of the same rounds as one. No round's order bears on another's."""

    def priced(plan: Plan) -> list[tuple[float, float, Route]]:
        late = {route: found.minutes for route, found in late_routes(plan).items()}
        return [(late.get(r, 0.0), _running_cost(plan, [r]), r) for r in plan.routes]

    def rounds(plan: Plan) -> list[tuple[object, ...]]:
        return [(r.day, r.truck, r.round, r.collect.sum()) for r in plan.routes]

    if rounds(one) != rounds(other) or any(route.shift for route in one.routes):
        return min(one, other, key=_running_cost)
    pairs = zip(priced(one), priced(other), strict=True)
    return annotated(with_routes(one, (min(pair, key=lambda e: e[:2])[-1] for pair in pairs)))


def _running_cost(plan: Plan, routes: list[Route] | None = None) -> float:
    """The part of the cost that the order of the streets can change."""
    parts = cost(plan, routes)
    return parts.crews + parts.overtime + parts.kilometres


def _with_new_days(
    same_days: Plan, marks: Marks, settings: Settings, control: Control, shares: tuple[int, ...]
) -> Plan:
    """The plan that is best once each home's new day has its price, or within a cap on them."""
    network, capped = same_days.network, settings.max_changed_homes is not None
    if capped:
        limits = portion(control, (*shares[:2], sum(shares[2:])), 2)
        found = [plan_week(network, marks, settings, limits, start=same_days)]
    else:
        few = portion(control, shares, 2)
        found = [plan_week(network, marks, settings, few, start=same_days, keep_days=True)]
        free = portion(control, shares, 3)
        found.append(plan_week(network, marks, settings, free, held=same_days))
    price = 0.0 if capped else MINUTES_A_CHANGED_HOME / 60 * settings.crew_cost_per_hour

    def yearly(plan: Plan) -> float:
        return per_year(plan, sum(cost(plan)))

    best = min([same_days, *found], key=lambda plan: yearly(plan) + price * changed_homes(plan))
    if best is same_days:
        # With the planner's own settings, the plan can be carried on like any other.
        relaxed = _with_routes_of(same_days, found[0])
        best = same_days if relaxed is found[0] else relaxed
    cheapest = min(found, key=yearly)
    if not changed_homes(best) and changed_homes(cheapest) and yearly(cheapest) < yearly(best):
        share = 1 - yearly(cheapest) / yearly(best)
        return with_note(best, notes.DAYS_KEPT(homes=changed_homes(cheapest), share=share))
    return best


def _with_routes_of(source: Plan, plan: Plan) -> Plan:
    """A plan with another's routes, or as it is if they break a rule of its marks and settings."""
    taken = annotated(plan.changed(routes=source.routes, missing_minutes=None))
    return plan if check_plan(taken) else taken


def _has_rounds(marks: Marks) -> bool:
    """Whether any round has a name. Days that were taken from pins have none."""
    visits = (set(own.rounds.tolist()) for own in (marks, *marks.streams.values()))
    named = any(name for own in visits for rounds in own for _, name in rounds)
    return named or any(container.round for container in marks.containers)


def _require_days(marks: Marks) -> None:
    known = any(own.rounds.astype(bool).any() for own in (marks, *marks.streams.values()))
    if not known:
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

"""How many trucks the work needs: an estimate from the hours, and trials that settle it."""

import math
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats
from prpp.solver.fleet.construct.design import measured_effort
from prpp.solver.fleet.construct.routing import made_valid, other_trucks
from prpp.solver.fleet.construct.zones import held_days
from prpp.solver.fleet.districts.rounds import Search
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import NO_PASS, Route, route_times, trucks_of
from prpp.solver.problem import NO_TRUCK

Rebuild = Callable[[list[Route], int], list[Route]]  # a plan's work for so many trucks
MOVES_FOR_FULL_GAIN = 150  # per visit; a shorter search is trusted to save less


class Trials(NamedTuple):
    """What the trials have left."""

    plans: dict[int, list[Route]]  # the last plan for each number of trucks, valid or not
    long: bool  # whether the best plan came from a long cooling, which should not be melted again


def settled_trucks(instance: Instance) -> list[int]:
    """The trucks that have a locked route or a given visit."""
    fleet = instance.problem.fleet
    return sorted({truck for truck, _ in fleet.locked} | set(fleet.given[:, 2].tolist()))


def roster(instance: Instance, count: int) -> list[int]:
    """The numbers of so many trucks: the settled ones, then those of the earlier plan, then new."""
    known = instance.start_truck != NO_TRUCK
    work = np.bincount(instance.start_truck[known], (instance.work * instance.visits + 1)[known])
    earlier = sorted(np.flatnonzero(work).tolist(), key=lambda truck: work[truck] < work.max() / 2)
    settled = settled_trucks(instance)
    trucks = list(dict.fromkeys([*settled, *earlier]))[: max(count, len(settled))]
    return sorted([*trucks, *islice(other_trucks(instance, trucks), max(0, count - len(trucks)))])


def trucks_for(instance: Instance, effort: Floats) -> int:
    """The trucks that these efforts fill, over the period and on the days that cannot be eased."""
    problem, fleet, least = instance.problem, instance.problem.fleet, len(settled_trucks(instance))
    if not problem.shift:
        return max(1, least)
    shifts = effort / (instance.params.fleet_size.fullest * problem.shift)
    locked = np.bincount([day for _, day in fleet.locked], minlength=instance.days)
    due = instance.visits - np.bitwise_count(instance.done)
    capped = instance.wishes.most_changed_homes is not None and instance.changeable_homes > 0
    held = held_days(instance, instance.keep_days * (not capped)) & ~instance.done
    fixed = instance.bits(held).T @ shifts + locked
    usable = instance.open_days(slice(None))
    needed = math.ceil(max(fixed.max(), (shifts @ due + locked @ usable) / usable.sum()))
    return max(needed, 1, least, fleet.most * fleet.use_all)


def trucks_expected(instance: Instance, plan: list[Route], gain: float) -> int:
    """The trucks that a plan will need once the search has saved a share of its driving.

    The planner's limit is tried if twice that saving would reach it.
    """
    problem, effort = instance.problem, measured_effort(instance, plan)
    stops = sum(1 + np.count_nonzero(route.passes == NO_PASS) for route in plan) * bool(
        problem.tips
    )
    time = max(1, sum(route.time for route in plan))
    fixed = stops * problem.unload_time + sum(problem.pass_time[r.served].sum() for r in plan)
    likely, hoped = (
        trucks_for(instance, effort * (1 - g * (1 - fixed / time))) for g in (gain, 2 * gain)
    )
    return problem.fleet.most if hoped <= problem.fleet.most < likely else likely


def trusted(search: Search, plan: list[Route], gain: float) -> float:
    """The part of a gain that the rest of the budget can be trusted to bring."""
    return gain * min(1.0, search.moves_per_visit(plan) / MOVES_FOR_FULL_GAIN) ** 0.5


def try_fleets(
    search: Search, plan: list[Route], count: int, rebuild: Rebuild, start: float
) -> Trials:
    """Cool briefly with so many trucks, then with more if they fail or fewer if those may do."""
    instance, params = search.instance, search.instance.params.fleet_size
    plans, long = dict[int, list[Route]](), False
    while search.done < 1:
        plan = search.cool(
            plan, params.city_trial_share if search.is_city else params.trial_share, start
        )
        expected = trucks_expected(instance, plan, trusted(search, plan, params.trial_gain))
        if expected <= count and not _fits(instance, plan):
            at_limit = count == instance.problem.fleet.most
            plan = search.cool(
                plan, params.limit_share if at_limit else params.retrial_share, start
            )
            long = _fits(instance, plan)
        plans[count] = plan
        if _fits(instance, plan):
            failed = max((tried for tried in plans if tried < count), default=0)
            if search.is_city:
                expected = trucks_expected(instance, plan, -params.city_margin)
            fewer = max(expected, failed + 1)
            if fewer >= count or search.done > params.latest or long:
                break
            count = fewer
        else:
            count = min(max(count + 1, expected, _fullest_day(instance, plan)), search.best.trucks)
            if count in plans:
                break
        plan = rebuild(plan, count)
        search.offer_start(plan)
    return Trials(plans, long)


def _fits(instance: Instance, plan: list[Route]) -> bool:
    """Whether a plan's trucks suffice, if need be with a further stop at a tip."""
    if any(route.time > instance.problem.shift for route in plan):
        return False
    return len(trucks_of(instance, made_valid(instance, plan))) <= len(trucks_of(instance, plan))


def _fullest_day(instance: Instance, plan: list[Route]) -> int:
    """The shifts that the fullest day fills entirely."""
    return int(route_times(instance, plan).sum(axis=0).max() // (instance.problem.shift or np.inf))


def missing_time(instance: Instance, plan: list[Route], trucks: int, trials: Trials) -> int:
    """By how much the work overruns the shifts of one truck fewer, as far as is known."""
    shift = instance.problem.shift
    if not shift or trucks == 1:
        return 0
    if trucks - 1 in trials.plans:
        return sum(max(0, route.time - shift) for route in trials.plans[trucks - 1])
    return int(np.maximum(0, route_times(instance, plan).sum(axis=0) - (trucks - 1) * shift).sum())

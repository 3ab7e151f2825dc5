"""How many trucks of each type the work needs: an estimate from the hours, and trials of it."""

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.fleet.construct.allotment import settled_trucks, trucks_for
from prpp.solver.fleet.construct.estimates import measured_effort
from prpp.solver.fleet.construct.routing import made_valid, other_trucks
from prpp.solver.fleet.districts.rounds import Search
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_MASK
from prpp.solver.fleet.routes import NO_PASS, Route, overrun, route_times, trucks_of
from prpp.solver.fleet_problem import NEVER, NO_TRUCK

Rebuild = Callable[[list[Route], Ints], list[Route]]  # a plan's work for so many trucks per type

MOVES_FOR_FULL_GAIN = 150  # per visit; a shorter search is trusted to save less


class Trials(NamedTuple):
    """What the trials have left."""

    plans: dict[tuple[int, ...], list[Route]]  # the last plan for each fleet, valid or not
    long: bool  # whether the best plan came from a long cooling, which should not be melted again


def counts_of(instance: Instance, plan: list[Route]) -> Ints:
    """Per type, the trucks of a plan."""
    return np.bincount(instance.types_of(trucks_of(instance, plan)), minlength=len(instance.types))


def roster(instance: Instance, counts: Ints) -> list[int]:
    """The numbers of so many trucks: the settled ones, then those of the earlier plan, then new."""
    if instance.problem.fleet.exactly is not None:
        return sorted(instance.problem.fleet.exactly)
    known = instance.start_truck != NO_TRUCK
    work = np.bincount(
        instance.start_truck[known], (instance.service[0] * instance.visits + 1)[known]
    )
    earlier = sorted(np.flatnonzero(work).tolist(), key=lambda truck: work[truck] < work.max() / 2)
    settled, trucks = settled_trucks(instance), []
    for kind, count in enumerate(counts.tolist()):
        own = [t for t in dict.fromkeys([*settled, *earlier]) if instance.type_of(t) == kind]
        own = [truck for n, truck in enumerate(own) if n < count or truck in settled]
        trucks += [*own, *islice(other_trucks(instance, kind, own), max(0, count - len(own)))]
    return sorted(trucks)


def trucks_expected(instance: Instance, plan: list[Route], gain: float) -> Ints:
    """The trucks that a plan will need once the search has saved a share of its deadhead.

    A fleet within the planner's limits is tried if it takes somewhat more than that saving.
    """
    driving = sum(map(_between_visits, plan)) / max(1, sum(r.time - r.wait for r in plan))
    effort = measured_effort(instance, plan)
    likely = trucks_for(instance, effort * (1 - gain * driving))
    if within_fleet_limits(instance, likely):
        return likely
    hope = instance.params.fleet_size.fullest * (1 - 2 * max(gain, 0) * driving)
    hoped = trucks_for(instance, effort * hope)
    return hoped if within_fleet_limits(instance, hoped) else likely


def _between_visits(route: Route) -> int:
    """The time of driving from visit to visit. The search saves little of the way to a tip."""
    visit = route.passes != NO_PASS
    return int((route.legs[1:-1][visit[:-1] & visit[1:]] & TIME_MASK).sum())


def within_fleet_limits(instance: Instance, counts: Ints) -> bool:
    """Whether the planner allows so many trucks."""
    return bool((np.r_[counts, counts.sum()] <= instance.most_trucks).all())


def trusted(search: Search, plan: list[Route], gain: float) -> float:
    """The part of a gain that the rest of the budget can be trusted to bring."""
    return float(gain * min(1.0, search.moves_per_visit(plan) / MOVES_FOR_FULL_GAIN) ** 0.5)


def try_fleets(
    search: Search, plan: list[Route], counts: Ints, rebuild: Rebuild, start: float
) -> Trials:
    """Cool briefly with so many trucks, then with more if they fail or fewer if those may do."""
    instance, params = search.instance, search.instance.params.fleet_size
    plans, long = dict[tuple[int, ...], list[Route]](), False
    while search.done < 1:
        share = params.city_trial_share if search.is_city else params.trial_share
        plan = search.cool(plan, share, start)
        expected = trucks_expected(instance, plan, trusted(search, plan, params.trial_gain))
        fits = _fits(instance, plan)
        other_mix = expected.sum() == counts.sum() and tuple(expected) not in {
            *plans,
            tuple(counts),
        }
        if expected.sum() <= counts.sum() and not fits and not other_mix:
            at_limit = not within_fleet_limits(instance, _one_more(instance, plan, counts))
            share = params.limit_share if at_limit else params.retrial_share
            plan = search.cool(plan, 1.0 if search.is_city else share, start)
            long = fits = _fits(instance, plan)
        plans[tuple(counts)] = plan
        if fits:
            if search.is_city:
                expected = trucks_expected(instance, plan, -params.city_margin)
            failed = max((sum(tried) for tried in plans if sum(tried) < counts.sum()), default=0)
            if not failed < expected.sum() < counts.sum() or search.done > params.latest or long:
                break
            counts = expected
        else:
            more = _one_more(instance, plan, counts)
            counts = expected if other_mix or expected.sum() >= more.sum() else more
            if counts.sum() >= search.best.trucks and search.best.rank.is_valid:
                counts = counts_of(instance, search.best.plan)
            if tuple(counts) in plans:
                break
        plan = rebuild(plan, counts)
        search.offer_start(plan)
    return Trials(plans, long)


def _fits(instance: Instance, plan: list[Route]) -> bool:
    """Whether a plan's trucks suffice, if need be with a further stop at a tip."""
    if any(overrun(instance, route) for route in plan):
        return False
    return len(trucks_of(instance, made_valid(instance, plan))) <= len(trucks_of(instance, plan))


def _one_more(instance: Instance, plan: list[Route], counts: Ints) -> Ints:
    """A truck more of the type that overruns most, or of an allowed one that can do its work."""
    late, further = np.zeros(len(counts)), counts + np.eye(len(counts), dtype=np.int64)
    for route in plan:
        able = instance.able[:, instance.problem.pass_job[route.served]].mean(axis=1)
        able[instance.type_of(route.truck)] = 2
        late += (overrun(instance, route) + 1e-6) * able
    allowed = np.array([within_fleet_limits(instance, fleet) for fleet in further]) & (late > 0)
    return further[np.lexsort((late, allowed))[-1]]


def missing_time(instance: Instance, plan: list[Route], trials: Trials) -> int | None:
    """By how much the work overruns the shifts of one truck fewer, as far as is known."""
    trucks = trucks_of(instance, plan)
    if len(trucks) < 2 or (instance.shifts == NEVER).any():
        return None
    for counts, tried in trials.plans.items():
        if sum(counts) == len(trucks) - 1:
            return sum(overrun(instance, route) for route in tried)
    if instance.has_clock or len(instance.types) > 1:  # the sum of the hours says too little
        return None
    room = (len(trucks) - 1) * instance.shifts[0]
    return int(np.maximum(0, route_times(instance, plan).sum(axis=0) - room).sum())

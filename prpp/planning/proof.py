"""What no plan for some work can do without. docs/bound.md explains the proof."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.town.network import Network
from prpp.model.words import count
from prpp.planning import effort
from prpp.planning.survey.moves import link_sources
from prpp.planning.trucks.workload import Workload
from prpp.solver.bound.budget import Budget
from prpp.solver.bound.haulage import Haulage


class Proof(NamedTuple):
    """Lower bounds, each over all plans with any number of trucks. Zero where nothing is proven."""

    metres: float = 0.0
    hours: float = 0.0
    trucks: int = 0


class _Passes(NamedTuple):
    """The passes of some workloads; see `Haulage`."""

    key: Ints  # the same for one pass in whichever workload
    street: Ints
    choice: Ints
    is_open: Bools
    seconds: Floats
    fill: Floats


def prove(options: Sequence[Workload], budget: Budget) -> Proof:
    """Bound the plans that do each job once, in any of the workloads that hold it."""
    from prpp.solver.bound.trucks import truck_bounds

    if not options:
        return Proof()
    bounds = truck_bounds(_haulage(options), budget)
    return Proof(bounds.metres, bounds.seconds / 3600, bounds.trucks)


def shortfall(plan: Plan, trucks: int) -> str:
    """A sentence on what a plan's proof says of doing its work with fewer trucks."""
    if plan.lower_bound_trucks <= trucks:
        return "A longer search may yet make it fit."
    fewest = f"No plan can do with fewer than {count(plan.lower_bound_trucks, 'truck')}"
    shift = max(plan.settings_of(kind.name).shift_hours for kind in plan.settings.truck_types)
    missing = int(60 * (plan.lower_bound_hours - trucks * plan.settings.days * shift))
    if missing < 1:
        return f"{fewest}."
    return f"{fewest}: the period lacks at least {count(missing, 'minute')}."


def _haulage(options: Sequence[Workload]) -> Haulage:
    """The work, for a truck that has the best of all types and may use any depot and any tip."""
    network, settings = options[0].network, [load.settings for load in options]
    depots = [load.access.depot for load in options if load.access.depot is not None]
    tips = [tip for load in options for tip in load.access.tips]
    junction = np.arange(len(network.node_id))
    junction[depots] = depots[0]
    passes, stops = _best_passes(options), [*depots, *tips]
    is_open = np.zeros((len(network), 2), bool)
    for load in options:
        is_open.ravel()[load.access.turns.arc] = True
    idle = _idle_dead_ends(network, is_open[:, 0] | is_open[:, 1], passes.street, stops)
    is_open[idle] = False
    turning = np.min([_turn_seconds(load, stops, idle) for load in options], axis=0)
    walked = [street for load in options for street in load.access.walked]
    return Haulage(
        nodes=len(junction),
        depot=depots[0],
        tips=np.unique(junction[tips]),
        days=options[0].days,
        patterns=tuple(days for load in options for days in load.patterns),
        gaps={days: waited for load in options for days, waited in load.gaps.items()},
        shift_seconds=max(3600 * own.shift_hours - 60 * own.break_minutes for own in settings),
        break_seconds=60 * min(own.break_minutes for own in settings),
        unload_seconds=60 * min(own.unload_minutes for own in settings),
        u=junction[network.u],
        v=junction[network.v],
        is_open=is_open,
        metres=np.where(np.isin(np.arange(len(network)), walked), 0.0, network.length_m),
        drive_seconds=np.min([effort.drive_seconds(network, own) for own in settings], axis=0),
        turn_seconds=np.where(is_open.any(axis=1), turning.reshape(-1, 2).min(axis=1), 0),
        pass_street=passes.street,
        pass_is_open=passes.is_open,
        pass_choice=passes.choice,
        pass_seconds=passes.seconds,
        pass_fill=passes.fill,
    )


def _idle_dead_ends(network: Network, is_open: Bools, worked: Ints, stops: list[int]) -> Bools:
    """The open streets that lead to no work, no stop and no loop, such as driveways."""
    left, needless = is_open.copy(), np.ones(len(network), bool)
    needless[worked] = False
    while True:
        ways = np.bincount(np.r_[network.u[left], network.v[left]], minlength=len(network.node_id))
        ways[stops] = 0
        last = left & needless & ((ways[network.u] == 1) | (ways[network.v] == 1))
        if not last.any():
            return is_open & ~left
        left &= ~last


def _turn_seconds(load: Workload, stops: list[int], idle: Bools) -> Floats:
    """Per arc, half of the quickest turns into it and out of it; infinite if it is closed.

    So a dead end's way in and way out share its U-turn. A visit to `idle` streets is one turn,
    as slow as the U-turn that it takes. A truck that stops turns for nothing.
    """
    network, turns = load.network, load.access.turns
    before, after = turns.arc[link_sources(turns)], turns.arc[turns.to]
    seconds = np.maximum(turns.time - 1, 0) / effort.PER_SECOND
    seconds[idle[before >> 1] | idle[after >> 1]] = load.settings.u_turn_seconds
    into, out_of = np.full((2, 2 * len(network)), np.inf)
    np.minimum.at(into, after, seconds)
    np.minimum.at(out_of, before, seconds)
    into[np.isin(network.tail, stops) | np.isinf(into)] = 0
    out_of[np.isin(network.head, stops) | np.isinf(out_of)] = 0
    return np.where(np.bincount(turns.arc, minlength=len(into)) > 0, (into + out_of) / 2, np.inf)


def _best_passes(options: Sequence[Workload]) -> _Passes:
    """Each pass once, as quick, as light and as free in its direction as any truck finds it."""
    offsets = np.cumsum([0, *(len(load.patterns) for load in options)]).tolist()
    found = _Passes(*map(np.concatenate, zip(*map(_passes, options, offsets), strict=True)))
    order = np.argsort(found.key, kind="stable")
    found = _Passes._make(column[order] for column in found)
    first = np.flatnonzero(np.diff(found.key, prepend=-1))
    return _Passes(
        key=found.key[first],
        street=found.street[first],
        choice=found.choice[first],
        is_open=np.logical_or.reduceat(found.is_open, first),
        seconds=np.minimum.reduceat(found.seconds, first),
        fill=np.minimum.reduceat(found.fill, first),
    )


def _passes(load: Workload, first_pattern: int) -> _Passes:
    """A workload's passes. Their times and loads were rounded up, so one unit is taken off."""
    is_open = np.zeros((len(load.pass_job), 2), bool)
    row, column = np.nonzero(load.pass_states >= 0)
    is_open[row, load.access.turns.arc[load.pass_states[row, column]] & 1] = True
    second_kerb = np.diff(load.pass_job, prepend=-1) == 0
    return _Passes(
        key=2 * load.job[load.pass_job] + second_kerb,
        street=load.street[load.pass_job],
        choice=first_pattern + load.choice[load.pass_job],
        is_open=is_open,
        seconds=np.maximum(load.pass_time - 1, 0) / effort.PER_SECOND,
        fill=np.maximum(load.pass_rate - 1, 0) / effort.PER_KG / load.settings.payload_kg,
    )

"""What no plan for some work can do without. docs/bound.md explains the proof."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network
from prpp.model.words import count
from prpp.planning import effort
from prpp.planning.survey import Survey
from prpp.planning.survey.moves import link_sources
from prpp.planning.survey.reach import Reach
from prpp.planning.trucks.jobs import Jobs, jobs_of
from prpp.solver.bound.budget import Budget
from prpp.solver.bound.haulage import Haulage

_BELOW_ROUNDING = 1 - 1e-9


class Proof(NamedTuple):
    """Lower bounds, each over all plans with any number of trucks. Zero where nothing is proven."""

    metres: float = 0.0
    hours: float = 0.0
    trucks: int = 0


class _Passes(NamedTuple):
    """The passes of some options; see `Haulage`."""

    key: Ints  # the same for one pass in whichever option
    street: Ints
    choice: Ints
    is_open: Bools
    seconds: Floats
    fill: Floats


class _Option(NamedTuple):
    """The jobs of one stream that one truck type could do. A job may stand in several."""

    reach: Reach
    settings: Settings  # plain
    jobs: Jobs
    tips: list[int]


def prove(found: Survey, budget: Budget) -> Proof:
    """Bound the plans that do each served job, with any truck that is able to."""
    from prpp.solver.bound.trucks import truck_bounds

    options, nothing = [], np.zeros(len(found.work), np.int64)
    for stream in range(len(found.blank.settings.streams)):
        for reach in found.reaches:
            if own := np.flatnonzero(reach.able & (found.work.stream == stream)).tolist():
                jobs = jobs_of(found, {job: found.patterns[job] for job in own}, {}, nothing, [])
                tips = [tip.junction for tip in found.blank.tips_of(reach.kind.name, stream)]
                settings = found.blank.settings_of(reach.kind.name, stream)
                options.append(_Option(reach, settings, jobs, tips))
    if not options:
        return Proof()
    bounds = truck_bounds(_haulage(found.blank.network, options), budget)
    # Where there are hours, a truck may go out twice a day.
    crews = 2 if found.work.hours.astype(bool).any() else 1
    return Proof(bounds.metres, bounds.seconds / 3600, -(-bounds.trucks // crews))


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


def _haulage(network: Network, options: Sequence[_Option]) -> Haulage:
    """The work, for a truck that has the best of all types and may use any depot and any tip."""
    settings, calendar = [load.settings for load in options], options[0].settings.calendar
    patterns = [own for load in options for own in dict.fromkeys(load.jobs.patterns)]
    depots = [load.reach.access.depot for load in options if load.reach.access.depot is not None]
    tips = [tip for load in options for tip in load.tips]
    junction = np.arange(len(network.node_id))
    junction[depots] = depots[0]
    passes, stops = _best_passes(options), [*depots, *tips]
    is_open = np.zeros((len(network), 2), bool)
    for load in options:
        is_open.ravel()[load.reach.access.turns.arc] = True
    idle = _idle_dead_ends(network, is_open[:, 0] | is_open[:, 1], passes.street, stops)
    is_open[idle] = False
    turning = np.min([_turn_seconds(network, load, stops, idle) for load in options], axis=0)
    walked = [street for load in options for street in load.reach.access.walked]
    return Haulage(
        nodes=len(junction),
        depot=depots[0],
        tips=np.unique(junction[tips]),
        days=calendar.days,
        patterns=tuple(patterns),
        gaps={
            mask: tuple(calendar.gaps(mask).get(day, 0) for day in range(calendar.days))
            for own in patterns
            for mask in own
        },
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


def _turn_seconds(network: Network, load: _Option, stops: list[int], idle: Bools) -> Floats:
    """Per arc, half of the quickest turns into it and out of it; infinite if it is closed.

    So a dead end's way in and way out share its U-turn. A visit to `idle` streets is one turn,
    as slow as the U-turn that it takes. A truck that stops turns for nothing.
    """
    turns = load.reach.access.turns
    before, after = turns.arc[link_sources(turns)], turns.arc[turns.to]
    seconds = np.maximum(turns.time - 1, 0) / effort.PER_SECOND
    seconds[idle[before >> 1] | idle[after >> 1]] = load.settings.u_turn_seconds
    into, out_of = np.full((2, 2 * len(network)), np.inf)
    np.minimum.at(into, after, seconds)
    np.minimum.at(out_of, before, seconds)
    into[np.isin(network.tail, stops) | np.isinf(into)] = 0
    out_of[np.isin(network.head, stops) | np.isinf(out_of)] = 0
    return np.where(np.bincount(turns.arc, minlength=len(into)) > 0, (into + out_of) / 2, np.inf)


def _best_passes(options: Sequence[_Option]) -> _Passes:
    """Each pass once, as quick, as light and as free in its direction as any truck finds it."""
    offsets = np.cumsum([0, *(len(set(load.jobs.patterns)) for load in options)]).tolist()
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


def _passes(option: _Option, first_pattern: int) -> _Passes:
    """An option's passes."""
    reach, settings, jobs, _ = option
    blank, entry = jobs.found.blank, jobs.entry[jobs.pass_job]
    choices = {own: n for n, own in enumerate(dict.fromkeys(jobs.patterns))}
    choice = np.array([choices[own] for own in jobs.patterns])
    states, is_open = jobs.pass_states(reach), np.zeros((len(entry), 2), bool)
    row, column = np.nonzero(states >= 0)
    is_open[row, reach.access.turns.arc[states[row, column]] & 1] = True
    second_kerb = np.diff(jobs.pass_job, prepend=-1) == 0
    seconds = effort.pass_seconds(blank.network, blank.marks, settings, blank.work)[entry]
    return _Passes(
        key=2 * entry + second_kerb,
        street=blank.work.street[entry],
        choice=first_pattern + choice[jobs.pass_job],
        is_open=is_open,
        seconds=seconds * _BELOW_ROUNDING,
        fill=effort.kg_per_pass_and_day(blank.work)[entry] / settings.payload_kg * _BELOW_ROUNDING,
    )

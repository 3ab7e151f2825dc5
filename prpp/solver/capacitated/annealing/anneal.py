"""The loop over moves. A route may be overloaded meanwhile, at a penalty that adapts."""

from typing import NamedTuple

from prpp.solver.capacitated.annealing.directions import best_directions
from prpp.solver.capacitated.annealing.repair import repair
from prpp.solver.capacitated.annealing.routes import Move, Routes, Segments, copy_route, totals
from prpp.solver.capacitated.annealing.ruin import ruin
from prpp.solver.capacitated.annealing.tails import exchange_tails
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.jit import compiled
from prpp.solver.random import Generator, allowance, below, uniform

_NO_LENGTH = 1 << 60
_LEAST_PENALTY = 1e-12
_MOST_PENALTY = 2.0**31  # no saving pays for any overload at this price


class Copies(NamedTuple):
    """A window's routes three times over. All are the same at first."""

    trial: Routes  # a move changes these
    accepted: Routes  # and then either keeps them here, or takes them back from here
    result: Routes  # the shortest valid ones of the moves' second half, or else of the first


class AnnealingRun(NamedTuple):
    """How long and how hot one annealing is."""

    moves: int
    temperature: float  # in units of length
    penalty: float  # the first price of a unit of overload, in units of length


@compiled
def anneal(
    segments: Segments,
    copies: Copies,
    move: Move,
    run: AnnealingRun,
    params: RuinRepairParams,
    random: Generator,
) -> float:
    """Search, leave the outcome in `copies.result`, and return the last penalty."""
    temperature, penalty = run.temperature, run.penalty
    length, overload = totals(segments, copies.accepted)
    shortest, valid = length, 0
    for done in range(1, run.moves + 1):
        limit = length + int(penalty * overload) + allowance(random, temperature)
        keep = _try_move(segments, copies.trial, move, penalty, limit, params, random)
        for route in range(len(move.changed)):
            if move.changed[route]:
                move.changed[route] = False
                if keep:
                    copy_route(copies.trial, copies.accepted, route)
                else:
                    copy_route(copies.accepted, copies.trial, route)
        if keep:
            length, overload = totals(segments, copies.accepted)
        if done == run.moves // 2:
            shortest = _NO_LENGTH
        if overload == 0 and length < shortest:
            shortest = length
            for route in range(len(move.changed)):
                copy_route(copies.accepted, copies.result, route)
        valid += overload == 0
        if done % params.penalty_period == 0:
            penalty *= params.penalty_step ** (params.valid_share - valid / params.penalty_period)
            penalty, valid = min(max(penalty, _LEAST_PENALTY), _MOST_PENALTY), 0
    return penalty


@compiled
def _try_move(
    segments: Segments,
    routes: Routes,
    move: Move,
    penalty: float,
    limit: int,
    params: RuinRepairParams,
    random: Generator,
) -> bool:
    """Ruin and repair. Says whether length and penalty together end within a limit."""
    seed = 1 + below(random, len(segments.demand) - 1)
    if uniform(random) < params.tails_share:
        exchange_tails(segments, routes, move, seed, params, random)
    count = ruin(segments, routes, move, seed, params, random)
    for route in range(len(move.changed)):
        if move.changed[route]:
            best_directions(segments, routes, move, route)
    length, overload = totals(segments, routes)
    budget = limit - length - int(penalty * overload)
    return repair(segments, routes, move, count, penalty, budget, params, random)

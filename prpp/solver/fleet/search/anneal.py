"""The annealing's loop, and loading a plan into it."""

import math

from prpp.model.arrays import Ints
from prpp.solver.fleet.operators.cross_and_mend import cross_and_mend
from prpp.solver.fleet.operators.cycle_transfer import cycle_transfer
from prpp.solver.fleet.operators.reorient import reorient
from prpp.solver.fleet.operators.respace_tips import respace_tips
from prpp.solver.fleet.operators.ruin_recreate import ruin_recreate
from prpp.solver.fleet.operators.swap_trips import swap_trips
from prpp.solver.fleet.operators.two_opt import two_opt
from prpp.solver.fleet.operators.two_opt_star import two_opt_star
from prpp.solver.fleet.search.edits import drop_empty_trips, insert, is_visit, open_trip
from prpp.solver.fleet.search.journal import begin_move, copy_row, undo_move
from prpp.solver.fleet.search.objective import day_penalty, objective, reprice_all
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet.search.wishes import set_days
from prpp.solver.jit import compiled
from prpp.solver.random import below, uniform


@compiled
def _apply_operator(state: SearchState, visit: int, threshold: float) -> int:
    """Draw an operator and apply it. They stand in the order of `OperatorShares`."""
    odds, draw = state.operator_odds, uniform(state.random)
    trip = state.nodes[state.nodes[visit].trip]
    if trip.load > trip.capacity and uniform(state.random) < state.params.unload_chance:
        return respace_tips(state, visit, threshold)
    if draw < odds[0]:
        return ruin_recreate(state, visit, threshold)
    if draw < odds[1]:
        return cycle_transfer(state, visit, threshold)
    if draw < odds[2]:
        return two_opt(state, visit, threshold)
    if draw < odds[3]:
        return two_opt_star(state, visit, threshold)
    if draw < odds[4]:
        return swap_trips(state, visit, threshold)
    if draw < odds[5]:
        return respace_tips(state, visit, threshold)
    return cross_and_mend(state, visit, threshold)


@compiled
def _try_move(state: SearchState, value: float, temperature: float) -> float:
    """Make one random move, keep it or undo it, and return the objective."""
    begin_move(state)
    move, params = state.move, state.params
    visit = move.number // params.moves_per_sweep + below(state.random, params.sweep_window)
    visit %= state.layout.first_head
    if move.urgent and uniform(state.random) < params.urgent_chance:
        visit = state.urgent[below(state.random, move.urgent)]
    rise = -temperature * math.log(uniform(state.random))
    # The move may also spend what it could save in the price of its route and its day.
    node = state.nodes[visit]
    relief = state.routes[node.route].price + day_penalty(state, node.day, 0)
    move.predicted = _apply_operator(state, visit, rise + relief)
    if move.saved == 1:  # nothing but the totals
        return value
    cost = state.totals.cost
    drop_empty_trips(state)
    move.predicted += state.totals.cost - cost
    new = objective(state)
    if new < value + rise + params.turning_gain * state.rules.street_cost:
        move.predicted += reorient(state)
        new = objective(state)
    if new <= value + rise:
        return new
    undo_move(state)
    move.predicted = 0
    return value


@compiled
def anneal(state: SearchState, moves: int, temperature: float) -> float:
    """Try some moves and return the objective. Valid plans below `move.best_value` are copied."""
    begin_move(state)
    reprice_all(state)
    value = objective(state)
    for left in range(moves, -1, -1):
        if value < state.move.best_value and not state.totals.broken:
            state.move.best_value = value
            for row in range(len(state.rows)):
                copy_row(state.rows, row, state.best_rows, row)
        if left:
            value = _try_move(state, value, temperature)
    return value


@compiled
def load_routes(state: SearchState, steps: Ints, job_days: Ints) -> None:
    """Fill empty routes. Each step is a route, a node, and a visit's way or a stop's tip."""
    begin_move(state)
    for job in range(len(job_days)):
        set_days(state, job, job_days[job])
    for i in range(len(steps)):
        node, last = steps[i, 1], state.nodes[state.layout.first_head + steps[i, 0]].previous
        if is_visit(state, node):
            insert(state, node, last, steps[i, 2])
        else:
            open_trip(state, node, last, steps[i, 2])

"""Simulated annealing over cycles. Visits may be missing meanwhile, at penalties that adapt."""

import math

from prpp.solver.jit import compiled
from prpp.solver.mixed.cycles import BARRED, NO_DAY, MoveDays, close_cycle, push, step_price
from prpp.solver.mixed.flows import Flows, MixedGraph, is_one_piece, missing_visits
from prpp.solver.mixed.params import MixedParams
from prpp.solver.random import Generator, below, uniform


@compiled
def anneal(
    graph: MixedGraph,
    flows: Flows,
    spare: int,
    moves: int,
    temperature: float,
    params: MixedParams,
    random: Generator,
) -> None:
    """Try moves, and keep `flows.best` up to date. At first it is `spare` longer than the plan."""
    edges, missing = len(graph.length), 0
    for edge in range(edges):
        missing += missing_visits(graph, edge, flows.driven[edge])
    for move in range(moves):
        edge = move % edges
        _adapt_penalty(graph, flows, edge, params)
        allowance = -temperature * math.log(uniform(random))
        longer, missed = _try_move(graph, flows, edge, allowance, params, random)
        spare, missing = spare - longer, missing + missed
        if missing == 0 and spare > 0:
            spare = 0
            for day in range(len(flows.passes)):
                for arc in range(2 * edges):
                    flows.best[day, arc] = flows.passes[day, arc]


@compiled
def _adapt_penalty(graph: MixedGraph, flows: Flows, edge: int, params: MixedParams) -> None:
    step = params.penalty_step * graph.unit
    if missing_visits(graph, edge, flows.driven[edge]):
        flows.penalty[edge] += step
    else:
        fall = step * params.mean_missing / len(graph.length)
        flows.penalty[edge] = max(flows.penalty[edge] - fall, 0.0)


@compiled
def _try_move(
    graph: MixedGraph,
    flows: Flows,
    edge: int,
    allowance: float,
    params: MixedParams,
    random: Generator,
) -> tuple[int, int]:
    """Try a cycle through an edge. Returns the length and the missing visits that it adds."""
    count = len(flows.days)
    first = below(random, count)
    forth, back = flows.days[first], NO_DAY
    if count > 1 and uniform(random) < params.transfer_share:
        back = flows.days[(first + 1 + below(random, count - 1)) % count]
    days = MoveDays(forth, back)
    arc, kind = 2 * edge + below(random, 2), below(random, 2 if back == NO_DAY else 4)
    price, reach = step_price(graph, flows, days, arc, kind), allowance + params.reach * graph.unit
    if price > reach:
        return 0, 0
    flows.cycle[0, 0], flows.cycle[0, 1] = arc, kind
    if (
        uniform(random) < params.spur_share
        and step_price(graph, flows, days, arc ^ 1, kind) < BARRED
    ):
        flows.cycle[1, 0], flows.cycle[1, 1] = arc ^ 1, kind
        steps = 2
    else:
        steps = close_cycle(graph, flows, days, reach - price, params.noise * graph.unit, random)
    longer, missed, price = push(graph, flows, days, steps, 1)
    if (
        steps
        and price <= allowance
        and is_one_piece(graph, flows, forth)
        and (back == NO_DAY or is_one_piece(graph, flows, back))
    ):
        return longer, missed
    push(graph, flows, days, steps, -1)
    return 0, 0

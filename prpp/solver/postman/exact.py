"""One day's shortest rural postman tour, by cuts and branching.

The bound's linear programme for a period of one day becomes exact once its variables are whole
and every degree is even. Connection cuts are added until a solution is in one piece.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus, HighsVarType, kHighsIInf
from scipy import sparse

from prpp.model.arrays import Bools, Ints
from prpp.solver.bound.cuts import PASSES
from prpp.solver.bound.parity import quick_bound
from prpp.solver.bound.relaxation import Relaxation
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman.tour import quick_tour
from prpp.solver.problem import Problem

_GUIDED_EVERY = 8  # rounds of cuts


class BoundedTour(NamedTuple):
    """The best tour so far. It is the shortest if its length equals the bound."""

    passes: Ints  # per edge, how often it is driven
    length: int
    bound: int  # no tour is shorter


def exact_tour(
    graph: Graph, served: Bools, depot: int, control: Control, *, branches: int | None = None
) -> Iterator[BoundedTour]:
    """Ever better tours and bounds, until they meet, the control ends, or `branches` are used."""
    problem = Problem(
        nodes=graph.nodes,
        u=graph.u,
        v=graph.v,
        length=graph.length,
        days=1,
        choice=served.astype(np.int64) - 1,
        patterns=((1,),),
        depot=depot,
    )
    passes = quick_tour(graph, served, depot)
    best = BoundedTour(passes, int(passes @ graph.length), quick_bound(problem, graph))
    yield best
    if best.length == best.bound:
        return
    model = Relaxation(problem, graph)
    for step, bound in enumerate(model.bounds(control), 1):
        best = best._replace(bound=max(bound, best.bound))
        if step % _GUIDED_EVERY == 0:
            best = _shorter(best, _guided_tour(model, served, depot), graph)
        yield best
        if best.length == best.bound:
            return
    _make_whole(model, served, control)
    branches = kHighsIInf if branches is None else min(branches, kHighsIInf)
    while best.bound < best.length and branches > 0 and control.done() < 1:
        model.highs.setOptionValue("mip_max_nodes", branches)
        status = model.run(control.seconds_left())
        best = _improved(best, model, served, depot, status == HighsModelStatus.kOptimal)
        yield best
        branches -= max(model.highs.getInfo().mip_node_count, 1)
        cuts = model.separator.violated(model.values)
        if status != HighsModelStatus.kOptimal or not len(cuts.least):
            return
        model.add_cuts(cuts)


def _shorter(best: BoundedTour, passes: Ints, graph: Graph) -> BoundedTour:
    length = int(passes @ graph.length)
    return BoundedTour(passes, length, best.bound) if length < best.length else best


def _guided_tour(model: Relaxation, served: Bools, depot: int) -> Ints:
    """A quick tour under lengths that shrink where the linear programme has deadhead."""
    share = 1.02 - np.minimum(PASSES @ model.values, 1)
    graph = replace(model.graph, length=(16 * share * model.graph.length).astype(np.int64))
    return quick_tour(graph, served, depot)


def _make_whole(model: Relaxation, served: Bools, control: Control) -> None:
    graph, highs = model.graph, model.highs
    edges = np.tile(np.arange(len(served)), 2)
    shape = graph.nodes, len(served)
    meets = sparse.csr_matrix((np.ones(len(edges)), (np.r_[graph.u, graph.v], edges)), shape)
    zeros = np.zeros(graph.nodes)
    model.add_columns(zeros, zeros, meets @ np.ones(len(served)) // 2)  # half of each degree
    rows = sparse.hstack([-meets, meets, 0 * meets, -2 * sparse.identity(graph.nodes)], "csr")
    model.add_rows(rows, -(meets @ served), -(meets @ served), lasting=True)
    columns = np.arange(len(model.cost), dtype=np.int32)
    whole = np.full(len(columns), HighsVarType.kInteger.value, np.uint8)
    highs.changeColsIntegrality(len(columns), columns, whole)
    highs.setOptionValue("presolve", "on")
    highs.setOptionValue("simplex_iteration_limit", kHighsIInf)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(control.done() == 1))


def _improved(
    best: BoundedTour, model: Relaxation, served: Bools, depot: int, optimal: bool
) -> BoundedTour:
    graph = model.graph
    passes = served + PASSES @ np.rint(model.values).astype(np.int64)
    if not (graph.degree(passes) % 2).any():  # a run that was cut short may leave fractions
        if optimal:
            best = best._replace(bound=max(best.bound, int(passes @ graph.length)))
        best = _shorter(best, passes + 2 * graph.links(graph.stops(passes > 0, depot)), graph)
    if math.isfinite(dual := model.highs.getInfo().mip_dual_bound):
        bound = model.service + math.ceil(dual - 1e-6 * (1 + abs(dual)))
        best = best._replace(bound=max(best.bound, bound))
    return best

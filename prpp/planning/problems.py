"""A surveyed town as the arrays that the solvers take."""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.figures import neighbour_pairs
from prpp.model.marks import Marks
from prpp.model.network import Network
from prpp.model.settings import Settings
from prpp.planning import effort
from prpp.planning.access import directions
from prpp.planning.survey import Survey, shift_ticks
from prpp.solver.problem import FleetProblem, Problem

# The detour that is worth making so that two neighbouring streets share their days.
TOGETHER_METRES = 150
# Rounding makes the solver's times a little longer than the true ones, so it aims inside the band.
BALANCE_MARGIN = 0.98


def street_problem(network: Network, settings: Settings, found: Survey) -> Problem:
    """All streets, with their positions unchanged."""
    return Problem(
        nodes=len(network.node_id),
        u=network.u.copy(),
        v=network.v.copy(),
        length=effort.lengths(network),
        days=settings.days,
        choice=found.choice,
        patterns=found.patterns,
        depot=-1 if found.depot is None else found.depot,
        heading=np.rint(network.heading).astype(np.int64) % 360,
    )


def with_edges(problem: Problem, edges: Ints) -> Problem:
    """The problem on a list of its edges, which may repeat."""
    heading = problem.heading
    return replace(
        problem,
        u=problem.u[edges],
        v=problem.v[edges],
        length=problem.length[edges],
        choice=problem.choice[edges],
        heading=None if heading is None else heading.reshape(-1, 2)[edges].ravel(),
    )


def fleet_problem(
    network: Network, marks: Marks, settings: Settings, found: Survey, keep: Ints | None
) -> FleetProblem:
    """The trucks' problem."""
    served = found.choice >= 0
    edge = np.repeat(np.arange(len(network)), served * (1 + marks.both_kerbs))
    states = found.states[edge]
    # Both kerbs of a two-way street are one pass each way; of a one-way street, two the same way.
    each_way = np.flatnonzero((marks.both_kerbs & (directions(network, marks) == 0))[edge])
    states[each_way[0::2], 1] = states[each_way[1::2], 0] = -1
    week = settings.calendar
    return FleetProblem(
        streets=street_problem(network, settings, found),
        turns=found.access.turns,
        pass_edge=edge,
        pass_states=first_column_filled(states),
        pass_rate=effort.pass_rates(network, marks, settings)[edge],
        gaps={
            mask: tuple(week.gaps(mask).get(day, 0) for day in range(week.days))
            for masks in found.patterns
            for mask in masks
        },
        drive_time=effort.ticks(effort.drive_seconds(network, settings)),
        serve_time=effort.ticks(effort.collect_seconds(network, settings)),
        tips=found.tips,
        capacity=int(settings.payload_kg * effort.PER_KG),
        unload_time=int(effort.ticks(settings.unload_minutes * 60)),
        shift=shift_ticks(settings),
        balance=settings.balance * BALANCE_MARGIN if settings.balance < 1 else 1.0,
        position=np.rint(network.to_metres(network.node_points) * effort.PER_METRE).astype(
            np.int64
        ),
        neighbours=neighbour_pairs(network, marks.frequency * served, settings.days),
        together_price=round(settings.together * TOGETHER_METRES * effort.PER_METRE),
        together_share=settings.together_share,
        keep=keep,
    )


def first_column_filled(states: Ints) -> Ints:
    """Pairs of states, with a missing one second."""
    return np.where(states[:, :1] < 0, states[:, ::-1], states)


def relaxation(problem: FleetProblem) -> tuple[Problem, Bools]:
    """What the bound sees of a trucks' problem: an edge per pass, and the arcs that are open."""
    is_open = (
        np.bincount(problem.turns.arc, minlength=2 * len(problem.streets.u)).reshape(-1, 2) > 0
    )
    second_passes = problem.pass_edge[1:][np.diff(problem.pass_edge) == 0]
    edges = np.concatenate([np.flatnonzero(is_open.any(axis=1)), second_passes])
    return with_edges(problem.streets, edges), is_open[edges].ravel()

"""Refusing an edge list that cannot be solved, with the rows that are to blame."""

import numpy as np

from prpp.model.arrays import Bools
from prpp.model.edges import EdgeList
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.service.calendar import Calendar
from prpp.planning.survey.moves import Moves


def require_solvable(
    edges: EdgeList, calendar: Calendar, depot: str | None, capacity: float | None
) -> None:
    """Raise an error if the edge list does not fit the period, the depot or the capacity."""
    _require_days(edges, calendar)
    if not edges.frequency.any():
        raise InputError(f"No edge of '{edges.title}' needs service. Give some a frequency.")
    if depot is not None and edges.node(depot) is None:
        raise InputError(
            f"The depot '{depot}' is not a node of '{edges.title}'. Name one as the file spells "
            f"it, such as '{edges.nodes[0]}'."
        )
    if capacity is None:
        return
    if not 0 < capacity <= 1e12:
        raise InputError(f"The capacity is {capacity:g}; use a number above 0, up to 10¹².")
    if edges.demand is None:
        raise InputError(f"'{edges.title}' has no demand column. Add one, or leave out --capacity.")
    if len(heavy := np.flatnonzero((edges.demand > capacity) & (edges.frequency > 0))):
        raise RulesError(
            f"Some demands are over the capacity of {capacity:g}. Raise it, or split these edges:\n"
            + listing([f"{edges.label(e)} has {edges.demand[e]:g}." for e in heavy.tolist()])
        )


def _require_days(edges: EdgeList, calendar: Calendar) -> None:
    spaced = np.array([not patterns for patterns in edges.patterns], bool)
    if len(wrong := np.flatnonzero(spaced & ~np.isin(edges.frequency, [0, *calendar.divisors]))):
        allowed = ", ".join(map(str, calendar.divisors))
        raise InputError(
            f"Over {calendar.days} days the allowed frequencies are {allowed}, or 0 for no "
            "service. Change --days, list the days in a column 'patterns', or correct these:\n"
            + listing([f"{edges.label(e)} has {edges.frequency[e]}." for e in wrong.tolist()])
        )
    last_day = [max(patterns, default=0).bit_length() for patterns in edges.patterns]
    if late := [edge for edge, day in enumerate(last_day) if day > calendar.days]:
        raise InputError(
            f"The period ends with day {calendar.days}, and some patterns go on to day "
            f"{max(last_day)}. Change --days, or correct these:\n"
            + listing([f"{edges.label(edge)} names day {last_day[edge]}." for edge in late])
        )


def common_piece(edges: EdgeList, moves: Moves, depot: int, tips: tuple[str, ...]) -> Bools:
    """The arcs that closed routes can share with the depot, or with most edges to be served."""
    loop = moves.loops()
    own = loop[0::2]
    anchors = (edges.frequency > 0) if depot < 0 else (edges.u == depot) | (edges.v == depot)
    found = own[anchors & (own >= 0)]
    piece = loop == np.bincount(found).argmax() if len(found) else np.zeros(len(loop), bool)
    if len(apart := np.flatnonzero((edges.frequency > 0) & ~piece[0::2])):
        raise RulesError(
            f"No closed route joins these edges to {'the others' if depot < 0 else 'the depot'}. "
            "Add edges that lead there and back, or solve them separately:\n"
            + listing([f"{edges.label(edge)}." for edge in apart.tolist()])
        )
    reached = {*edges.u[piece[0::2]].tolist(), *edges.v[piece[0::2]].tolist()}
    for tip in tips:
        if edges.node(tip) not in reached:
            raise RulesError(
                f"No closed route joins the tip '{tip}' to the depot. Add edges that lead there "
                "and back, or name another tip."
            )
    return piece

"""The trucks' work as the bound takes it. No figure may be less favourable than the true one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from prpp.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Haulage:
    """Any number of routes a day, each from the depot and back, with a tip after its last service.

    A step of a route makes one pass at most. Sets of days are bit masks.
    """

    nodes: int
    depot: int
    tips: Ints  # nodes
    days: int
    patterns: tuple[tuple[int, ...], ...]  # each entry: the sets of days open to such a pass
    gaps: Mapping[int, Sequence[float]]  # for each of these sets, the days waited on each day
    shift_seconds: float  # without the break; infinite where there is no limit
    break_seconds: float = 0.0  # on each route
    unload_seconds: float

    # Per street.
    u: Ints
    v: Ints
    is_open: Bools  # two columns: whether it may be driven from u to v, and back
    metres: Floats
    drive_seconds: Floats
    turn_seconds: Floats  # half of the quickest turns into it and out of it

    # Per pass.
    pass_street: Ints
    pass_is_open: Bools  # two columns: the directions in which it may be made
    pass_choice: Ints  # its entry in `patterns`
    pass_seconds: Floats  # in place of the street's `drive_seconds`
    pass_fill: Floats  # the share of a payload that it takes for each day waited

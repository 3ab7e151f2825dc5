"""Which marked streets can be served, how and on which days, and why the others cannot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.marks import Marks
from prpp.model.network import Network
from prpp.model.plan import Unserved
from prpp.model.settings import Settings
from prpp.planning import effort
from prpp.planning.access import Access, directions, find_access, why_barred
from prpp.planning.moves import serving_states
from prpp.planning.obstacles import NOT_JOINED, obstacles
from prpp.planning.round_trip import round_trip_ticks


@dataclass(frozen=True, eq=False)
class Survey:
    """The work that can be planned."""

    access: Access
    reachable: Bools  # per street
    unserved: tuple[Unserved, ...]
    choice: Ints  # per street, its entry in `patterns`, or -1 if it is not served
    patterns: tuple[tuple[int, ...], ...]
    states: Ints  # per street and direction, the state in which it can be collected, or -1

    @property
    def depot(self) -> int | None:
        """The junction where routes start."""
        return self.access.depot

    @property
    def tips(self) -> tuple[int, ...]:
        """The junctions where trucks unload."""
        return self.access.tips


class _Reasons:
    """The marked streets that are still in the plan, and the first reason against each other."""

    def __init__(self, marked: Bools) -> None:
        self.left = marked.copy()
        self.found: list[Unserved] = []

    def drop(self, streets: Bools, reason: str | Callable[[int], str]) -> None:
        for s in np.flatnonzero(streets & self.left).tolist():
            self.found.append(Unserved(s, reason if isinstance(reason, str) else reason(s)))
        self.left &= ~streets


def survey(
    network: Network, marks: Marks, settings: Settings, earlier_depot: int | None = None
) -> Survey:
    """Sort the marked streets into those that can be served and those that cannot."""
    access = find_access(network, marks, settings, earlier_depot)
    states = serving_states(access.turns, 2 * len(network)).reshape(-1, 2)
    reachable = states.max(axis=1) >= 0

    reasons = _Reasons(marks.frequency > 0)
    reasons.drop(~network.inside, "It lies outside the chosen area. Load a larger area.")
    reasons.drop(~network.collectable, "Motorways are driven, never collected.")
    barred = ~(access.usable[0::2] | access.usable[1::2])
    reasons.drop(barred, lambda s: why_barred(network, marks, settings, s))
    obstacle = obstacles(network, reachable, barred)
    reasons.drop(
        obstacle == NOT_JOINED,
        "No street of the map joins it to the rest. Load a larger area, or plan it separately.",
    )
    reasons.drop(
        obstacle >= 0,
        lambda s: (
            f"The way there leads through {network.label(obstacle[s])}. "
            + why_barred(network, marks, settings, obstacle[s])
        ),
    )
    reasons.drop(
        ~reachable,
        "One-way streets, turn rules, barriers or barred streets leave no way there and back. "
        "Open a street nearby or correct its direction.",
    )
    if settings.mode == "truck" and reasons.left.any():
        two_ways = marks.both_kerbs & (directions(network, marks) == 0)
        reasons.drop(
            _lacks_a_pass(states, two_ways),
            "The truck can only get along one kerb. Collect it in one pass.",
        )
        in_shift = round_trip_ticks(network, settings, access) <= shift_ticks(settings)
        states = np.where((states >= 0) & in_shift[states], states, -1)
        reasons.drop(
            _lacks_a_pass(states, two_ways),
            f"Getting there, collecting, unloading and returning takes over the shift of "
            f"{settings.shift_hours:g} hours. Lengthen the shift or move the depot.",
        )
    choice, patterns = _day_patterns(network, marks, settings, reasons)
    return Survey(access, reachable, tuple(sorted(reasons.found)), choice, patterns, states)


def shift_ticks(settings: Settings) -> int:
    """The shift in the solvers' units."""
    return int(settings.shift_hours * 3600 * effort.PER_SECOND)


def _lacks_a_pass(states: Ints, two_ways: Bools) -> Bools:
    return (states >= 0).sum(axis=1) < 1 + two_ways


def _day_patterns(
    network: Network, marks: Marks, settings: Settings, reasons: _Reasons
) -> tuple[Ints, tuple[tuple[int, ...], ...]]:
    week = settings.calendar
    longest_gap = np.full(len(network), 7 * week.weeks)
    if settings.mode == "truck":
        rate = np.maximum(effort.pass_rates(network, marks, settings), 1)
        longest_gap = np.minimum(longest_gap, int(settings.payload_kg * effort.PER_KG) // rate)
    wishes = np.column_stack([marks.frequency, marks.pinned, marks.barred, longest_gap])
    kinds, kind = np.unique(wishes * reasons.left[:, None], axis=0, return_inverse=True)
    choice = np.full(len(network), -1)
    patterns: dict[tuple[int, ...], int] = {}
    for k, (frequency, pinned, barred, gap) in enumerate(kinds.tolist()):
        if not frequency:
            continue
        allowed = week.patterns(frequency, pinned, barred)
        if fitting := tuple(mask for mask in allowed if max(week.gaps(mask).values()) <= gap):
            choice[kind == k] = patterns.setdefault(fitting, len(patterns))
        elif allowed:
            reasons.drop(
                kind == k,
                f"One visit yields more than the payload of {settings.payload_kg:,g} kg. "
                "Collect it more often or along each kerb, or check its waste.",
            )
        else:
            reasons.drop(
                kind == k,
                f"Its frequency of {frequency} does not fit its pinned and barred days in a "
                f"period of {week.days} days. Change the frequency or the days.",
            )
    return choice, tuple(patterns)

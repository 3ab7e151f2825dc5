"""What the planner has said about each street."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.arrays import Bools, Floats, Ints, Objects, freeze
from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.service.hours import Hours
from prpp.model.service.rule import Rule
from prpp.model.town.addresses import LEFT as LEFT
from prpp.model.town.addresses import RIGHT as RIGHT
from prpp.model.town.network import Network
from prpp.model.town.roads import ROAD_CLASSES

OPENED, CLOSED = 1, -1
AS_MAPPED = 2
WHOLE_STREET = 0  # in place of a side, LEFT or RIGHT
TURN, REVERSE_IN, WALK_OUT = 1, 2, 3  # how a dead end is served; 0 is as mapped
U_END, V_END = 1, 2  # the bits of `no_turn`

# The value of each field on a street that nobody has touched.
BLANK: dict[str, Any] = {
    "frequency": 0,
    "pinned": 0,
    "barred": 0,
    "both_kerbs": False,
    "access": 0,
    "direction": AS_MAPPED,
    "households": np.nan,
    "waste_kg": np.nan,
    "turning": 0,
    "no_turn": 0,
    "sides_guessed": False,
    "time_factor": 1.0,
    "waste_factor": 1.0,
}
BLANK_OBJECTS: dict[str, Any] = {
    **dict.fromkeys(("rule", "left_rule", "right_rule")),
    **dict.fromkeys(("hours", "left_hours", "right_hours", "avoid", "no_collecting"), ()),
    **dict.fromkeys(("rounds", "closures"), ()),
}
# These describe the street itself, so they are the same for every stream.
OF_THE_STREET = (
    *("access", "direction", "households", "turning", "no_turn", "sides_guessed"),
    *("avoid", "no_collecting", "closures"),
)


@dataclass(frozen=True, kw_only=True)
class Container:
    """A container, or a group of like ones, beside a street."""

    name: str
    at: tuple[float, float]  # latitude, longitude
    street: int  # the street from which it is emptied
    side: int  # RIGHT or LEFT
    litres: float  # of each
    count: int = 1
    stream: str = ""  # empty for the first stream
    rule: Rule | None = None  # without it, its stream's rule, or else once a week
    seconds: float | None = None  # to empty each; without it, as the settings say
    hours: Hours = ()  # it is emptied inside these
    round: str = ""  # the name of the round that empties it today


def _left_out() -> Any:
    """Stands for a column that is not given, until its length is known."""
    return np.empty(0, object)


@dataclass(frozen=True, eq=False, kw_only=True)
class Marks:
    """One entry per street. Sets of days are bit masks: bit 0 is the period's first day."""

    frequency: Ints  # visits per period; 0 is driven only
    pinned: Ints  # days that must be among the street's days
    barred: Ints  # days that may not be
    both_kerbs: Bools  # one pass along each kerb, on the same days
    access: Ints  # 0 as mapped, OPENED or CLOSED
    direction: Ints  # AS_MAPPED, or a value of Network.direction that replaces the map's
    households: Floats  # the planner's own count, or NaN
    waste_kg: Floats  # the planner's own figure per week, or NaN; it wins over households

    # A Rule or None. Where there is one, `frequency` follows from it; see `fitted`.
    rule: Objects = field(default_factory=_left_out)
    # Where either is set, each kerb is served by its own rule, and one without a rule is not.
    left_rule: Objects = field(default_factory=_left_out)
    right_rule: Objects = field(default_factory=_left_out)
    # Today's rounds, as a tuple of (day from 0, name of the round). They bind only a plan as is.
    rounds: Objects = field(default_factory=_left_out)

    # Each entry is Hours. A visit begins and ends inside them, and a kerb's replace the street's.
    hours: Objects = field(default_factory=_left_out)
    left_hours: Objects = field(default_factory=_left_out)
    right_hours: Objects = field(default_factory=_left_out)
    avoid: Objects = field(default_factory=_left_out)  # neither served nor driven
    no_collecting: Objects = field(default_factory=_left_out)  # driven but not served
    # A tuple of (first date, last date). They bear on single dates, never on the standing plan.
    closures: Objects = field(default_factory=_left_out)

    turning: Ints = field(default_factory=_left_out)  # 0 as mapped, TURN, REVERSE_IN or WALK_OUT
    no_turn: Ints = field(default_factory=_left_out)  # U_END and V_END: no place to turn round
    sides_guessed: Bools = field(default_factory=_left_out)  # the kerbs may be the other way round
    # Fitted to the town's records: factors on the time of collecting, and on the waste.
    time_factor: Floats = field(default_factory=_left_out)
    waste_factor: Floats = field(default_factory=_left_out)

    # By name, the marks of streams that do not simply take the streets above.
    streams: Mapping[str, "Marks"] = field(default_factory=dict)
    containers: tuple[Container, ...] = ()

    def __post_init__(self) -> None:
        for name in (*BLANK, *BLANK_OBJECTS):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, _blank_column(name, len(self)))
        freeze(self)

    def __len__(self) -> int:
        return len(self.frequency)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Marks)
            and all(
                (own := getattr(self, name)) is (others := getattr(other, name))
                or np.array_equal(own, others, equal_nan=name in BLANK)
                for name in (*BLANK, *BLANK_OBJECTS)
            )
            and (self.containers, dict(self.streams)) == (other.containers, dict(other.streams))
        )

    @classmethod
    def blank(cls, streets: int) -> "Marks":
        """Marks for a town in which nothing is marked."""
        columns: dict[str, Any] = {name: np.full(streets, value) for name, value in BLANK.items()}
        return cls(**columns)

    @property
    def by_kerb(self) -> Bools:
        """The streets whose kerbs have rules of their own."""
        return self.left_rule.astype(bool) | self.right_rule.astype(bool)

    def edit(self, streets: ArrayLike, **values: Any) -> "Marks":
        """Return a copy with fields set on some streets, given as positions or as a mask.

        A value holds for all the streets, and a list or an array gives one to each. A bare
        frequency replaces any rule, and a rule for the street replaces those of its kerbs. New
        pins replace the days that a rule fixes, and leave it its visits.
        """
        if "rule" in values or "frequency" in values:
            values = {"rule": None, "left_rule": None, "right_rule": None} | values
        where = np.atleast_1d(streets) if np.size(streets) else np.zeros(0, np.int64)
        if "pinned" in values and "rule" not in values:
            repinned = self.pinned[where] != values["pinned"]
            values["rule"] = [
                replace(rule, day_sets=()) if moved and rule and len(rule.day_sets) == 1 else rule
                for rule, moved in zip(np.ravel(self.rule[where]), np.ravel(repinned), strict=True)
            ]
        changed = {name: getattr(self, name).copy() for name in values}
        for name, column in changed.items():
            value = values[name]
            if name in BLANK_OBJECTS:
                each = value if isinstance(value, list | np.ndarray) else [value]
                value = np.fromiter(each, object, len(each))
            column[where] = value
        return replace(self, **changed)

    def fitted(self, calendar: Calendar) -> "Marks":
        """The marks with the frequency of each rule, and the days that it fixes, in a calendar."""
        frequency, pinned, by_kerb = self.frequency.copy(), self.pinned.copy(), self.by_kerb
        for rule in set(self.rule.tolist()) - {None}:
            streets = self.rule == rule
            frequency[streets] = calendar.visits(rule)
            if len(rule.day_sets) == 1:
                pinned[streets] = next(iter(calendar.patterns_of(rule)), 0)
        frequency[by_kerb] = 0
        for rules in (self.left_rule, self.right_rule):
            for rule in set(rules.tolist()) - {None}:
                frequency[rules == rule] += calendar.visits(rule)
        frequency[by_kerb] = np.minimum(frequency[by_kerb], calendar.days)
        streams = {name: own.fitted(calendar) for name, own in self.streams.items()}
        return replace(self, frequency=frequency, pinned=pinned, streams=streams)

    def of_stream(self, name: str) -> "Marks":
        """The marks that hold for one stream, without other streams and containers."""
        shared = {column: getattr(self, column) for column in OF_THE_STREET}
        return replace(self.streams.get(name, self), streams={}, containers=(), **shared)

    def with_stream(self, name: str, own: "Marks") -> "Marks":
        """A copy in which a stream has marks of its own, such as an edited `of_stream`."""
        shared = {column: getattr(own, column) for column in OF_THE_STREET}
        blank = {column: _blank_column(column, len(self)) for column in OF_THE_STREET}
        own = replace(own, streams={}, containers=(), **blank)
        return replace(self, streams={**self.streams, name: own}, **shared)


def _blank_column(name: str, size: int) -> Any:
    if name in BLANK:
        return np.full(size, BLANK[name])
    column = np.empty(size, object)
    column.fill(BLANK_OBJECTS[name])
    return column


def streets_of_class(network: Network, road_class: str) -> Bools:
    """The collectable streets of one road class, or of "all"."""
    wanted = road_class.strip().lower()
    if wanted == "all":
        return network.collectable
    if wanted not in ROAD_CLASSES and wanted not in network.highway:
        close = get_close_matches(wanted, [*ROAD_CLASSES, "all"], n=1)
        hint = f"Did you mean '{close[0]}'? " if close else ""
        raise InputError(
            f"'{road_class}' is not a road class. {hint}"
            f"Use 'all' or one of this town's: {', '.join(sorted(set(network.highway)))}."
        )
    return network.collectable & (np.array(network.highway) == wanted)

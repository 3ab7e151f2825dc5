"""What the planner has said about each street.

The common marks hold for every stream. A stream overrides them field by field and street by
street, so a later common mark reaches it wherever it has said nothing else.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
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
COLUMNS = (*BLANK, *BLANK_OBJECTS)
OF_A_STREAM = tuple(name for name in COLUMNS if name not in OF_THE_STREET)
# Together these say whether and how often a street is served, so they are overridden together.
VISITS = ("frequency", "rule", "left_rule", "right_rule")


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

    # By name, the streams that override something. Each is read in full, as it holds for it.
    streams: Mapping[str, "Marks"] = field(default_factory=dict)
    containers: tuple[Container, ...] = ()

    def __post_init__(self) -> None:
        for name in COLUMNS:
            if not len(getattr(self, name)):
                object.__setattr__(self, name, _blank_column(name, len(self)))
        freeze(self)
        streams = {name: _laid_over(self, own) for name, own in self.streams.items()}
        object.__setattr__(self, "streams", streams)

    def __len__(self) -> int:
        return len(self.frequency)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Marks)
            and len(self) == len(other)
            and self.containers == other.containers
            and not any(_differs(self, other, name).any() for name in COLUMNS)
            and all(
                self.streams.get(name, self._columns) == other.streams.get(name, other._columns)
                for name in {*self.streams, *other.streams}
            )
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

    @property
    def served(self) -> Bools:
        """The streets that are marked for visits."""
        return (self.frequency > 0) | self.rule.astype(bool) | self.by_kerb

    def edit(self, streets: ArrayLike, **values: Any) -> "Marks":
        """Return a copy with fields set on some streets, given as positions or as a mask.

        A value holds for all the streets, and a list or an array gives one to each. A bare
        frequency replaces any rule, and a rule for the street replaces those of its kerbs. New
        pins replace the days that a rule fixes, and leave it its visits. What a stream overrides
        stays; see `edit_all`.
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
        elif "rule" in values and "pinned" not in values:
            # The pins that a rule has fixed go when it goes.
            fixed = [bool(rule) and len(rule.day_sets) == 1 for rule in np.ravel(self.rule[where])]
            values["pinned"] = np.where(fixed, 0, np.ravel(self.pinned[where]))
        changed = {name: getattr(self, name).copy() for name in values}
        for name, column in changed.items():
            value = values[name]
            if name in BLANK_OBJECTS:
                each = value if isinstance(value, list | np.ndarray) else [value]
                value = np.fromiter(each, object, len(each))
            column[where] = value
        return replace(self, **changed)

    def edit_all(self, streets: ArrayLike, **values: Any) -> "Marks":
        """As `edit`, but for every stream that serves the streets, whatever it has overridden."""
        return self.change_all(lambda marks: marks.edit(streets, **values))

    def change_all(self, change: Callable[["Marks"], "Marks"]) -> "Marks":
        """Make one change to the common marks and to each stream's.

        No stream gains a street from which it was kept.
        """
        changed = self.mapped(change)
        streams = {}
        for name, own in changed.streams.items():
            kept_from = self.overrides(name, "frequency") & ~self.streams[name].served
            blank = {column: (BLANK | BLANK_OBJECTS)[column] for column in VISITS}
            streams[name] = own.edit(kept_from & own.served, **blank)
        return replace(changed, streams=streams)

    def mapped(self, change: Callable[["Marks"], "Marks"]) -> "Marks":
        """The marks after a function has remade the common ones and then each stream's.

        The function may return marks for another network. Containers are among the common marks.
        """
        common = change(replace(self, streams={}))
        streams = {
            name: _stream_marks(common, change(self.of_stream(name)), self.has_own_streets(name))
            for name in self.streams
        }
        return replace(common, streams=streams)

    def without_hours(self) -> "Marks":
        """The marks with nothing bound to a time of day."""
        timed = ("hours", "left_hours", "right_hours", "avoid", "no_collecting")
        marks = self.edit_all(np.arange(len(self)), **dict.fromkeys(timed, ()))
        return replace(marks, containers=tuple(replace(c, hours=()) for c in self.containers))

    def fitted(self, calendar: Calendar) -> "Marks":
        """The marks with the frequency of each rule, and the days that it fixes, in a calendar."""
        if self.streams:
            return self.mapped(lambda marks: marks.fitted(calendar))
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
        return replace(self, frequency=frequency, pinned=pinned)

    def of_stream(self, name: str) -> "Marks":
        """The marks that hold for one stream, without other streams and containers."""
        return self.streams.get(name, self)._columns

    def with_stream(self, name: str, own: "Marks", *, own_streets: bool | None = None) -> "Marks":
        """A copy in which some marks hold for a stream, such as an edited `of_stream`.

        With `own_streets`, streets that are marked for all streams later are not added to this
        one. Unless it is given, that is so once one change sets the visits of all common streets.
        """
        common = replace(self, **{column: getattr(own, column) for column in OF_THE_STREET})
        if own_streets is None:
            own_streets = self.has_own_streets(name) or _sets_all(own, self.of_stream(name), self)
        streams = {**common.streams, name: _stream_marks(common, own, own_streets)}
        return replace(common, streams=streams)

    def with_streams_named(self, names: Mapping[str, str]) -> "Marks":
        """The marks with some streams renamed, from the old name to the new."""
        streams = {names.get(name, name): own for name, own in self.streams.items()}
        containers = tuple(
            replace(c, stream=names.get(c.stream, c.stream)) for c in self.containers
        )
        return replace(self, streams=streams, containers=containers)

    def has_own_streets(self, stream: str) -> bool:
        """Whether a stream has its own choice of streets, and takes none from the common marks."""
        own = self.streams.get(stream)
        return isinstance(own, StreamMarks) and own.own_streets

    def overrides(self, stream: str, column: str) -> Bools:
        """The streets on which a stream overrides a column."""
        own = self.streams.get(stream)
        if isinstance(own, StreamMarks) and column in own.overridden:
            return own.overridden[column]
        return np.zeros(len(self), bool)

    @cached_property
    def _columns(self) -> "Marks":
        return Marks(**{name: getattr(self, name) for name in COLUMNS})


@dataclass(frozen=True, eq=False, kw_only=True)
class StreamMarks(Marks):
    """A stream's marks in full. It overrides whatever differs from the common ones under it."""

    common: Marks
    own_streets: bool = False  # it overrides the visits of every street, also where they agree

    @cached_property
    def overridden(self) -> dict[str, Bools]:
        """The streets on which it overrides each column, for the columns that have any."""
        masks = {name: _differs(self, self.common, name) for name in OF_A_STREAM}
        visits = np.logical_or.reduce([masks[name] for name in VISITS]) | self.own_streets
        masks |= dict.fromkeys(VISITS, visits)
        return {name: mask for name, mask in masks.items() if mask.any()}


def _stream_marks(common: Marks, own: Marks, own_streets: bool) -> StreamMarks:
    """Marks as a stream's overrides of common ones. A column that agrees is not kept twice."""
    columns = {name: getattr(common, name) for name in COLUMNS}
    differing = {name: _differs(own, common, name) for name in OF_A_STREAM}
    columns |= {name: getattr(own, name) for name, mask in differing.items() if mask.any()}
    return StreamMarks(**columns, common=common._columns, own_streets=own_streets)


def _sets_all(own: Marks, before: Marks, common: Marks) -> bool:
    """Whether a change of a stream's visits covers every street that the common marks serve."""
    changed = np.logical_or.reduce([_differs(own, before, name) for name in VISITS])
    return bool(changed.any() and changed[common.served].all())


def _laid_over(common: Marks, own: Marks) -> StreamMarks:
    """A stream's overrides, on common marks that may have changed since they were made."""
    if not isinstance(own, StreamMarks):
        return _stream_marks(common, own, _sets_all(own, common, common))
    if all(getattr(common, name) is getattr(own.common, name) for name in COLUMNS):
        return own
    columns = {name: getattr(common, name) for name in COLUMNS}
    for name, mask in own.overridden.items():
        columns[name] = np.where(mask, getattr(own, name), columns[name])
    return StreamMarks(**columns, common=common._columns, own_streets=own.own_streets)


def _differs(marks: Marks, others: Marks, name: str) -> Bools:
    first, second = getattr(marks, name), getattr(others, name)
    if first is second:
        return np.zeros(len(first), bool)
    different: Bools = first != second
    return different & ~(np.isnan(first) & np.isnan(second)) if name in BLANK else different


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

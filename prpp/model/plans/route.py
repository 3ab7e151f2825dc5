"""One truck's day."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints, freeze
from prpp.model.service.hours import time_of_day as time_of_day
from prpp.model.service.parts import TruckType
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER
from prpp.model.town.marks import WHOLE_STREET

TIP = -1  # in place of an arc: the truck unloads where the step before ended

# What these columns of a route hold where they are not given.
_USUAL_STEP = {
    "stream": 0,
    "side": WHOLE_STREET,
    "container": NO_CONTAINER,
    "given": False,
    "done": False,
    "wait_minutes": 0.0,
}
STEP_COLUMNS = ("arcs", "collect", "minutes", "load_kg", *_USUAL_STEP)


class Truck(NamedTuple):
    """A truck with its crew. It is the same on every day, and after planning again."""

    name: str
    type: str  # the name of its TruckType
    number: int  # from 1, through the whole fleet; it picks the truck's colour


def name_truck(settings: Settings, kind: str, number: int) -> Truck:
    """A truck with the planner's name for it, or else one such as 'Truck 2' or 'small 5'."""
    own = settings.truck_names[number - 1] if number <= len(settings.truck_names) else ""
    word = kind if settings.service.truck_types else "Truck"
    return Truck(own or f"{word} {number}", kind, number)


def _left_out() -> Any:
    """Stands for a column that is not given, until its length is known."""
    return np.empty(0)


_BY_NUMBER = Truck("", TruckType().name, 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Route:
    """One truck's or crew's closed route on one day."""

    day: int  # from 1
    number: int  # from 1 within the day, in the order of the trucks' numbers
    truck: Truck = _BY_NUMBER  # unless given, the truck with the route's number

    # One entry per step.
    arcs: Ints
    collect: Bools
    minutes: Floats  # with the turn into the step
    load_kg: Floats  # on board after the step; zeros in postman mode
    stream: Ints = field(default_factory=_left_out)  # the position of the stream being carried
    side: Ints = field(default_factory=_left_out)  # with `container`, which job is collected
    container: Ints = field(default_factory=_left_out)
    given: Bools = field(default_factory=_left_out)  # the planner put this visit on this route
    done: Bools = field(default_factory=_left_out)  # driven before one date was planned anew
    wait_minutes: Floats = field(default_factory=_left_out)  # before the step, after any break

    leaves: float | None = None  # minutes after midnight; None without a clock
    shift: int = 0  # 1 for the second crew of the same truck on that day

    break_before: int = 0  # the step before which the crew rests
    break_minutes: float = 0.0
    locked: bool = False  # planning again leaves it step for step
    round: str = ""  # in a plan of today's rounds, the round's name
    earlier_minutes: float = 0.0  # in one stream's part of a route, the truck's time before it

    def __post_init__(self) -> None:
        for name, usual in _USUAL_STEP.items():
            column = getattr(self, name)
            if len(column) != len(self.arcs) and (column == usual).all():
                object.__setattr__(self, name, np.full(len(self.arcs), usual))
        if self.truck is _BY_NUMBER:
            truck = _BY_NUMBER._replace(name=f"Truck {self.number}", number=self.number)
            object.__setattr__(self, "truck", truck)
        freeze(self)

    @property
    def hours(self) -> float:
        """From leaving the depot to returning, with the waits and the break."""
        return (float(self.minutes.sum() + self.wait_minutes.sum()) + self.break_minutes) / 60

    @property
    def elapsed(self) -> Floats:
        """Minutes from leaving the depot to the start of each step, and lastly to the return.

        A step starts after its wait, and after the break if that lies before it.
        """
        rested = np.arange(len(self.arcs) + 1) >= self.break_before
        worked = np.concatenate([[0.0], np.cumsum(self.minutes)])
        waited = np.cumsum(np.append(self.wait_minutes, 0.0))
        return self.earlier_minutes + worked + waited + self.break_minutes * rested

    def part(self, first: int, beyond: int) -> "Route":
        """Some consecutive steps, with the break if it lies among them."""
        rests = first <= self.break_before < beyond
        before = self.elapsed[first] - self.wait_minutes[first]
        if self.break_before == first:
            before -= self.break_minutes
        return replace(
            self,
            break_before=(self.break_before - first) * rests,
            break_minutes=self.break_minutes * rests,
            earlier_minutes=float(before),
            **{name: getattr(self, name)[first:beyond] for name in STEP_COLUMNS},
        )

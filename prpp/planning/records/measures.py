"""The two measures that are fitted, hours and tonnes, as sums over a plan's steps.

Every array of steps runs through all routes of the plan, one after another.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan, Route
from prpp.model.service.settings import Settings
from prpp.planning.records import scaling
from prpp.planning.routes import with_routes

# Any would do: every step's figure is linear in each factor.
_TRIAL_FACTOR = 1.25


class Factor(NamedTuple):
    """Something that the records may show to be more or less than the settings say."""

    name: str
    powers: scaling.Powers
    spread: float  # the standard deviation of its prior


class Measure(NamedTuple):
    """Hours or tonnes."""

    unit: str
    of_steps: Callable[[Route], Floats]
    besides_steps: Callable[[Route], float]  # what no factor changes
    of_streets: Factor  # it may differ between streams, and between areas
    others: tuple[Factor, ...]
    column: str  # of the marks, which holds what differs between areas
    most_factor: float  # records that are further off than this have a wrong unit or column


HOURS = Measure(
    unit="hours",
    of_steps=lambda route: route.minutes / 60,
    besides_steps=lambda route: route.hours - float(route.minutes.sum()) / 60,
    of_streets=Factor("Collecting", scaling.COLLECTING, 0.3),
    others=(Factor("Driving", scaling.DRIVING, 0.1), Factor("Unloading", scaling.UNLOADING, 0.1)),
    column="time_factor",
    most_factor=4,
)
TONNES = Measure(
    unit="tonnes",
    of_steps=lambda route: np.where(route.collect, np.diff(route.load_kg, prepend=0) / 1000, 0.0),
    besides_steps=lambda route: 0.0,
    of_streets=Factor("Waste", scaling.WASTE, 0.4),
    others=(),
    column="waste_factor",
    most_factor=30,
)


class Steps:
    """Where each step of a plan belongs."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        routes = plan.routes
        self.route: Ints = np.repeat(np.arange(len(routes)), [len(r.arcs) for r in routes])
        self.stream: Ints = np.concatenate([route.stream for route in routes])
        self.collects = np.concatenate([route.collect for route in routes])
        streets = np.concatenate([route.arcs >> 1 for route in routes])
        # A place is one stream's work in one street. Steps that collect nothing point to the first.
        self.place: Ints = np.where(self.collects, self.stream * len(plan.network) + streets, 0)
        self.places = len(plan.settings.streams) * len(plan.network)

    def amounts(self, measure: Measure, settings: Settings) -> Floats:
        """Each step's figure under some settings."""
        plan = self._plan
        if settings is not plan.settings:
            plan = with_routes(plan.changed(settings=settings), plan.routes)
        return np.concatenate([measure.of_steps(route) for route in plan.routes])

    def governed(self, measure: Measure, factor: Factor) -> Floats:
        """The part of each step's figure that grows with a factor."""
        settings = self._plan.settings
        trial = self.amounts(measure, scaling.scaled(settings, factor.powers, _TRIAL_FACTOR))
        return (trial - self.amounts(measure, settings)) / (_TRIAL_FACTOR - 1)

    def by_place(self, amounts: Floats) -> Floats:
        """The sums of some amounts over the steps that collect in each place."""
        return np.bincount(self.place, amounts * self.collects, self.places).astype(float)

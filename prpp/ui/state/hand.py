"""What the page remembers while the planner changes rounds by hand."""

from dataclasses import dataclass
from typing import NamedTuple

from prpp.model.plans.plan import Plan


class Change(NamedTuple):
    """The last change by hand. The page tells of it for as long as `after` is the plan."""

    title: str
    before: Plan
    after: Plan
    notes: tuple[str, ...] = ()  # sentences on what else had to change
    breaches: tuple[str, ...] | None = None  # the rules that `after` breaks, if already checked


@dataclass
class HandState:
    """None of this is part of the project or of its history."""

    picked: tuple[int, ...] = ()  # the streets that are picked on the map
    day: int | None = None  # the one day whose routes the map shows, from 1
    last: Change | None = None
    prepared: bool = False  # the solver has been loaded for the first move

"""What the page remembers while the planner changes rounds by hand."""

from dataclasses import dataclass


@dataclass
class HandState:
    """None of this is part of the project or of its history."""

    picked: tuple[int, ...] = ()  # the streets that are picked on the map
    day: int | None = None  # the one day whose routes the map shows, from 1

"""A street's two kerbs."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.town.marks import Marks

_PAIRS = (("left_rule", "right_rule"), ("left_hours", "right_hours"))


def with_kerbs_swapped(marks: Marks, streets: ArrayLike, stream: str | None = None) -> Marks:
    """Marks in which each kerb of some streets has the other's days and hours.

    The planner has then said which is which, so the sides are no longer guessed.
    """
    chosen = np.zeros(len(marks), bool)
    chosen[np.asarray(streets, np.int64)] = True

    def swapped(own: Marks) -> Marks:
        columns: dict[str, Any] = {"sides_guessed": own.sides_guessed & ~chosen}
        for pair in _PAIRS:
            for name, other in (pair, pair[::-1]):
                columns[name] = np.where(chosen, getattr(own, other), getattr(own, name))
        return replace(own, **columns)

    if stream is None:
        return marks.mapped(swapped)
    return marks.with_stream(stream, swapped(marks.of_stream(stream)))

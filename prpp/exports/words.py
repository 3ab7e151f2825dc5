"""These words now live in the model."""

from prpp.model.words import (
    METRES_PER_MILE,
    UNNAMED,
    clock,
    count,
    distance,
    printable,
    short_distance,
)

__all__ = [
    "METRES_PER_MILE",
    "UNNAMED",
    "clock",
    "count",
    "distance",
    "printable",
    "short_distance",
]

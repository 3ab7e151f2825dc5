"""Making collecting, driving or unloading take longer, or the waste weigh more, by a factor."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.service.ranges import RANGES
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks

# The settings behind each factor, with the power of it that they take: a speed falls as time grows.
Powers = Mapping[str, int]
COLLECTING: Powers = {"collect_kmh": -1, "seconds_per_household": 1, "seconds_per_container": 1}
DRIVING: Powers = {"drive_kmh": -1, "reverse_kmh": -1, "u_turn_seconds": 1, "cross_turn_seconds": 1}
UNLOADING: Powers = {"unload_minutes": 1}
WASTE: Powers = {"kg_per_km": 1, "kg_per_household": 1, "kg_per_litre": 1}

_DIGITS = 4  # a planner reads these settings in a form


def scaled(
    settings: Settings, powers: Powers, factor: float, by_stream: Mapping[str, float] | None = None
) -> Settings:
    """The settings with some scaled wherever they stand. Streams may have factors of their own."""

    def table(values: Mapping[str, Any], by: float) -> dict[str, Any]:
        return {
            name: _scaled_value(name, value, by ** powers[name]) if name in powers else value
            for name, value in values.items()
        }

    common = {name: getattr(settings, name) for name in powers}
    streams = []
    for stream in settings.service.streams:
        own = (by_stream or {}).get(stream.name, factor)
        inherited = {} if own == factor else {n: v for n, v in common.items() if v is not None}
        streams.append(replace(stream, settings=table({**inherited, **stream.settings}, own)))
    kinds = (replace(k, settings=table(k.settings, factor)) for k in settings.service.truck_types)
    service = replace(settings.service, streams=tuple(streams), truck_types=tuple(kinds))
    return replace(settings, service=service, **table(common, factor))


def with_factors(marks: Marks, column: str, streams: Sequence[str], factors: Floats) -> Marks:
    """The marks with a column of factors multiplied by a row of others for each stream."""
    for name, own in zip(streams, factors, strict=True):
        if len(streets := np.flatnonzero(own != 1)):
            of_stream = marks.of_stream(name)
            values = {column: np.round(getattr(of_stream, column) * own, 3)[streets]}
            if len(streams) == 1 and name not in marks.streams:
                marks = marks.edit(streets, **values)
            else:
                marks = marks.with_stream(name, of_stream.edit(streets, **values))
    return marks


def _scaled_value(name: str, value: float | None, by: float) -> float | None:
    if value is None or by == 1:
        return value
    _, lowest, highest = RANGES[name]
    return min(max(float(f"{value * by:.{_DIGITS}g}"), lowest), highest)

"""The JSON documents that prpp itself writes, read back with care."""

import json
from typing import Any

import numpy as np

from prpp.model.errors import InputError
from prpp.model.plans.plan import TIP, Plan
from prpp.model.service.work import NO_CONTAINER

# What reading a document of the wrong shape raises.
DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


class NewerFormatError(InputError):
    """A file is not damaged, but was written by a later release."""


def require_known_format(found: int, newest: int, name: str) -> None:
    """Refuse a document whose format is later than the newest that this release knows."""
    if found > newest:
        raise NewerFormatError(
            f"{name} was saved by a newer prpp (format {found}; this one reads up to {newest}). "
            "Update prpp to open it."
        )


def parse_json(content: bytes, name: str) -> Any:
    """Parse JSON in any Unicode encoding."""
    try:
        return json.loads(content, parse_constant=_refuse)
    except RecursionError:
        raise InputError(
            f"'{name}' is nested too deeply for a prpp file. Use another copy."
        ) from None
    except MemoryError:
        raise InputError(f"'{name}' does not fit in memory. Close other programs.") from None


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not a number")


def texts(values: list[Any]) -> tuple[str, ...]:
    """A list that must hold only texts."""
    expect(isinstance(values, list) and all(isinstance(value, str) for value in values))
    return tuple(values)


def finite_array(values: list[Any], kind: type) -> Any:
    """A flat list that must hold only finite numbers, as an array of `kind`."""
    array: Any = np.array(values, kind)
    expect(array.ndim == 1 and np.isfinite(array).all())
    return array


def within(values: Any, low: float, beyond: float) -> bool:
    """Whether every value is at least `low` and less than `beyond`."""
    return bool(((low <= np.asarray(values)) & (np.asarray(values) < beyond)).all())


def expect(condition: object) -> None:
    """Treat the document as damaged unless the condition holds."""
    if not condition:
        raise ValueError("the record is inconsistent")


def require_in_range(plan: Plan) -> None:
    """Treat the document as damaged unless all that its plan refers to exists."""
    network, settings = plan.network, plan.settings
    junctions = [plan.depot or 0, *plan.tips, *(site.junction for site in plan.sites)]
    expect(within(junctions, 0, len(network.node_id)))
    expect(within([entry.street for entry in plan.unserved], 0, len(network)))
    for route in plan.routes:
        expect(len(route.arcs) > 0 and within(route.arcs, TIP, 2 * len(network)))
        expect(within(route.stream, 0, len(settings.streams)))
        expect(within(route.container, NO_CONTAINER, len(plan.marks.containers)))
        expect(0 <= route.break_before <= len(route.arcs) and 0 <= route.break_minutes < 1e9)
        expect(route.truck.type in (kind.name for kind in settings.truck_types))
        expect(0 < route.truck.number < 2**31)

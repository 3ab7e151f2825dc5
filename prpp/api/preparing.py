"""Compiling the solvers ahead of the first plan."""

from collections.abc import Callable
from functools import partial

from prpp.api.loading import load
from prpp.api.planning import plan_week
from prpp.planning.search import warm_up

# Enough for every stage of a search, and of its proof, to run once.
_REHEARSAL_ITERATIONS = 2000


def preparations() -> dict[str, Callable[[], object]]:
    """The steps after which no plan waits for the compiler, each by its description."""
    return {
        "Compiling the trucks' solver": partial(warm_up, "truck"),
        "Compiling the postman's solver": partial(warm_up, "postman"),
        "Planning the demo town once": _rehearse,
    }


def _rehearse() -> None:
    plan_week(load("demo"), iterations=_REHEARSAL_ITERATIONS)

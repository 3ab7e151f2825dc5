"""Running the solvers, which are compiled on first use."""

import hashlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from importlib import import_module, metadata
from pathlib import Path
from threading import Event

import numpy as np

from prpp import solver
from prpp.model.arrays import Ints
from prpp.model.files import home
from prpp.planning.problems import relaxation
from prpp.solver.control import Control
from prpp.solver.problem import Days, FleetProblem, Solution

# The bound competes with the search for a core, so it gets only this share of the time.
BOUND_SHARE = 0.2
ITERATIONS_PER_BOUND_ROUND, MOST_BOUND_ROUNDS = 1000, 20


def default_seconds(frequency: Ints) -> float:
    """A time limit that suits the number of streets to be served."""
    return float(np.clip(round(np.count_nonzero(frequency) / 150), 8, 180))


def is_warm(mode: str) -> bool:
    """Whether a mode's solver has been compiled on this computer."""
    return _stamp(mode).exists()


def warm_up(mode: str) -> None:
    """Compile a mode's solver."""
    import_module("prpp.solver.fleet" if mode == "truck" else "prpp.solver.postman").warm_up()
    import_module("prpp.solver.bound").warm_up()
    with suppress(OSError):  # without the stamp, the next start merely looks again
        _stamp(mode).parent.mkdir(parents=True, exist_ok=True)
        _stamp(mode).touch()


def needs_compiling(mode: str, method: str) -> bool:
    """Whether a search would have to wait for the compiler. The paper's method never does."""
    return method != "paper" and not is_warm(mode)


def ready(mode: str, method: str, control: Control, frequency: Ints) -> Control:
    """Compile if need be, off the clock, and give the search a limit if it has none."""
    if needs_compiling(mode, method):
        before = time.monotonic()
        warm_up(mode)
        control = replace(control, started=control.started + time.monotonic() - before)
    if control.seconds is None and control.iterations is None:
        return replace(control, seconds=default_seconds(frequency))
    return control


def search_fleet(
    problem: FleetProblem, control: Control, start: Days | None = None, *, anywhere: bool = False
) -> Solution:
    """Search for trucks' routes, and work out the bound meanwhile.

    With `anywhere`, the bound also holds for routes that do not pass the depot.
    """
    from prpp.solver import bound, fleet
    from prpp.solver.bound.trips import trips_bound

    relaxed, open_arcs = relaxation(problem)
    if anywhere:
        relaxed = replace(relaxed, depot=-1)
    by_trips = 0 if anywhere else trips_bound(problem)
    finished = Event()
    if control.seconds is None:
        rounds = min((control.iterations or 0) // ITERATIONS_PER_BOUND_ROUND, MOST_BOUND_ROUNDS)
        limit = Control(iterations=rounds, stop=lambda: control.stop() or finished.is_set())
    else:
        limit = Control(seconds=control.seconds_left() * BOUND_SHARE, stop=finished.is_set)
    with ThreadPoolExecutor(1) as pool:
        apart = anywhere and problem.capacity > 0
        proof = pool.submit(
            bound.lower_bound, relaxed, limit, open_arcs=open_arcs, connected=not apart
        )
        try:
            solution = fleet.solve(problem, control, start=start)
            if control.seconds is None:  # a counted search gives the same figures every time
                proof.result()
        finally:
            finished.set()
        return solution._replace(lower_bound=max(by_trips, proof.result()))


def _stamp(mode: str) -> Path:
    folder = Path(solver.__file__).parent
    files = sorted((str(file), file.stat().st_mtime_ns) for file in folder.rglob("*.py"))
    build = repr((files, sys.version, metadata.version("numba"))).encode()
    return home("cache") / "compiled" / f"{mode}-{hashlib.sha256(build).hexdigest()[:16]}"

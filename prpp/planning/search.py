"""Running the solvers, which are compiled on first use."""

import hashlib
import sys
import time
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from pathlib import Path

import numpy as np

from prpp import solver
from prpp.model.arrays import Ints
from prpp.model.files import home
from prpp.solver.control import Control


def default_seconds(frequency: Ints) -> float:
    """A time limit that suits the number of streets to be served."""
    return float(np.clip(round(np.count_nonzero(frequency) / 150), 8, 180))


def is_warm(mode: str) -> bool:
    """Whether a mode's solver has been compiled on this computer."""
    return _stamp(mode).exists()


def warm_up(mode: str) -> None:
    """Compile a mode's solver."""
    from prpp.planning.compiling import compile_solver  # Importing numba takes half a second.

    compile_solver(mode)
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


def _stamp(mode: str) -> Path:
    folder = Path(solver.__file__).parent
    files = sorted((str(file), file.stat().st_mtime_ns) for file in folder.rglob("*.py"))
    build = repr((files, sys.version, metadata.version("numba"))).encode()
    return home("cache") / "compiled" / f"{mode}-{hashlib.sha256(build).hexdigest()[:16]}"

"""How much work the bound may do, and how it runs beside a search."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event
from typing import TypeVar

from prpp.solver.control import Control

Found = TypeVar("Found")
Proven = TypeVar("Proven")

# The bound gets this share of the search's time limit, on one core.
_SHARE = 0.2
# Without a time limit, it gets one unit of work for so many iterations of the search.
_ITERATIONS_PER_UNIT = 10_000
_MOST_UNITS = 30.0


@dataclass(frozen=True)
class Budget:
    """Work is counted and not timed, so that a bound is the same in every run."""

    work: float  # one unit takes about a second on a laptop
    stop: Callable[[], bool] = lambda: False

    def part(self, share: float) -> "Budget":
        """A share of this budget."""
        return Budget(self.work * share, self.stop)


def work_for(control: Control) -> float:
    """The units of work that go with a search's limits."""
    limits = [_MOST_UNITS]
    if control.seconds is not None:
        limits.append(control.seconds * _SHARE)
    if control.iterations is not None:
        limits.append(control.iterations / _ITERATIONS_PER_UNIT)
    return min(limits)


def beside(
    search: Callable[[], Found], prove: Callable[[Budget], Proven], control: Control
) -> tuple[Found, Proven]:
    """Search, and work out a bound in another thread meanwhile.

    The bound is cut short only by a stop, or if it still runs when both search and time are over.
    """
    searched, failed = Event(), Event()

    def stop() -> bool:
        late = searched.is_set() and control.seconds_left() == 0
        return late or failed.is_set() or control.stop()

    with ThreadPoolExecutor(1) as thread:
        proof = thread.submit(prove, Budget(work_for(control), stop))
        try:
            found = search()
            searched.set()
            return found, proof.result()
        except BaseException:
            failed.set()
            raise

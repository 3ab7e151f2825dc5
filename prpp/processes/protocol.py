"""What a worker and the process that started it say to each other.

The worker reads two pickles from its input: a preparation, which may be None, and then its task.
One more byte asks the task to stop. The end of input means that nobody waits any more, and the
worker ends at once. It writes pickled (kind, value) pairs: any number of statuses, then a result
or an error. Both pipes are private, and no file is needed, so a full disk stops nothing.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

# This version of pickle keeps read-only arrays read-only.
PICKLE_VERSION = 5
STOP = b"s"


class Kind(Enum):
    """What a worker's message holds."""

    STATUS = auto()
    RESULT = auto()
    ERROR = auto()


class Status(NamedTuple):
    """How far a task has got."""

    text: str
    done: float | None = None  # the share of the work or of a wait, from 0 to 1
    metres: float | None = None  # the length of the best plan so far
    trucks: int = 0  # how many that plan needs
    draft: Any = None  # a first result, to show while the task goes on


class Line(NamedTuple):
    """A task's line to whoever started it."""

    stopped: Callable[[], bool]
    report: Callable[[Status], None]


Task = Callable[[Line], Any]

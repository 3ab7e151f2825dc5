"""The process that does long work, as `python -m prpp.ui.jobs.worker`.

It reads one pickled task from its input and writes pickled (kind, value) messages to its output.
Both pipes are private to the server that started it, and no file is needed, so a full disk stops
nothing. One more byte of input asks the task to stop; the end of input means that the server is
gone, and the process ends at once.
"""

import os
import pickle
import signal
import threading
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from prpp.ui.failures import explain

# Protocol 5 keeps read-only arrays read-only.
PROTOCOL = 5
STATUS, RESULT, ERROR = "status", "result", "error"


class Status(NamedTuple):
    """How far a task has got."""

    text: str
    done: float | None = None
    metres: float | None = None  # of the best plan so far
    trucks: int = 0


class Line(NamedTuple):
    """A task's line to the page."""

    stopped: Callable[[], bool]
    report: Callable[[Status], None]


Task = Callable[[Line], Any]


def main() -> None:
    """Run the task that arrives on standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the server, and so this process
    inbox, outbox = _private_pipes()
    stop, sending = threading.Event(), threading.Lock()

    def send(kind: str, value: Any) -> None:
        message = pickle.dumps((kind, value), PROTOCOL)
        with sending:
            outbox.write(message)
            outbox.flush()

    def listen() -> None:
        while inbox.read(1):
            stop.set()
        os._exit(1)

    try:
        task: Task = pickle.load(inbox)
        threading.Thread(target=listen, daemon=True).start()
        send(RESULT, task(Line(stop.is_set, lambda status: send(STATUS, status))))
    except (BrokenPipeError, EOFError):
        pass
    except Exception as error:
        send(ERROR, explain(error))
    finally:
        os._exit(0)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes to where libraries that print, or look at their input, cannot touch them."""
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    return inbox, outbox


if __name__ == "__main__":
    main()

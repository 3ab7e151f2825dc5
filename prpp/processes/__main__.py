"""The worker's side of the protocol: prepare, carry out one task, answer and end."""

import os
import pickle
import signal
import threading
import traceback
from contextlib import suppress
from typing import IO, Any

from prpp.processes.protocol import PICKLE_VERSION, Kind, Line, Task


def main() -> None:
    """Carry out the task that arrives on standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the parent, and so this process.
    inbox, outbox = _private_pipes()
    stop, sending = threading.Event(), threading.Lock()

    def send(kind: Kind, value: Any) -> None:
        message = pickle.dumps((kind, value), PICKLE_VERSION)
        with sending, suppress(OSError):  # The parent has gone, as `listen` will find.
            outbox.write(message)
            outbox.flush()

    def listen() -> None:
        while inbox.read(1):
            stop.set()
        os._exit(1)

    try:
        if prepare := pickle.load(inbox):
            with suppress(Exception):  # It only saves time; the task reports any real fault.
                prepare()
        task: Task = pickle.load(inbox)
        threading.Thread(target=listen, daemon=True).start()
        send(Kind.RESULT, task(Line(stop.is_set, lambda status: send(Kind.STATUS, status))))
    except Exception as error:
        send(Kind.ERROR, _portable(error))
    finally:
        os._exit(0)  # A normal exit would wait for the listener's hold on the input.


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes to where libraries that print, or look at their input, cannot touch them."""
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    return inbox, outbox


def _portable(error: Exception) -> Exception:
    """The error with its traceback as a note, or a stand-in if it does not survive pickling."""
    details = "".join(traceback.format_exception(error))
    try:
        copy: Exception = pickle.loads(pickle.dumps(error, PICKLE_VERSION))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note(f"In the worker:\n{details}")
    return copy


if __name__ == "__main__":
    main()

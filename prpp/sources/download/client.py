"""Answers a request from the cache, or from a process that can be ended at any moment."""

import gzip
import hashlib
import json
import os
import subprocess
import sys
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

from prpp.model.errors import InputError, PrppError, ServiceError
from prpp.model.files import home, write_atomically

FRESH_DAYS = 30
_CACHE_FORMAT = 1
# What reading raises when a reply is JSON of another shape, or lacks a part.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError)

Result = TypeVar("Result")
Request = dict[str, Any]


class Cancelled(PrppError):
    """The user stopped a search for a place or a download."""


class Patience(NamedTuple):
    """How long to wait, when to give up early, and whom to tell meanwhile."""

    seconds: float
    stop: Callable[[], bool]
    report: Callable[[str], None]


def fetch(
    request: Request, read: Callable[[Any], Result], patience: Patience, *, refresh: bool = False
) -> tuple[Result, list[str]]:
    """What `read` makes of the reply, and notes. Only a reply that it accepts is cached.

    An old copy stands in when the service fails, so a town loaded once also loads offline.
    """
    key = hashlib.sha256(json.dumps([_CACHE_FORMAT, request]).encode()).hexdigest()
    path = home("cache") / f"{key[:32]}.json.gz"
    saved = None if refresh else _saved_on(path)
    if saved and (date.today() - saved).days < FRESH_DAYS and (copy := _recall(path, read)):
        return copy[0], []
    try:
        reply = _ask_worker(request, patience)
    except ServiceError:
        if saved and (copy := _recall(path, read)):
            return copy[0], [f"The server failed, so these streets are as downloaded on {saved}."]
        raise
    try:
        result = read(reply)
    except _MALFORMED:
        raise failure(request, "sent a reply that is incomplete or not map data") from None
    with suppress(OSError, InputError):  # the cache only saves time
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, gzip.compress(json.dumps(reply).encode(), compresslevel=3))
    return result, []


def failure(request: Request, what: str) -> ServiceError:
    """The error for a service that did `what`, such as "is overloaded"."""
    try:
        host = urlsplit(request["url"]).hostname or request["url"]
    except ValueError:
        host = request["url"]
    if "name" in request:
        return ServiceError(
            f"The place search at {host} {what}. Try again in a minute, give the area as a box or "
            "a point, or name another server in PRPP_NOMINATIM_URL."
        )
    return ServiceError(
        f"The street server at {host} {what}. Try again in a minute, choose a smaller area, open "
        "an OSM file, or name another server in PRPP_OVERPASS_URL."
    )


def _saved_on(path: Path) -> date | None:
    try:
        return date.fromtimestamp(path.stat().st_mtime)
    except OSError:
        return None


def _recall(path: Path, read: Callable[[Any], Result]) -> tuple[Result] | None:
    try:
        return (read(json.loads(gzip.decompress(path.read_bytes()))),)
    except (OSError, EOFError, zlib.error, InputError, *_MALFORMED):
        return None


def _ask_worker(request: Request, patience: Patience) -> Any:
    deadline = time.monotonic() + patience.seconds
    lines: SimpleQueue[bytes] = SimpleQueue()
    worker = _start_worker()
    order = {**request, "deadline": time.time() + patience.seconds}
    talk = threading.Thread(target=_talk, args=(worker, order, lines), daemon=True)
    try:
        talk.start()
        while not patience.stop():
            if time.monotonic() > deadline:
                raise failure(request, f"did not finish within {patience.seconds:g} seconds")
            try:
                line = lines.get(timeout=0.05)
            except Empty:
                continue
            if not line.endswith(b"\n"):
                raise ServiceError("The download ended before it was complete. Try again.")
            kind, content = json.loads(line)
            if kind == "reply":
                return content
            if kind == "error":
                raise failure(request, content)
            patience.report(content)
        raise Cancelled("The download was stopped. Nothing has changed.")
    finally:
        worker.kill()
        worker.wait()
        talk.join()


def _start_worker() -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "prpp.sources.download.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise ServiceError(
            f"The download could not start ({error.strerror}). Close other programs and try again."
        ) from None


def _talk(worker: subprocess.Popen[bytes], order: Request, lines: SimpleQueue[bytes]) -> None:
    """Send the order and pass on the worker's lines. Its input stays open: closing it ends it."""
    assert worker.stdin and worker.stdout
    with suppress(OSError), worker.stdout, worker.stdin:
        worker.stdin.write(json.dumps(order).encode() + b"\n")
        worker.stdin.flush()
        for line in worker.stdout:
            lines.put(line)
    lines.put(b"")

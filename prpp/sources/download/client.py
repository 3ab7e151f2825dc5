"""Answers a request from the cache, or from a process that can be ended at any moment."""

import time
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

from prpp import processes
from prpp.model.errors import InputError, ServiceError
from prpp.model.wording import remedy as worded
from prpp.sources.download import cache
from prpp.sources.download.cache import Request
from prpp.sources.download.failed import Failed
from prpp.sources.download.worker import carry_out

FRESH_DAYS = 30
# What reading raises when a reply is JSON of another shape, or lacks a part.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError)

Result = TypeVar("Result")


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
    saved = None if refresh else cache.saved_on(request)
    if saved and (date.today() - saved).days < FRESH_DAYS and (copy := _recall(request, read)):
        return copy[0], []
    try:
        reply = _ask_worker(request, patience)
    except ServiceError:
        if saved and (copy := _recall(request, read)):
            return copy[0], [f"The server failed, so these streets are as downloaded on {saved}."]
        raise
    cache.drop_parts(request)
    try:
        result = read(reply)
    except _MALFORMED:
        raise _failure(request, "sent a reply that is incomplete or not map data") from None
    cache.keep(request, reply)
    return result, []


def _recall(request: Request, read: Callable[[Any], Result]) -> tuple[Result] | None:
    try:
        return (read(cache.recall(request)),)
    except (InputError, *_MALFORMED):
        return None


def _ask_worker(request: Request, patience: Patience) -> Any:
    try:
        return processes.run(
            partial(carry_out, request, time.time() + patience.seconds),
            report=lambda status: patience.report(status.text),
            cancel=patience.stop,
            seconds=patience.seconds,
        )
    except Failed as failed:
        raise _failure(request, failed.what, failed.remedy) from None
    except processes.Overdue:
        raise _failure(request, f"did not finish within {patience.seconds:g} seconds") from None


def _failure(request: Request, what: str, remedy: str = "") -> ServiceError:
    """The error for a service that did `what`, such as "is overloaded"."""
    try:
        host = urlsplit(request["url"]).hostname or request["url"]
    except ValueError:
        host = request["url"]
    if "name" in request:
        remedy = remedy or worded(
            app="Try again in a minute, or give the area as a box or a point.",
            command="Try again in a minute, give the area as a box or a point, or name another "
            "server in PRPP_NOMINATIM_URL.",
        )
        return ServiceError(f"The place search at {host} {what}. {remedy}")
    remedy = remedy or worded(
        app="Try again in a minute, choose a smaller area, or open an OSM file.",
        command="Try again in a minute, choose a smaller area, open an OSM file, or name another "
        "server in PRPP_OVERPASS_URL.",
    )
    kept = " The parts that arrived are kept for the next try." if cache.parts(request) else ""
    return ServiceError(f"The street server at {host} {what}. {remedy}{kept}")

"""Asking a server, and asking again with growing waits while it is busy."""

import json
import re
import time
from collections.abc import Callable
from itertools import count
from typing import Any

import requests

from prpp.model.limits import MAX_FILE_BYTES
from prpp.processes import Line, Status
from prpp.sources.download.failed import Failed

FIRST_WAIT_SECONDS = 3  # each further wait is twice the one before
LONGEST_WAIT_SECONDS = 60
RATE_LIMIT_SECONDS = 30  # what Overpass asks for after status 429
LAST_TRY_SECONDS = 5  # the last wait ends this long before the deadline
# A broken reply may be a hiccup, or a sign-in page that no waiting will get past.
TRIES_AFTER_BROKEN_REPLY = 3

_OVERLOADED = (502, 503, 504)
_RATE_LIMITED = 429
_BUSY_WORDS = re.compile(
    r"busy|overload|rate.?limit|too many|try again|duplicate_query|dispatcher", re.IGNORECASE
)


class _Answered(Exception):
    """Carries a response out of osmnx, which would retry for ever and drop tags that we need."""

    def __init__(self, response: requests.Response, body: bytes) -> None:
        self.status, self.headers, self.body = response.status_code, response.headers, body


class _Setback(Exception):
    """A failure that another try may get past."""

    def __init__(self, what: str, *, busy: bool = False, least_wait: int = 0) -> None:
        self.what, self.busy, self.least_wait = what, busy, least_wait


def intercept(response: requests.Response, **options: Any) -> None:
    """The response hook of every request that is given to `ask`."""
    if response.is_redirect:
        return
    body = bytearray()
    for chunk in response.iter_content(1 << 20):
        body += chunk
        if len(body) > MAX_FILE_BYTES:
            raise Failed(f"sent more than {MAX_FILE_BYTES / 1e6:,.0f} MB, which is the limit")
    raise _Answered(response, bytes(body))


def ask(
    request: Callable[[int], object], deadline: float, line: Line, step: Status | None = None
) -> Any:
    """The JSON that a request gets. The request is told how many tries came before it."""
    broken = 0
    for tries in count():
        if step:
            line.report(step)
        try:
            return _content(_answer(request, tries))
        except _Setback as setback:
            broken += not setback.busy
            spare = int(deadline - time.time()) - LAST_TRY_SECONDS
            least = max(setback.least_wait, FIRST_WAIT_SECONDS)
            if broken == TRIES_AFTER_BROKEN_REPLY or spare < least:
                raise Failed(setback.what) from None
            growing = min(FIRST_WAIT_SECONDS * 2**tries, LONGEST_WAIT_SECONDS, spare)
            _count_down(max(growing, least), "is busy" if setback.busy else setback.what, line)


def _count_down(seconds: int, trouble: str, line: Line) -> None:
    for left in range(seconds, 0, -1):
        line.report(Status(f"The server {trouble}. Trying again in {left} s", 1 - left / seconds))
        time.sleep(1)


def _answer(request: Callable[[int], object], tries: int) -> _Answered:
    try:
        request(tries)
    except _Answered as answer:
        return answer
    except requests.Timeout:
        raise Failed("did not finish within the time allowed") from None
    except requests.exceptions.SSLError as error:
        raise _insecure(error) from None
    except requests.exceptions.ProxyError:
        raise Failed(
            "cannot be reached through this computer's proxy",
            "Ask your IT department to check the proxy's settings.",
        ) from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise _Setback("dropped the connection") from None
    except (OSError, UnicodeError) as error:
        if "Connection aborted" in str(error):
            raise _Setback("dropped the connection") from None
        raise Failed("cannot be reached. Check that this computer is online") from None
    raise AssertionError("every response is intercepted")


def _insecure(error: Exception) -> Failed:
    if "certificate" not in str(error).lower() and "CertVerification" not in str(error):
        return Failed("was reached, but no secure connection could be agreed")
    return Failed(
        "was reached, but its certificate is not one that this computer trusts",
        "Check this computer's date. If your network inspects secure connections, ask your IT "
        "department to add its root certificate to the system's store, or open an OSM file.",
    )


def _content(answer: _Answered) -> Any:
    if answer.status in (*_OVERLOADED, _RATE_LIMITED):
        limited = answer.status == _RATE_LIMITED
        told = answer.headers.get("Retry-After", "")
        what = "has had too many requests from here" if limited else "is overloaded"
        least = int(told[:9]) if told.isdecimal() else RATE_LIMIT_SECONDS * limited
        raise _Setback(f"{what} (status {answer.status})", busy=True, least_wait=least)
    if answer.status != 200:
        raise Failed(f"refused the request (status {answer.status})")
    try:
        content = json.loads(answer.body)
    except (ValueError, RecursionError):
        start = answer.body.lstrip()[:1]
        if start not in (b"{", b"[") and _BUSY_WORDS.search(answer.body.decode("latin-1")):
            raise _Setback("is overloaded, and sent a web page that says so", busy=True) from None
        sent = {b"": "an empty reply", b"<": "a web page in place of data"}
        raise _Setback(f"sent {sent.get(start, 'a reply that is cut off')}") from None
    if isinstance(content, dict) and _BUSY_WORDS.search(str(content.get("remark"))):
        raise _Setback("is overloaded", busy=True)
    return content

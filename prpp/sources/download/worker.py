"""The process that talks to Nominatim and Overpass.

It is a process of its own because osmnx keeps its settings in globals and patches `socket`, and
because a request that hangs cannot otherwise be ended. It reads one order as a line of JSON,
writes lines of ["report" | "error" | "reply", content], and ends when its input closes.
"""

import json
import os
import sqlite3
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

import osmnx
import requests
import shapely

from prpp.model.files import home
from prpp.model.limits import MAX_FILE_BYTES
from prpp.model.roads import ROAD_CLASSES
from prpp.sources.download.area import Area, degrees_east
from prpp.sources.osm.households import HOME_KEYS
from prpp.sources.osm.tags import DRIVEWAYS

USER_AGENT = "prpp (a planner for waste collection and street sweeping; via OSMnx)"
MARGIN_M = 500  # what osmnx adds around any polygon
MATCHES = 8
REQUEST_SECONDS = 180
TRIES = 3
# Seconds to wait after a status, unless the server says how long.
WAITS = {429: 30, 502: 5, 503: 5, 504: 5}

_DRIVEWAY = f'"^({"|".join(sorted(DRIVEWAYS))})$"'
_STREETS = f'["highway"~"^({"|".join(ROAD_CLASSES)})$"]["area"!="yes"]["service"!~{_DRIVEWAY}]'


class Failed(Exception):
    """What the server did wrong, as the end of a sentence."""


class _Answered(Exception):
    """Carries a response out of osmnx, which would retry for ever and drop tags that we need."""

    def __init__(self, response: requests.Response, body: bytes) -> None:
        self.status, self.headers, self.body = response.status_code, response.headers, body


def main() -> None:
    """Read one order, answer it and end."""
    # On Windows, a thread that waits on standard input itself stalls the loading of libraries.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    order = json.loads(orders.readline())
    threading.Thread(target=_end_with, args=(orders,), daemon=True).start()
    try:
        _say("reply", carry_out(order))
    except Failed as failure:
        _say("error", str(failure))
    os._exit(0)  # a normal exit would wait for the thread's hold on the input


def carry_out(order: dict[str, Any]) -> list[Any]:
    """The places that match an order's `name`, or the OSM elements of its `area`."""
    _set_up_osmnx(order)
    return _search(order) if "name" in order else _download(order)


def _end_with(orders: IO[bytes]) -> None:
    orders.read()
    os._exit(1)


def _say(kind: str, content: Any) -> None:
    sys.stdout.write(json.dumps([kind, content]) + "\n")
    sys.stdout.flush()


def _set_up_osmnx(order: dict[str, Any]) -> None:
    settings = osmnx.settings
    settings.overpass_url = settings.nominatim_url = (
        order["url"].rstrip("/").removesuffix("/interpreter")
    )
    settings.doh_url_template = None
    settings.use_cache = settings.overpass_rate_limit = False
    settings.http_user_agent = settings.http_referer = USER_AGENT
    settings.http_accept_language = "*"  # names as the town itself writes them
    settings.max_query_area_size = float("inf")  # one request for each polygon
    settings.requests_timeout = min(max(1, round(order["deadline"] - time.time())), REQUEST_SECONDS)
    settings.requests_kwargs = {"hooks": {"response": _intercept}}


def _search(order: dict[str, Any]) -> Any:
    # osmnx waits a second before it asks, so taking turns keeps all processes to the rate limit.
    with _our_turn("nominatim"):
        results = _ask(partial(osmnx.geocode_to_gdf, order["name"], which_result=MATCHES), order)
    if not isinstance(results, list):
        raise Failed("sent a reply that is not a list of places")
    return results


def _download(order: dict[str, Any]) -> list[Any]:
    area = Area("", shapely.from_wkb(order["area"]))
    steps = [("streets", partial(_streets, piece)) for piece in area.pieces(0)]
    for piece in area.pieces(MARGIN_M):
        corners = " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in piece.exterior.coords)
        steps.append(("turn restrictions", partial(_restrictions, f'(poly:"{corners}")')))
        if order["households"]:
            steps.append(("addresses and buildings", partial(_homes, f'(poly:"{corners}")')))
    elements = []
    with _our_turn("overpass"):
        for number, (what, request) in enumerate(steps, 1):
            _say("report", f"Downloading {what} (step {number} of {len(steps)})")
            elements += _elements(_ask(request, order))
    return elements


def _streets(piece: shapely.Polygon) -> None:
    # osmnx cannot add its margin across the 180th meridian, so let the margin just reach it.
    west, south, east, north = piece.bounds
    edge = 180 - degrees_east(MARGIN_M + 5, max(-south, north))
    if west < -edge or east > edge:
        piece = shapely.box(
            min(max(west, -edge), edge - 1e-4), south, max(min(east, edge), 1e-4 - edge), north
        )
    osmnx.graph_from_polygon(piece, custom_filter=_STREETS, retain_all=True, simplify=False)


def _restrictions(within: str) -> None:
    _query(f'relation["type"~"^restriction"]{within};out;way(r)["service"~{_DRIVEWAY}];out tags;')


def _homes(within: str) -> None:
    parts = "".join(f'{kind}["{key}"]{within};' for kind in ("node", "way") for key in HOME_KEYS)
    _query(f"({parts});out;>;out skel qt;")


def _query(statements: str) -> None:
    settings = osmnx.settings
    requests.post(
        f"{settings.overpass_url}/interpreter",
        data={"data": f"[out:json][timeout:{settings.requests_timeout}];{statements}"},
        headers={"User-Agent": USER_AGENT},
        timeout=settings.requests_timeout,
        **settings.requests_kwargs,
    )


def _elements(reply: Any) -> list[Any]:
    if not isinstance(reply, dict) or not isinstance(reply.get("elements"), list):
        raise Failed("sent a reply that is not map data")
    if "remark" in reply:
        raise Failed(f"sent only part of the data ({str(reply['remark'])[:200].strip()})")
    return reply["elements"]


def _intercept(response: requests.Response, **options: Any) -> None:
    if response.is_redirect:
        return
    body = bytearray()
    for chunk in response.iter_content(1 << 20):
        body += chunk
        if len(body) > MAX_FILE_BYTES:
            raise Failed(f"sent more than {MAX_FILE_BYTES / 1e6:,.0f} MB, which is the limit")
    raise _Answered(response, bytes(body))


def _ask(request: Callable[[], object], order: dict[str, Any]) -> Any:
    """The JSON that a request gets. A busy server is asked again while there is time."""
    answer = _answer(request)
    for _ in range(TRIES - 1):
        if answer.status not in WAITS:
            break
        told = answer.headers.get("Retry-After", "")
        wait = int(told) if told.isdecimal() else WAITS[answer.status]
        if time.time() + wait + 1 > order["deadline"]:
            break
        _say("report", f"The server is busy. Trying again in {wait} seconds")
        time.sleep(wait)
        answer = _answer(request)
    if answer.status != 200:
        trouble = "is overloaded" if answer.status in WAITS else "refused the request"
        trouble = "has had too many requests from here" if answer.status == 429 else trouble
        raise Failed(f"{trouble} (status {answer.status})")
    try:
        return json.loads(answer.body)
    except (ValueError, RecursionError):
        sent = {b"": "an empty reply", b"<": "a web page in place of data"}
        start = answer.body.lstrip()[:1]
        raise Failed(f"sent {sent.get(start, 'a reply that is cut off')}") from None


def _answer(request: Callable[[], object]) -> _Answered:
    try:
        request()
    except _Answered as answer:
        return answer
    except requests.Timeout:
        raise Failed("did not finish within the time allowed") from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise Failed("dropped the connection") from None
    except (OSError, UnicodeError):
        raise Failed("cannot be reached. Check that this computer is online") from None
    raise AssertionError("every response is intercepted")


@contextmanager
def _our_turn(service: str) -> Iterator[None]:
    """Wait until no other process of this installation is using a service.

    SQLite's lock works on every system, and is released when its holder is killed.
    """
    with ExitStack() as held:
        for folder in (partial(home, "cache"), tempfile.gettempdir):
            with suppress(OSError, sqlite3.Error):
                path = Path(folder()) / f"prpp-{service}.lock"
                path.parent.mkdir(parents=True, exist_ok=True)
                lock = held.enter_context(closing(sqlite3.connect(path, timeout=86_400)))
                lock.execute("BEGIN EXCLUSIVE")
                break
        yield


if __name__ == "__main__":
    main()

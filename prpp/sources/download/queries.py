"""The questions put to Nominatim and Overpass. Only the download's own process imports this."""

import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import osmnx
import requests
import shapely

from prpp.model.files import home
from prpp.model.town.roads import ROAD_CLASSES
from prpp.processes import Line, Status
from prpp.sources.download import cache
from prpp.sources.download.area import Area, degrees_east
from prpp.sources.download.asking import ask, intercept
from prpp.sources.download.cache import Request
from prpp.sources.download.failed import Failed
from prpp.sources.osm.households import HOME_KEYS
from prpp.sources.osm.tags import DRIVEWAYS, SCHOOLS

USER_AGENT = (
    f"prpp/{metadata.version('prpp')} (a planner for waste collection and street sweeping; "
    "via OSMnx)"
)
MARGIN_M = 500  # what osmnx adds around any polygon
MATCHES = 8
REQUEST_SECONDS = 180

_DRIVEWAY = f'"^({"|".join(sorted(DRIVEWAYS))})$"'
_STREETS = f'["highway"~"^({"|".join(ROAD_CLASSES)})$"]["area"!="yes"]["service"!~{_DRIVEWAY}]'


def search(request: Request, deadline: float, line: Line) -> list[Any]:
    """The places that match a request's `name`."""
    _set_up_osmnx(request["url"])
    geocode = partial(osmnx.geocode_to_gdf, request["name"], which_result=MATCHES)
    # osmnx waits a second before it asks, so taking turns keeps all processes to the rate limit.
    with _our_turn("nominatim"):
        results = ask(partial(_attempt, geocode, deadline), deadline, line)
    if not isinstance(results, list):
        raise Failed("sent a reply that is not a list of places")
    return results


def download(request: Request, deadline: float, line: Line) -> list[Any]:
    """The OSM elements of a request's `area`. Each part is kept as it arrives."""
    _set_up_osmnx(request["url"])
    area = Area("", shapely.from_wkb(request["area"]))
    steps = [("streets", partial(_streets, piece)) for piece in area.pieces(0)]
    for piece in area.pieces(MARGIN_M):
        corners = " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in piece.exterior.coords)
        steps.append(
            ("turn rules and schools", partial(_rules_and_landmarks, f'(poly:"{corners}")'))
        )
        if request["households"]:
            steps.append(("addresses and buildings", partial(_homes, f'(poly:"{corners}")')))
    elements = []
    with _our_turn("overpass"):
        for number, (what, query) in enumerate(steps, 1):
            if (part := cache.recall_part(request, number)) is None:
                step = Status(f"Downloading {what} (step {number} of {len(steps)})")
                part = _elements(ask(partial(_attempt, query, deadline), deadline, line, step))
                cache.keep_part(request, number, part)
            elements += part
    return elements


def _set_up_osmnx(url: str) -> None:
    settings = osmnx.settings
    settings.overpass_url = settings.nominatim_url = url.rstrip("/").removesuffix("/interpreter")
    settings.doh_url_template = None
    settings.use_cache = settings.overpass_rate_limit = False
    settings.http_user_agent = settings.http_referer = USER_AGENT
    settings.http_accept_language = "*"  # names as the town itself writes them
    settings.max_query_area_size = float("inf")  # one request for each polygon
    settings.requests_kwargs = {"hooks": {"response": intercept}}


def _attempt(query: Callable[[], object], deadline: float, earlier_tries: int) -> None:
    # The time limit is part of a query's text. Overpass refuses a text that is repeated.
    seconds = min(round(deadline - time.time()), REQUEST_SECONDS - earlier_tries)
    osmnx.settings.requests_timeout = max(1, seconds)
    query()


def _streets(piece: shapely.Polygon) -> None:
    # osmnx cannot add its margin across the 180th meridian, so let the margin just reach it.
    west, south, east, north = piece.bounds
    edge = 180 - degrees_east(MARGIN_M + 5, max(-south, north))
    if west < -edge or east > edge:
        piece = shapely.box(
            min(max(west, -edge), edge - 1e-4), south, max(min(east, edge), 1e-4 - edge), north
        )
    osmnx.graph_from_polygon(piece, custom_filter=_STREETS, retain_all=True, simplify=False)


def _rules_and_landmarks(within: str) -> None:
    rules = f'relation["type"~"^restriction"]{within};out;way(r)["service"~{_DRIVEWAY}];out tags;'
    schools = "".join(f'nw["amenity"="{kind}"]{within};' for kind in SCHOOLS)
    _query(f'{rules}({schools}way["route"="ferry"]{within};);out;>;out skel qt;')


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

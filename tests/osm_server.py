"""A server on 127.0.0.1 that answers as Overpass and Nominatim do, and fails as they do.

Load it as a plugin for the fixture `osm_server`, or use `with OsmServer() as server` and give
`server.environment` to a subprocess. It knows Testville, a grid of streets with an outline, and
Dotville, which is the same place mapped as a point.

PYTEST_DONT_REWRITE
"""

import json
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import pytest
import shapely

SIDE = 7
STEP = 0.001
WEST, SOUTH = 10.0, 50.0
# The middle 5 by 5 junctions, as west, south, east, north. The outer ring is the margin.
BOX = (10.0008, 50.0008, 10.0052, 50.0052)
STREETS_INSIDE = 40
FAULTS = ("429", "504", "403", "html", "portal", "remark", "empty", "partial", "drop", "hang")


def grid_town(west=WEST):
    """Rows are ways 1 to 7, columns ways 11 to 17, and node 100 + 10y + x is at (x, y)."""
    span = range(SIDE)
    nodes = [
        {"type": "node", "id": 100 + 10 * y + x, **_spot(west, x, y)} for y in span for x in span
    ]
    rows = [_way(1 + y, [100 + 10 * y + x for x in span], f"Row {y + 1}") for y in span]
    columns = [_way(11 + x, [100 + 10 * y + x for y in span], f"Column {x + 1}") for x in span]
    rows[3]["tags"] |= {"highway": "secondary", "maxheight": "4.5"}
    columns[2]["tags"]["oneway"] = "yes"
    members = [("way", 1, "from"), ("node", 100, "via"), ("way", 11, "to")]
    restriction = {
        "type": "relation",
        "id": 1,
        "tags": {"type": "restriction", "restriction": "no_right_turn"},
        "members": [dict(zip(("type", "ref", "role"), m, strict=True)) for m in members],
    }
    address = {"type": "node", "id": 1, **_spot(west, 1.5, 1.1), "tags": {"addr:housenumber": "1"}}
    return [*nodes, *rows, *columns, restriction, address]


def _spot(west, x, y):
    return {"lon": round((west + x * STEP + 180) % 360 - 180, 7), "lat": SOUTH + y * STEP}


def _way(number, nodes, name):
    tags = {"highway": "residential", "name": name}
    return {"type": "way", "id": number, "nodes": nodes, "tags": tags}


def _match(name, kind, shape):
    return {
        "display_name": f"{name}, Testland",
        "addresstype": kind,
        "lat": "50.003",
        "lon": "10.003",
        "geojson": shape.__geo_interface__,
    }


class Asked(NamedTuple):
    query: str
    agent: str
    when: float


class OsmServer(ThreadingHTTPServer):
    """Set `fault` to one of FAULTS to fail every request, or queue single ones in `faults`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.elements = grid_town()
        self.places = {
            "testville": [_match("Testville", "town", shapely.box(*BOX))],
            "dotville": [_match("Dotville", "village", shapely.Point(10.003, 50.003))],
        }
        self.fault, self.faults, self.retry_after = None, [], "0"
        self.asked = []
        self.closing = threading.Event()
        url = f"http://127.0.0.1:{self.server_port}"
        self.environment = {
            "PRPP_OVERPASS_URL": f"{url}/api",
            "PRPP_NOMINATIM_URL": url,
            "no_proxy": "127.0.0.1,localhost",
        }

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def overpass(self, query):
        """The elements of the kind that a query asks for, within its polygon."""
        numbers = [float(n) for n in re.search(r"poly:['\"]([^'\"]+)", query)[1].split()]
        polygon = shapely.Polygon(list(zip(numbers[1::2], numbers[::2], strict=True)))
        nodes = {e["id"]: e for e in self.elements if e["type"] == "node"}
        within = {n for n, e in nodes.items() if shapely.intersects_xy(polygon, e["lon"], e["lat"])}
        if "restriction" in query:
            keys = {key for key in ("amenity", "route") if key in query}
            rules = [e for e in self.elements if e["type"] == "relation"] if within else []
        else:
            keys = {"building", "addr:housenumber"} if "building" in query else {"highway"}
            rules = []
        tagged = [e for e in self.elements if keys & e.get("tags", {}).keys()]
        found = [e for e in tagged if within.intersection(e.get("nodes", [e["id"]]))]
        members = sorted({n for e in found for n in e.get("nodes", [])})
        return rules + [nodes[n] for n in members] + found


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = parse_qs(urlsplit(self.path).query)["q"][0]
        self._answer(name, self.server.places.get(name.partition(",")[0].lower(), []))

    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        query = parse_qs(form)["data"][0]
        self._answer(query, {"version": 0.6, "elements": self.server.overpass(query)})

    def _answer(self, query, reply):
        server = self.server
        server.asked.append(Asked(query, self.headers["User-Agent"], time.monotonic()))
        fault = server.faults.pop(0) if server.faults else server.fault
        if fault == "hang":
            server.closing.wait()
            return
        if fault == "remark":
            reply = {"elements": [], **dict(reply if isinstance(reply, dict) else {})}
            reply["remark"] = "runtime error: Query timed out"
        if fault == "partial":
            reply = {"elements": reply["elements"][1:]} if isinstance(reply, dict) else [{}]
        status = int(fault) if fault and fault.isdigit() else 200
        body = b"" if fault == "empty" else json.dumps(reply).encode()
        if fault == "html" or status != 200:
            body = b"<html><body><p>The server is probably too busy.</p></body></html>"
        if fault == "portal":
            body = b"<html><body><p>Sign in to use this network.</p></body></html>"
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if status != 200 and server.retry_after:
            self.send_header("Retry-After", server.retry_after)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == "drop" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def osm_server(monkeypatch, tmp_path):
    """A running server that this process and its children use, with an empty cache."""
    with OsmServer() as server:
        for name, value in {**server.environment, "PRPP_HOME": str(tmp_path / "home")}.items():
            monkeypatch.setenv(name, value)
        yield server

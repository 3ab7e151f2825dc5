"""Leaflet as text to put inside a page, and the tiles behind the maps."""

import os
import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


class Tiles(NamedTuple):
    """A tile server: its address with {z}, {x} and {y}, and its credit as plain text."""

    url: str
    credit: str


def tiles() -> Tiles | None:
    """The server named by PRPP_TILE_URL: OpenStreetMap's if unset, none if empty or "none"."""
    url = os.environ.get("PRPP_TILE_URL", OSM_TILES).strip()
    if url.lower() in ("", "none"):
        return None
    usual = "Background © OpenStreetMap contributors" if url == OSM_TILES else ""
    return Tiles(url, os.environ.get("PRPP_TILE_CREDIT", usual))


@cache
def script() -> str:
    """Leaflet's JavaScript. It sets `window.L`, also when run as a module."""
    code = re.sub(r"//# sourceMappingURL=.*", "", _read("leaflet.js"))
    return f"(function (define, exports, module) {{\n{code}\n}}).call(window);\n"


@cache
def style() -> str:
    """Leaflet's CSS, less the rules that would fetch a picture."""
    return re.sub(r"[\w-]+:\s*url\([^)]*\);", "", _read("leaflet.css"))


def _read(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")

"""The one map under the editor, the result maps and the report.

The scripts in static/ project a town's streets, draw them on canvases, and put names, flags and
a tooltip over them. Each map adds its own scripts to these, in one scope.
"""

from functools import cache
from importlib.resources import files

_SCRIPTS = ("dom", "words", "town", "surface", "labels", "tooltip", "flags", "basemap")


@cache
def script() -> str:
    """The shared map's JavaScript, which needs Leaflet's to have run."""
    return "\n".join(_static(f"{name}.js") for name in _SCRIPTS)


@cache
def style() -> str:
    """The shared map's CSS."""
    return _static("map.css")


def _static(name: str) -> str:
    return (files("prpp.web") / "static" / name).read_text(encoding="utf-8")

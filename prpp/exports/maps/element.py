"""The folium element that draws a plan."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import folium
from branca.element import Element, MacroElement

from prpp import web
from prpp.exports.maps.views import View
from prpp.model.plans.plan import Plan
from prpp.web import leaflet
from prpp.web.palette import theme
from prpp.web.places import container_dots, plan_flags
from prpp.web.town import town_data

_SCRIPTS = ("legend", "streets", "track", "player", "routes", "stage")


def plan_map(
    plan: Plan, views: Sequence[View], *, dark: bool, miles: bool, standalone: bool = False
) -> folium.Map:
    """A map of some views of a plan. A standalone one has no tiles, and a box to find a street."""
    network = plan.network
    folium_map = folium.Map(
        location=network.centre[::-1],
        tiles=None,
        font_size="13px",
        zoom_snap=0,
        wheel_px_per_zoom_level=30,
        attribution_control=False,
    )
    folium_map.default_js, folium_map.default_css, folium_map.glyphicons_css = [], [], ""
    tiles = None if standalone else leaflet.tiles()
    data = {
        "town": town_data(network),
        "views": views,
        "places": plan_flags(plan),
        "containers": container_dots(
            network, plan.marks.containers, plan.settings, plan.only_stream
        ),
        "side": -1 if plan.settings.left_hand_traffic else 1,
        "tiles": tiles and tiles._asdict(),
        "theme": theme(dark)._asdict(),
        "dark": dark,
        "miles": miles,
        "standalone": standalone,
    }
    PlanLayer(data).add_to(folium_map)
    return folium_map


class PlanLayer(MacroElement):
    """Draws streets and routes on canvases, which stay quick where one line per street does not."""

    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__()
        self._name = "PlanLayer"
        self.data = data

    def render(self, **kwargs: Any) -> Any:
        page: Any = self.get_root()
        assert self._parent is not None
        head = f"<style>{leaflet.style()}{web.style()}{_static('results.css')}</style>"
        page.header.add_child(_Verbatim(f"{head}<script>{leaflet.script()}</script>"), "prpp")
        code = web.script() + "".join(_static(f"{name}.js") for name in _SCRIPTS)
        # No "<" is left, so no name can close the script or open a comment.
        data = json.dumps(self.data, separators=(",", ":")).replace("<", "\\u003c")
        call = f"new Stage({self._parent.get_name()}, {data});"
        page.script.add_child(_Verbatim(f'(() => {{\n"use strict";\n{code}{call}\n}})();'), "prpp")


class _Verbatim(Element):
    """Text for the page. folium would run it as a template, and so evaluate a name like {{7*7}}."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


@cache
def _static(name: str) -> str:
    return (files("prpp.exports.maps") / "static" / name).read_text(encoding="utf-8")

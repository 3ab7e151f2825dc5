"""The map of what an update of the streets would change, as a page of its own."""

import json
from collections.abc import Sequence
from importlib.resources import files

from prpp import web
from prpp.model.town.network import Network
from prpp.planning.map_changes.update import Change
from prpp.web import leaflet, palette
from prpp.web.town import town_data

_STYLE = "html, body, #map { height: 100%; margin: 0; font: 13px system-ui, sans-serif; }"


def change_colours(dark: bool) -> dict[str, str]:
    """The colour of each kind of change."""
    blue, orange = (palette.truck_colour(number, dark) for number in (1, 2))
    return {"new": blue, "gone": palette.theme(dark).alert, "unplaced": orange}


def changes_page(
    network: Network, changes: Sequence[Change], titles: dict[str, str], *, dark: bool
) -> str:
    """The new streets, with the changes drawn over them. `titles` names each kind of change."""
    data = {
        "town": town_data(network),
        "theme": palette.theme(dark)._asdict(),
        "dark": dark,
        "colours": change_colours(dark),
        "changes": [
            {
                "kind": change.kind,
                "name": change.name,
                "lines": [titles[change.kind], change.detail],
                "points": network.unwrap(change.points)[:, ::-1].round(6).tolist(),
            }
            for change in changes
        ],
    }
    own = (files("prpp.web") / "static" / "changes.js").read_text(encoding="utf-8")
    argument = json.dumps(data).replace("<", "\\u003c")
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Changes</title>'
        f'<style>{leaflet.style()}{web.style()}{_STYLE}</style><div id="map"></div>'
        f"<script>{leaflet.script()}{web.script()}{own}showChanges({argument});</script></html>"
    )

"""Opening a town's own centrelines."""

import streamlit as st

from prpp.api.importing import Table, read_streets, street_columns
from prpp.model.words import distance
from prpp.ui.imports.draft import Draft, choose_columns, file_options, open_table
from prpp.ui.state import session
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import figure_tiles, guard, small

_MEANINGS = {"both": "Two-way", "forward": "One-way, as drawn", "backward": "One-way, against"}
_MOST_CODES = 12


def show(work: Workspace, draft: Draft) -> bool:
    """Draw the dialog, and return whether the planner has opened the streets."""
    left, right = st.columns(2, gap="large")
    with left:
        layer = open_table(draft, None, "line")
        with st.container():
            if layer is not None:
                draft.read_as("centrelines", layer)
                columns = draft.read(street_columns, layer, chosen=draft.chosen)
                choose_columns(draft, layer, columns, ("street", "direction", "frequency"))
                directions = _directions(draft, layer, columns["direction"])
                tolerance = st.number_input(
                    "Join ends that lie within (m)", 0.0, 50.0, 2.0, 0.5, "%g"
                )
        where = file_options(draft, layer)
    if layer is None:
        return False
    with right, guard():
        return _preview(
            work,
            draft,
            layer,
            columns=draft.chosen,
            where=where,
            directions=directions,
            tolerance_m=tolerance,
        )
    return False


def _preview(work: Workspace, draft: Draft, layer: Table, **choices: object) -> bool:
    with st.spinner("Joining the lines…"):
        town = draft.read(read_streets, layer, calendar=work.project.settings.calendar, **choices)
    network = town.network
    figure_tiles(
        {
            "Streets": f"{len(network):,}",
            "Length": distance(float(network.length_m.sum()), work.view.miles),
            "One-way": f"{(network.direction != 0).mean():.0%}",
            "Marked": f"{(town.marks.frequency > 0).sum():,}",
        }
    )
    small(*network.notes)
    if opened := st.button("Open these streets", type="primary", width="stretch"):
        session.new_town(work, town)
    return opened


def _directions(draft: Draft, layer: Table, column: str | None) -> dict[str, str]:
    codes = sorted(set(layer.cells(column)) - {""})
    if not 0 < len(codes) <= _MOST_CODES:
        return {}
    meanings = {}
    with st.expander("What the direction codes mean"):
        for number, code in enumerate(codes):
            left, right = st.columns([1, 2], vertical_alignment="center")
            with left:
                small(code)
            meanings[code] = right.selectbox(
                f"Meaning of code {number + 1}",
                list(_MEANINGS),
                None,
                format_func=_MEANINGS.__getitem__,
                placeholder="The usual meaning",
                label_visibility="collapsed",
                key=draft.key("code", hash(column), number),
            )
    return {code: meaning for code, meaning in meanings.items() if meaning}

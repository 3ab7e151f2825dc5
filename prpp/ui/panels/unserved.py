"""The list of marked streets that a plan leaves out."""

from collections import defaultdict

import streamlit as st

from prpp.model.plans.plan import Unserved, by_reason
from prpp.model.town.network import Network
from prpp.model.words import UNNAMED, count, distance, short_distance
from prpp.ui.widgets import note, table

MOST_REASONS = 12


def show(network: Network, unserved: tuple[Unserved, ...], miles: bool) -> None:
    """List the streets under their reasons."""
    if not unserved:
        return
    length = distance(sum(network.length_m[street] for street, _ in unserved), miles)
    title = f"Left out: {count(len(unserved), 'block')}, {length}"
    with st.expander(title, icon=":material/warning:", key="unserved"):
        st.caption("They are outlined in red on the map. The rest is planned.")
        groups = by_reason(unserved)
        for reason, streets in groups[:MOST_REASONS]:
            note(reason, "warning")
            table((), _rows(network, streets, miles))
        if rest := [street for _, streets in groups[MOST_REASONS:] for street in streets]:
            note("These have other reasons. Point at one on the map to read its own.", "warning")
            table((), _rows(network, rest, miles))


def _rows(network: Network, streets: list[int], miles: bool) -> list[tuple[str, str]]:
    metres: dict[str, float] = defaultdict(float)
    for street in streets:
        metres[network.names[street] or UNNAMED] += network.length_m[street]
    return [(name, short_distance(length, miles)) for name, length in sorted(metres.items())]

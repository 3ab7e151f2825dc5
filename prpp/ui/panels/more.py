"""The jobs beyond planning and downloading, which wait behind one tab until they are needed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from prpp.ui.panels import case, hand, one_date, records, scenarios
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, heading, small


class Tool(NamedTuple):
    """A job with a panel of its own. While `has_stage` holds, `stage` takes the map's place."""

    title: str
    purpose: str
    show: Callable[[Workspace], None]
    has_stage: Callable[[Workspace], bool] = lambda work: False
    stage: Callable[[Workspace], None] = lambda work: None
    on_foot: bool = False  # whether it also serves a plan without trucks


TOOLS = {
    "Edit": Tool(
        "Change rounds by hand",
        "Give streets to a truck, lock routes, add a truck or take one away.",
        hand.show,
    ),
    "Date": Tool(
        "Plan one date",
        "A truck is out of use or a street is shut: new sheets for that day alone.",
        one_date.show,
        one_date.has_stage,
        one_date.stage,
    ),
    "Scenarios": Tool(
        "Compare plans",
        "Keep this plan under a name, and set any two side by side.",
        scenarios.show,
        scenarios.has_stage,
        scenarios.stage,
        on_foot=True,
    ),
    "Case": Tool(
        "The case for change",
        "What new rounds would save beside today's, for the council.",
        case.show,
        case.has_stage,
        case.stage,
    ),
    "Records": Tool(
        "The town's records",
        "Hold the plan against hours and weights as they were driven, and fit it to them.",
        records.show,
        records.has_stage,
        records.stage,
    ),
}


def offered(work: Workspace) -> dict[str, Tool]:
    """The tools that suit the current plan, by the names of their tabs."""
    plan = work.project.plan
    by_truck = plan is not None and plan.settings.mode == "truck"
    return {tab: tool for tab, tool in TOOLS.items() if by_truck or tool.on_foot}


def show(work: Workspace) -> None:
    """Draw the tool that is open, or else the list of tools."""
    tools = offered(work)
    if tool := tools.get(work.view.tab):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            heading(tool.title)
            _button(work, "More", "Back", icon=":material/arrow_back:", type="tertiary")
        tool.show(work)
        return
    for tab, tool in tools.items():
        with st.container(key=f"tool-{tab}"):
            _button(work, tab, tool.title, width="stretch")
            small(tool.purpose)


def _button(work: Workspace, tab: str, label: str, **looks: Any) -> None:
    open_tab = action(work, setattr, work.view, "tab", tab)
    st.button(label, key=f"open-{tab}", on_click=open_tab, **looks)

"""A plan's files. Each is made only when its button is pressed."""

from functools import partial
from typing import Any

import streamlit as st

from prpp.api import downloads
from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan
from prpp.model.results.case import case_plans
from prpp.ui.state.memo import remembered, stream_part
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import heading, note, small, stream_choice

_offered = remembered(lambda plan, day, truck: downloads.offered(plan, day=day, truck=truck))
_street_names = remembered(downloads.street_names)


def show(work: Workspace) -> None:
    """Draw the downloads in the panel."""
    plan = work.project.plan
    assert plan is not None
    if fault := _fault(plan):
        note(fault, "error")
        return
    stream_choice(work, [stream.name for stream in plan.settings.streams], "download-stream")
    part = stream_part(plan, work.view.stream)
    day, truck = _day_and_truck(part)
    kinds = _offered(part, day, truck)
    for readers in dict.fromkeys(downloads.FORMATS[kind].readers for kind in kinds):
        heading(readers)
        with st.container(key=f"files-{readers}"):
            for kind in kinds:
                if downloads.FORMATS[kind].readers == readers:
                    button(work, plan, kind, day=day, stream=part.only_stream, truck=truck)
            if readers == downloads.FORMATS["ics"].readers and (day, truck) == (None, None):
                _one_street(work, plan, part)
    if (day, truck) != (None, None):
        small("Residents' calendars are offered for all days and all trucks only.")


def button(work: Workspace, plan: Plan, kind: str, label: str = "", **part: Any) -> None:
    """The button for one kind of file, of a plan or of a part of it."""
    form, case = downloads.FORMATS[kind], case_plans(work.project.scenarios)
    name = downloads.file_name(plan, kind, **part)
    st.download_button(
        label or form.label,
        partial(downloads.render, plan, kind, miles=work.view.miles, case=case, **part),
        name,
        form.mime,
        key=f"download-{kind}-{name}",
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
    )


@remembered
def _fault(plan: Plan) -> str:
    """Why a plan may not be exported; empty if it may."""
    try:
        downloads.require_valid(plan)
    except RulesError as error:
        return str(error)
    return ""


def _day_and_truck(plan: Plan) -> tuple[int | None, str | None]:
    left, right = st.columns(2)
    day = left.selectbox(
        "Days",
        [0, *sorted({route.day for route in plan.routes})],
        format_func=lambda day: plan.settings.calendar.name(day - 1) if day else "All days",
    )
    truck = ""
    if len(plan.trucks) > 1:
        names = {route.truck.name for route in plan.routes if day in (0, route.day)}
        truck = right.selectbox(
            "Truck",
            ["", *(truck.name for truck in plan.trucks if truck.name in names)],
            format_func=lambda name: name or "All trucks",
        )
    return day or None, truck or None


def _one_street(work: Workspace, plan: Plan, part: Plan) -> None:
    street = st.selectbox(
        "Street",
        _street_names(part),
        None,
        placeholder="Choose a street for its dates",
        label_visibility="collapsed",
    )
    if street:
        button(work, plan, "ics", stream=part.only_stream, street=street)

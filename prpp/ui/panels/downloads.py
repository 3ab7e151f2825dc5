"""A plan's files. Each is made only when its button is pressed."""

from functools import partial
from typing import Any

import streamlit as st

from prpp.api import downloads
from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan
from prpp.model.results.case import case_plans
from prpp.model.results.date_warnings import date_warnings
from prpp.ui.state.memo import remembered, stream_part
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import bound, note, small, stream_choice

_offered = remembered(lambda plan, day, truck: downloads.offered(plan, day=day, truck=truck))
_street_names = remembered(downloads.street_names)
_date_warnings = remembered(date_warnings)
_AT_FIRST_SIGHT = ("html", "sheets", "xlsx", "zip")


def show(work: Workspace) -> None:
    """Draw the usual files of the current plan, and the others folded away under them."""
    plan = work.project.plan
    assert plan is not None
    if fault := _fault(plan):
        note(fault, "error")
        return
    usual, others = st.container(key="files-usual"), st.container()
    with st.expander("One day, one truck or another language"):
        stream_choice(work, [stream.name for stream in plan.settings.streams], "download-stream")
        part = stream_part(plan, work.view.stream)
        day, truck = _day_and_truck(part)
        _language(work)
    chosen: dict[str, Any] = {"day": day, "stream": part.only_stream, "truck": truck}
    kinds = _offered(part, day, truck)
    with usual:
        day_name = plan.settings.calendar.name(day - 1) if day else None
        if only := ", ".join(filter(None, (part.only_stream, truck, day_name))):
            small(f"These files hold only {only}.")
        for kind in _AT_FIRST_SIGHT:
            file_button(work, kind, **chosen)
        for warning in _date_warnings(plan):
            note(warning, "warning")
    rest = [kind for kind in kinds if kind not in _AT_FIRST_SIGHT]
    for readers in dict.fromkeys(downloads.FORMATS[kind].readers for kind in rest):
        with others, st.expander(readers), st.container(key=f"files-{readers}"):
            for kind in rest:
                if downloads.FORMATS[kind].readers == readers:
                    file_button(work, kind, **chosen)
            if readers == downloads.FORMATS["ics"].readers and (day, truck) == (None, None):
                _one_street(work, part)
            elif readers == downloads.FORMATS["ics"].readers:
                small("Residents' calendars are offered for all days and all trucks only.")


def file_button(work: Workspace, kind: str, label: str = "", **part: Any) -> None:
    """The button for one kind of file, of the current plan or of a part of it."""
    assert work.project.plan is not None
    button(work, work.project.plan, kind, label, **part)


def button(work: Workspace, plan: Plan, kind: str, label: str = "", **part: Any) -> None:
    """The same for a plan that stands beside the current one, such as that of one date."""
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


def _language(work: Workspace) -> None:
    """The language is a setting. It also reaches a plan that no longer matches the marks."""
    names, plan = downloads.languages(), work.project.plan
    assert plan is not None

    def change(code: str) -> None:
        downloads.require_language(code)
        project = work.project
        spoken = plan.changed(settings=plan.settings.changed(language=code))
        settings = project.settings.changed(language=code)
        work.edit("change of language", project.marks, settings, spoken)

    code = plan.settings.language
    st.selectbox(
        "Language for crews and residents",
        format_func=lambda code: names.get(code, code),
        help="The translations were made by a language model. Have a native speaker read them.",
        **bound(work, "language", code, change, options=list(dict.fromkeys([*names, code]))),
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


def _one_street(work: Workspace, part: Plan) -> None:
    street = st.selectbox(
        "Street",
        _street_names(part),
        None,
        placeholder="Choose a street for its dates",
        label_visibility="collapsed",
    )
    if street:
        file_button(work, "ics", stream=part.only_stream, street=street)

"""The case for change: today's rounds beside new rounds and new days."""

from functools import partial

import streamlit as st

from prpp.api.downloads import offered
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results import case
from prpp.model.scenarios import case_is_out_of_date
from prpp.ui.forms import confirm, fields
from prpp.ui.forms import plans as plan_forms
from prpp.ui.jobs import searches
from prpp.ui.panels import downloads, maps
from prpp.ui.state.memo import remembered
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, heading, note, small, table

_offered = remembered(offered)


def has_rounds(project: Project) -> bool:
    """Whether today's rounds are known."""
    marks = project.marks
    return any(own.rounds.astype(bool).any() for own in (marks, *marks.streams.values()))


def is_possible(project: Project) -> bool:
    """Whether today's rounds, or at least today's days as pins, are there to compare with."""
    pinned = any(own.pinned.any() for own in (project.marks, *project.marks.streams.values()))
    return project.settings.mode == "truck" and (pinned or has_rounds(project))


def make_button(
    work: Workspace, label: str = "Make the case for change", *, main: bool = False
) -> None:
    """The one click that plans the case."""
    st.button(
        label,
        type="primary" if main else "secondary",
        icon=":material/balance:",
        help="Sets today's rounds, new rounds on today's days, and new days side by side.",
        disabled=work.busy,
        on_click=action(work, _make, work),
        width="stretch",
    )


def show_today(work: Workspace) -> None:
    """Draw what is known of today's rounds, and what can be done with it."""

    def draw_rounds() -> None:
        work.view.open_layer("rounds")

    known = has_rounds(work.project)
    if not known and is_possible(work.project):
        small("The pinned days count as today's. With the rounds too, the whole saving is seen.")
    elif not known:
        small("With the rounds that are driven today, prpp can show what new ones would save.")
    if is_possible(work.project):
        make_button(work)
    with st.container(horizontal=True, gap="xsmall"):
        label = "See them on the map" if known else "Draw today's rounds"
        st.button(label, on_click=action(work, draw_rounds))
        if known:
            st.button(
                "Plan them as they are",
                help="Only orders each round's streets, and shows which rounds overrun the shift.",
                disabled=work.busy,
                on_click=action(work, searches.plan_rounds, work, as_is=True),
            )


def show(work: Workspace) -> None:
    """Draw the case's controls in the panel."""
    plans = case.case_plans(work.project.scenarios)
    if not is_possible(work.project) and not plans:
        show_today(work)
        return
    if not plans:
        small("What would new rounds save, on today's days and with new days too?")
    elif case_is_out_of_date(work.project):
        note("Marks or settings have changed since this case was made.", "warning")
    fields.number(work, "max_changed_homes")
    if not plans:
        make_button(work, main=True)
        return
    make_button(work, "Make the case again")
    heading("Look at a plan, or adopt it")
    plan_forms.show_list(work, plans)
    heading("For the council and the letters")
    current = work.project.plan
    assert current is not None
    if current.name in plans:
        small(f"Like all downloads, these are of the current plan, '{current.name}'.")
        downloads.file_button(work, "html", "Report, opening with this page (HTML)")
        if "changes-xlsx" in _offered(current):
            downloads.file_button(work, "changes-xlsx")
    else:
        small(f"All downloads are of the current plan, '{current.name}'. First adopt one of these.")


def has_stage(work: Workspace) -> bool:
    """Whether a case has been made."""
    return bool(case.case_plans(work.project.scenarios))


def stage(work: Workspace) -> None:
    """Draw the case's table, and beside it the streets that change day."""
    plans = case.case_plans(work.project.scenarios)
    first, *_, last = plans.values()
    left, right = st.columns([11, 9], gap="medium")
    with left:
        _table(plans, work.view.miles)
    with right, st.container(key="case-map"):
        maps.show(work, "change_map", first, last)


def _table(plans: dict[str, Plan], miles: bool) -> None:
    """Draw the plans' figures side by side, with what a reader must know."""
    st.subheader("The case for change", anchor=False)
    note(case.headline(plans))
    rows = [[name, *cells] for name, cells in case.table(plans, miles).items()]
    table(["", *plans], rows, bold={len(rows) - 1})
    for warning in case.warnings(plans):
        note(warning, "warning")
    small(*case.caveats(plans), "On the map, the orange streets change day.")


def _make(work: Workspace) -> None:
    names = (case.TODAY, case.SAME_DAYS, case.NEW_DAYS)
    lost = [
        f"'{name}' is replaced by a new plan." for name in names if name in work.project.scenarios
    ]
    confirm.ask(
        work, "Make the case again?", lost, "Replace them", partial(searches.make_case, work)
    )

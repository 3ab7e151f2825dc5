"""Naming, keeping, adopting and deleting plans. Nothing is replaced without a question."""

from collections.abc import Callable, Iterable
from functools import partial

import streamlit as st

from prpp.model import scenarios
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.ui.forms import confirm, dialog
from prpp.ui.state.scenarios import looked_at
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import action, note, small


def show_current(work: Workspace, plan: Plan) -> None:
    """Name the plan that the results, the maps and all downloads are of."""
    draw = partial(_name_form, work, plan.name)
    dialog.row(work, "Current plan:", plan.name, "The plan's name", draw, "name", "Rename")


def show_list(work: Workspace, names: Iterable[str], *, deleting: bool = False) -> None:
    """Draw some scenarios, each of which can be looked at or adopted."""
    view, current, shown = work.view, work.project.plan, looked_at(work)
    if shown:
        note(f"You are looking at '{shown.name}'. That changes neither the plan nor any download.")
        st.button(
            "Back to the comparison", on_click=action(work, setattr, view, "looking", ("", ""))
        )
    for number, name in enumerate(names):
        is_current = current is not None and current.name == name
        with st.container(key=f"scenario-{number}"):
            small(f"{name} (the current plan)" if is_current else name)
            with st.container(horizontal=True, gap="xsmall"):
                look = action(work, _look, work, name)
                st.button("Look", key=f"look-{number}", on_click=look)
                st.button(
                    "Adopt",
                    key=f"adopt-{number}",
                    disabled=work.busy or (is_current and work.project.up_to_date),
                    on_click=action(work, adopt, work, name),
                )
                if deleting:
                    delete = action(work, _delete, work, name)
                    st.button("Delete", key=f"delete-{number}", on_click=delete)


def keep(work: Workspace, name: str) -> None:
    """Keep the current plan as a scenario."""
    _naming(work, name, partial(scenarios.keep, name=" ".join(name.split())))


def adopt(work: Workspace, name: str) -> None:
    """Make a scenario the current plan, once the planner has read what it replaces."""

    def take() -> None:
        with work.lock:
            work.adopt("adoption of a plan", scenarios.adopt(work.project, name))
        work.view.tab, work.view.looking = "Results", ("", "")
        work.notice = Notice("info", f"'{name}' is now the current plan, also in every download.")

    confirm.ask(work, "Adopt this plan?", scenarios.adopting(work.project, name), "Adopt it", take)


def _look(work: Workspace, name: str) -> None:
    work.view.looking, work.view.pane = (work.view.tab, name), "Map"


def _delete(work: Workspace, name: str) -> None:
    def delete() -> None:
        with work.lock:
            work.keep(scenarios.remove(work.project, name))

    loss = f"The scenario '{name}' goes for good. Undo does not bring it back."
    confirm.ask(work, "Delete this scenario?", [loss], "Delete for good", delete)


def _name_form(work: Workspace, old: str) -> dialog.Form:
    name = " ".join(st.text_input("Name", old, max_chars=80).split())
    small("Every sheet, letter and file bears this name.")
    return dialog.Form(partial(_naming, work, name, partial(scenarios.rename, old=old, new=name)))


def _naming(work: Workspace, name: str, named: Callable[..., Project]) -> None:
    """Give a plan a name. If another has it, ask before that one is replaced."""

    def take(overwrite: bool) -> None:
        with work.lock:
            work.keep(named(work.project, overwrite=overwrite))

    try:
        take(overwrite=False)
    except scenarios.NameTakenError:
        loss = f"Another plan is kept as '{name.strip()}'. It would go for good."
        confirm.ask(work, "Replace that plan?", [loss], "Replace it", partial(take, overwrite=True))

"""One date: a truck out of use or a street shut, with the standing plan left as it is."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from prpp.api import day as dates
from prpp.api.downloads import read_done
from prpp.api.rounds import plan_of
from prpp.model.errors import InputError
from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.plan import Plan
from prpp.model.results.closures import closures, described, worked_between
from prpp.ui.imports.uploads import Upload, uploader
from prpp.ui.jobs import searches
from prpp.ui.panels import downloads, maps
from prpp.ui.state.memo import remembered
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, bound, heading, note, small, table

_FILES = {
    "sheets": "Drivers' sheets (HTML)",
    "cab": "Pages for the cabs (HTML)",
    "html": "Report of the day (HTML)",
}
_FIRST_DATE, _LAST_DATE = date(2000, 1, 1), date(2099, 12, 31)


@dataclass
class _State:
    """The planner's entries, and the last date that was planned."""

    when: date = field(default_factory=date.today)
    day: int | None = None  # where the date alone does not tell whose rounds it has
    without: list[str] = field(default_factory=list)
    closed: list[str] = field(default_factory=list)
    overtime: int = 0
    from_time: str = ""
    start_time: str = ""
    files: dict[str, Upload] = field(default_factory=dict)  # from the cabs, by round
    until: date | None = None
    standing: Plan | None = None  # the plan that `dated` came from
    dated: DatedPlan | None = None


def show(work: Workspace) -> None:
    """Draw the result if there is one, and else the form and the closures."""
    state, plan = work.state_of(_State), plan_of(work.project)
    if (dated := _result(work)) is not None:
        _offer(work, plan, dated)
        return
    small(
        "Your standing plan stays as it is. The other crews keep their streets and share the rest."
    )
    entry = partial(_entry, work, state)
    st.date_input("Date", min_value=_FIRST_DATE, max_value=_LAST_DATE, **entry("when"))
    _choose_rounds(work, state, plan)
    trucks = [truck.name for truck in plan.trucks]
    state.without = [name for name in state.without if name in trucks]
    st.multiselect("Trucks out of use", trucks, placeholder="None", **entry("without", "default"))
    streets = _street_names(plan)
    state.closed = [name for name in state.closed if name in streets]
    st.multiselect("Closed streets", streets, placeholder="None", **entry("closed", "default"))
    st.number_input("Overtime for each crew, in minutes", 0, 720, step=15, **entry("overtime"))
    with st.expander("The day has begun", expanded=bool(state.from_time or state.files)):
        _under_way(work, state, plan)
    st.button(
        "Plan this date",
        type="primary",
        width="stretch",
        disabled=work.busy,
        on_click=action(work, _plan, work),
    )
    _dated_closures(work, state, plan)


def has_stage(work: Workspace) -> bool:
    """Whether a date has been planned that has routes to show."""
    return (dated := _result(work)) is not None and bool(dated.routes)


def stage(work: Workspace) -> None:
    """Draw the date's routes."""
    if (dated := _result(work)) is not None:
        maps.show(work, "day_map", dated, dated.day)


def _result(work: Workspace) -> DatedPlan | None:
    state = work.state_of(_State)
    return state.dated if state.standing is work.project.plan else None


def _entry(work: Workspace, state: _State, name: str, default: str = "value") -> dict[str, Any]:
    change = partial(setattr, state, name)
    return bound(work, f"date-{name}", getattr(state, name), change, default=default)


@remembered
def _street_names(plan: Plan) -> list[str]:
    return sorted(set(plan.network.names) - {""})


def _choose_rounds(work: Workspace, state: _State, plan: Plan) -> None:
    """Ask whose rounds a date has, where its week is not known or holidays give it two days'."""
    calendar = plan.settings.calendar
    days = [day for _, day, _ in worked_between(calendar, state.when, state.when)]
    if calendar.start is None and calendar.weeks > 1:
        weekday = calendar.weekday(days[0] - 1) if days else None
        days = [day + 1 for day in range(calendar.days) if calendar.weekday(day) == weekday]
    if len(days) < 2:
        state.day = None
        if not days:
            small("No truck goes out on this date.")
        return
    state.day = state.day if state.day in days else days[0]
    st.selectbox(
        "The rounds of",
        format_func=lambda day: calendar.name(day - 1),
        **bound(work, "date-day", state.day, partial(setattr, state, "day"), options=days),
    )


def _under_way(work: Workspace, state: _State, plan: Plan) -> None:
    small("What is done by this time stays done, and each truck goes on from where it then is.")
    st.text_input("Time now", placeholder="10:30", **_entry(work, state, "from_time"))
    if any(plan.leaves(route) is None for route in plan.routes):
        st.text_input(
            "The trucks left at", placeholder="06:30", **_entry(work, state, "start_time")
        )
    small("A file from a cab's page tells exactly what that crew has done.")

    def take(upload: Upload) -> None:
        state.files[plan.round_name(read_done(upload.path, plan).route)] = upload

    uploader(work, "A cab's file", "cab-file", take)
    if state.files:
        small(f"Files from the cabs: {'; '.join(state.files)}.")
        st.button("Drop these files", on_click=action(work, state.files.clear))


def _dated_closures(work: Workspace, state: _State, plan: Plan) -> None:
    with st.expander("A closure of several days", expanded=state.until is not None):
        small(
            "This keeps the streets above closed from the date above, and lists the days affected."
        )
        until = bound(
            work, "date-until", state.until, partial(setattr, state, "until"), default=None
        )
        st.date_input("Last day", min_value=_FIRST_DATE, max_value=_LAST_DATE, **until)
        st.button("Keep this closure", on_click=action(work, _keep_closure, work))
    for number, closure in enumerate(closures(plan, work.project.marks)):
        heading(f"Closure from {closure.first}")
        small(described(plan, closure))
        rows = ([f"{own.when:%a} {own.when}", "; ".join(own.rounds)] for own in closure.affected)
        if closure.affected:
            table(["Date", "Rounds"], rows, style="short")
        lift = action(work, _lift, work, closure.streets, (closure.first, closure.last))
        st.button("Lift it", key=f"lift-{number}", on_click=lift)


def _closed_streets(state: _State, plan: Plan) -> list[int]:
    return [street for street, name in enumerate(plan.network.names) if name in state.closed]


def _keep_closure(work: Workspace) -> None:
    state, marks = work.state_of(_State), work.project.marks
    streets = _closed_streets(state, plan_of(work.project))
    if not streets or state.until is None or state.until < state.when:
        raise InputError("Choose the closed streets, and a last day that is not before the date.")
    added = [tuple(sorted({*marks.closures[s], (state.when, state.until)})) for s in streets]
    work.edit_project("closure", dates.with_closures(work.project, streets, added))
    state.closed, state.until = [], None


def _lift(work: Workspace, streets: tuple[int, ...], lifted: tuple[date, date]) -> None:
    left = [tuple(own for own in work.project.marks.closures[s] if own != lifted) for s in streets]
    work.edit_project(
        "lifting of a closure", dates.with_closures(work.project, list(streets), left)
    )


def _plan(work: Workspace, after: DatedPlan | None = None) -> None:
    state, project = work.state_of(_State), replace(work.project, scenarios={})
    if after is not None:
        standing, change = dates.disruption(project, overtime=state.overtime, after=after)
    else:
        standing, change = dates.disruption(
            project,
            when=state.when,
            day=state.day,
            without=state.without,
            closed=_closed_streets(state, plan_of(project)),
            overtime=state.overtime,
            from_time=state.from_time.strip() or None,
            done=[upload.path for upload in state.files.values()],
            start_time=state.start_time.strip() or None,
        )

    def deliver(found: DatedPlan) -> None:
        state.standing, state.dated = project.plan, replace(found, network=project.network)
        work.view.tab = "Date"

    searches.start_search(work, partial(dates.day_watched, standing, change), deliver)


def _offer(work: Workspace, plan: Plan, dated: DatedPlan) -> None:
    """Draw what the date comes to, its files, and what is left over."""
    cost, left = dates.outcome(dated)
    note(cost)
    note(left, "warning" if dated.unserved else "info")
    small(*dated.notes)
    for kind, label in _FILES.items() if dated.routes else ():
        downloads.button(work, dated, kind, label, day=dated.day)
    if rows := dates.left_over(dated):
        table(["Left over", "Blocks", "Homes", "Why"], rows, style="short")
        when, day = dates.next_working_day(plan, dated)
        st.button(
            f"Add it to {f'{when:%A} {when}' if when else plan.settings.calendar.name(day - 1)}",
            help="Plans that day in place of this one, so download this day's sheets first.",
            width="stretch",
            disabled=work.busy,
            on_click=action(work, _plan, work, dated),
        )
    back = action(work, setattr, work.state_of(_State), "dated", None)
    st.button("Change this, or plan another date", width="stretch", on_click=back)

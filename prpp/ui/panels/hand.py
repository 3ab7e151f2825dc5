"""The Edit tab: giving streets to a route, locking routes, and changing the number of trucks."""

from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from threading import Thread

import streamlit as st

from prpp.api import hand, searching
from prpp.model.errors import PrppError
from prpp.model.messages.notes import some
from prpp.model.plans.plan import Plan, Truck
from prpp.model.project import Project
from prpp.model.words import count
from prpp.ui.panels import hand_changes, hand_giving
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, guard, heading, note, small

_MOST_LOCKS_NAMED = 12


def show(work: Workspace) -> None:
    """Draw the tab."""
    plan = work.project.plan
    assert plan is not None
    if work.busy:
        small("You can change routes by hand when the search has ended.")
        return
    st.html(_style())
    compiled = searching.is_compiled("truck")
    if compiled and not work.hand.prepared:
        work.hand.prepared = True
        Thread(target=_prepare, args=[work.project], daemon=True).start()
    # Each part keeps its container, so that the browser does not mistake one for another.
    moving, holding, fleet = (
        st.container(key=f"hand-{part}") for part in ("move", "hold", "fleet")
    )
    with moving, guard():
        if work.hand.picked:
            hand_giving.show(work, plan)
        elif not hand_changes.show_last(work, plan):
            heading("Move streets to another route")
            small(
                "Pick streets on the map: click them, or use the brush or the lasso. You then "
                "see which routes have room for them, and what each would cost."
            )
        if not compiled:
            note("prpp is still preparing itself for this computer, so the first move is slow.")
    with holding, guard():
        _locks(work, plan)
        _given(work, plan)
    with fleet, guard():
        _trucks(work, plan)


def _prepare(project: Project) -> None:
    with suppress(PrppError):  # The first move meets the same error, and shows it.
        hand.prepare(project)


def _locks(work: Workspace, plan: Plan) -> None:
    calendar = plan.settings.calendar
    heading("Lock what works")
    with st.container(horizontal=True, wrap=False):
        day = st.selectbox(
            "Day to lock",
            range(calendar.days + 1),
            index=1,
            format_func=lambda day: calendar.name(day - 1) if day else "Every day",
            label_visibility="collapsed",
            key="lock-day",
        )
        truck = _truck_choice(plan, "Truck to lock", every="All trucks")
    chosen = [r for r in plan.routes if day in (0, r.day) and truck in (None, r.truck)]
    with st.container(horizontal=True):
        for label, locked in (("Lock", True), ("Unlock", False)):
            st.button(
                label,
                icon=":material/lock:" if locked else ":material/lock_open:",
                disabled=all(route.locked == locked for route in chosen),
                on_click=action(work, _lock, work, day or None, truck, locked),
            )
    small(_locks_in_words(plan) if chosen else "That truck has no route on that day.")


def _lock(work: Workspace, day: int | None, truck: Truck | None, locked: bool) -> None:
    project = hand.lock(work.project, day, truck, locked)
    work.edit("locking" if locked else "unlocking", plan=project.plan)


def _locks_in_words(plan: Plan) -> str:
    """Whole trucks first, then whole days, then single routes."""
    calendar, free = plan.settings.calendar, [r for r in plan.routes if not r.locked]
    if len(free) == len(plan.routes):
        return "A locked route stays step for step when you plan again."
    if not free:
        return "Locked: every route."
    names: dict[str, None] = {}
    for route in plan.routes:
        if all(other.truck != route.truck for other in free):
            names[route.truck.name] = None
        elif all(other.day != route.day for other in free):
            names[calendar.name(route.day - 1)] = None
        elif route.locked:
            names[plan.round_name(route)] = None
    return f"Locked: {some(list(names), _MOST_LOCKS_NAMED, '; ')}."


def _given(work: Workspace, plan: Plan) -> None:
    given = {street for r in plan.routes for street in (r.arcs[r.given] >> 1).tolist()}
    if not given:
        return
    picked = sorted(given.intersection(work.hand.picked))
    small(f"Given by hand, and kept there when you plan again: {count(len(given), 'block')}.")
    st.button(
        "Free the picked streets" if picked else "Free them all",
        help="The next search may then move them again.",
        on_click=action(work, _release, work, picked or None),
    )


def _release(work: Workspace, streets: list[int] | None) -> None:
    work.edit("freeing of streets", plan=hand.release(work.project, streets).plan)
    work.hand.picked = ()


def _trucks(work: Workspace, plan: Plan) -> None:
    heading("One truck more or fewer")
    small("The work is shared out anew, with as little change as possible.")
    kinds = [kind.name for kind in plan.settings.truck_types]
    with st.container(horizontal=True, wrap=False):
        kind = kinds[0]
        if len(kinds) > 1:
            kind = st.selectbox("Type to add", kinds, label_visibility="collapsed")
        add = partial(hand.add_truck, truck_type=kind)
        st.button(
            "Add a truck",
            on_click=action(work, hand_changes.share, work, "A truck added", add),
        )
    if len(plan.trucks) > 1:
        with st.container(horizontal=True, wrap=False):
            truck = _truck_choice(plan, "Truck to take away")
            assert truck is not None
            remove, title = partial(hand.remove_truck, truck=truck), f"{truck.name} taken away"
            st.button("Take away", on_click=action(work, hand_changes.share, work, title, remove))


def _truck_choice(plan: Plan, label: str, every: str = "") -> Truck | None:
    trucks = {truck.number: truck for truck in plan.trucks}
    number = st.selectbox(
        label,
        [*[0] * bool(every), *trucks],
        index=1 if every else len(trucks) - 1,
        format_func=lambda number: trucks[number].name if number else every,
        label_visibility="collapsed",
    )
    return trucks.get(number)


@cache
def _style() -> str:
    return f"<style>{Path(__file__).with_name('hand.css').read_text('utf-8')}</style>"

"""The settings: presets and the few that matter in plain sight, the rest folded away."""

from functools import partial

import streamlit as st

from prpp.model.limits import MAX_TRUCKS
from prpp.model.plans.route import name_truck
from prpp.model.service.edits import with_truck_names
from prpp.model.service.settings import PRESETS
from prpp.model.town.homes import home_count
from prpp.ui.forms import fields, losses, service_file, streams, truck_types
from prpp.ui.forms.coordinates import coordinates, in_degrees
from prpp.ui.forms.fields import numbers, setting
from prpp.ui.jobs import searches
from prpp.ui.panels import case, wishes
from prpp.ui.state.changes import change_settings, nearest_preset
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, bound, heading, note, section, small, view_choice

_SEARCH_TIMES = {
    0: "To suit the town",
    3: "3 seconds",
    20: "20 seconds",
    60: "1 minute",
    300: "5 minutes",
    1800: "30 minutes",
}
_ADVANCED = {
    "Speeds": ("collect_kmh", "drive_kmh"),
    "Stops and turns": ("unload_minutes", "u_turn_seconds", "cross_turn_seconds"),
    "Size": ("weight_t", "axle_t", "height_m", "width_m", "length_m"),
    "Containers": ("seconds_per_container", "kg_per_litre"),
    "Fuel and range": ("fuel_l_per_km", "co2_kg_per_l", "range_km"),
}
_PRICES = (
    *("truck_cost_per_year", "cost_per_km"),
    *("crew_cost_per_hour", "overtime_cost_per_hour", "cost_per_tonne"),
)


def show(work: Workspace) -> None:
    """Draw the settings."""
    settings = work.project.settings
    choose = partial(losses.take_preset, work)
    st.segmented_control(
        "Who does the work?",
        list(PRESETS),
        required=True,
        width="stretch",
        **bound(work, "preset", nearest_preset(settings), choose, default="default"),
    )
    if settings.mode == "truck":
        _fleet(work)
        _service(work)
        sections = {
            "Wishes for the rounds": wishes.show,
            "Homes and waste": _homes,
            "Prices and paid hours": _prices,
            "Dead ends and the break": _safety,
            "Today's rounds": _today,
            "Truck names": _names,
            "Advanced settings": _advanced,
            "Service file": service_file.show,
        }
    else:
        small(
            "On foot finds the shortest walk, for carts and crews. "
            "It ignores one-way streets, turn rules, loads and shifts."
        )
        sections = {"Advanced settings": _on_foot}
    with st.container(key="sections"):
        for title, draw in sections.items():
            with section(work, title):
                draw(work)
    st.selectbox(
        "Search for",
        format_func=_SEARCH_TIMES.__getitem__,
        **view_choice(work, "seconds", options=list(_SEARCH_TIMES)),
    )
    if work.project.plan:
        st.button(
            "Plan from scratch",
            help="Starts anew, but for locked routes and given streets. Undo brings the plan back.",
            disabled=work.busy,
            on_click=action(work, searches.plan, work, afresh=True),
        )


def _fleet(work: Workspace) -> None:
    settings = work.project.settings
    numbers(work, "shift_hours", "payload_kg")
    left, right = st.columns(2, vertical_alignment="bottom")

    def set_start(text: str) -> None:
        change_settings(work, start_time=text.strip() or None)

    left.text_input(
        "Trucks leave at",
        placeholder="06:30",
        help="One time, or a span such as 06:00-08:00, inside which each leaves when it suits.",
        **bound(work, "start_time", settings.start_time or "", set_start),
    )
    with right:
        fields.number(work, "break_minutes")
    counted = any(kind.count for kind in settings.truck_types)

    def set_trucks(most: int | None) -> None:
        use_all = settings.use_all_trucks and bool(most or counted)
        change_settings(work, trucks=most, use_all_trucks=use_all)

    left, right = st.columns(2, vertical_alignment="bottom")
    left.number_input(
        "Trucks, at most",
        1,
        MAX_TRUCKS,
        placeholder="As needed",
        **bound(work, "trucks", settings.trucks, set_trucks, default=None),
    )
    right.checkbox(
        "Use them all",
        help="Every crew gets a share of the work. First give the number of trucks.",
        disabled=not (settings.trucks or counted),
        **setting(work, "use_all_trucks"),
    )


def _service(work: Workspace) -> None:
    with st.container():
        truck_types.show_list(work)
        streams.show_list(work)
    with st.container(horizontal=True, gap="xsmall"):
        truck_types.add_button(work)
        streams.add_button(work)


def _homes(work: Workspace) -> None:
    project = work.project
    marked = project.marks.frequency > 0
    mapped = home_count(project.network, marked if marked.any() else None)
    if mapped.verdict == "none":
        small(
            f"{mapped} To count them, tick “Also count homes” when you download the town, or "
            "upload address points under Frequencies."
        )
    else:
        note(str(mapped), "info" if mapped.verdict == "good" else "warning")
    sources = {"length": "Street length", "households": "Homes"}
    st.radio(
        "Work out the waste from",
        format_func=sources.__getitem__,
        horizontal=True,
        **setting(work, "waste_from", options=list(sources)),
    )
    numbers(work, "kg_per_km", "kg_per_household", "seconds_per_household", "known_households")
    small(
        "With seconds for a home, a street takes its driving time plus its homes' time. "
        "If you know how many homes the town has, the map's count is scaled to that."
    )


def _prices(work: Workspace) -> None:
    small(
        "These prices are assumptions: put in your own. The search weighs hours against distance "
        "by them. A truck's year is without its crew and fuel."
    )
    st.text_input("Currency", max_chars=5, **setting(work, "currency"))
    numbers(work, *_PRICES)
    fields.number(work, "paid_hours")
    small("With paid hours, the search fills days, and leaves a truck at home on others.")


def _safety(work: Workspace) -> None:
    st.checkbox("Reverse into dead ends with no turning circle", **setting(work, "reversing"))
    numbers(work, "reverse_kmh", "walk_out_m")
    small("With 0, nothing is collected on foot. Single streets are marked on the map.")
    place = work.project.settings.break_at

    def set_place(text: str) -> None:
        at = tuple(coordinates(text, ("latitude", "longitude"))) if text.strip() else None
        change_settings(work, break_at=at)

    st.text_input(
        "Place of the break: latitude, longitude",
        placeholder="The depot, a tip or a quiet street",
        **bound(work, "break_at", in_degrees(place) if place else "", set_place),
    )


def _today(work: Workspace) -> None:
    settings, known = work.project.settings, case.has_rounds(work.project)
    if not (known or settings.as_is or settings.max_changed_homes is not None):
        small("Today's rounds are not known. Import or draw them under Frequencies.")
        return
    st.checkbox("Plan today's rounds as they are", **setting(work, "as_is"))
    fields.number(work, "max_changed_homes")


def _names(work: Workspace) -> None:
    project = work.project
    trucks = project.plan.trucks if project.plan else ()
    if not trucks:
        small("Once there is a plan, you can name its trucks here.")
    unnamed = project.settings.changed(truck_names=())
    names = dict(enumerate(project.settings.truck_names, 1))
    for truck in trucks:

        def rename(name: str, number: int = truck.number) -> None:
            renamed = with_truck_names(work.project, names | {number: name})
            work.edit("naming of a truck", settings=renamed.settings)

        st.text_input(
            f"Name of truck {truck.number}",
            max_chars=30,
            placeholder=name_truck(unnamed, truck.type, truck.number).name,
            **bound(work, f"name-{truck.number}", names.get(truck.number, ""), rename),
        )


def _advanced(work: Workspace) -> None:
    st.checkbox("Traffic drives on the left", **setting(work, "left_hand_traffic"))
    st.checkbox("Heed the hours in the map and in files", **setting(work, "use_hours"))
    label = "Heed the map's speed limits and dual carriageways"
    st.checkbox(label, **setting(work, "map_details"))
    label = "Empty containers while collecting their street"
    st.checkbox(label, **setting(work, "containers_in_pass"))
    for title, names in _ADVANCED.items():
        heading(title)
        numbers(work, *names)


def _on_foot(work: Workspace) -> None:
    numbers(work, *_ADVANCED["Speeds"])
    methods = {"search": "Our search", "paper": "The published heuristic alone"}
    st.radio(
        "Method", format_func=methods.__getitem__, **setting(work, "method", options=list(methods))
    )

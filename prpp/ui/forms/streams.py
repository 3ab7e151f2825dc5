"""The list of streams, the form for one, and the common services."""

from functools import partial

import streamlit as st

from prpp.model.service.edits import with_stream, with_streams
from prpp.model.service.parts import Stream
from prpp.model.service.presets import FORTNIGHTLY, SERVICES
from prpp.model.service.rule import WEEKLY, Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.ui.forms import dialog, fields, losses
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import bound, small

AS_MARKED = "as marked on each street"
ONE_STREAM = "One stream, as marked on each street"
_USUAL_RULES = (Rule(2), WEEKLY, FORTNIGHTLY, Rule(1, weeks=4))
_WASTE = ("kg_per_household", "kg_per_km")
_MORE = (
    *("seconds_per_household", "collect_kmh", "payload_kg", "unload_minutes"),
    *("kg_per_litre", "seconds_per_container", "cost_per_tonne"),
)


def show_list(work: Workspace) -> None:
    """Draw the streams, if they have been named."""
    for number, stream in enumerate(work.project.settings.service.streams):
        draw = partial(_form, work, stream)
        dialog.row(work, stream.name, _summary(stream), "Stream", draw, f"stream-{number}")


def add_button(work: Workspace) -> None:
    """Draw the button that adds a stream."""
    draw = partial(_form, work, None)
    dialog.button(work, "Add a stream", "Add a stream", draw, icon=":material/add:")


def show(work: Workspace) -> None:
    """Draw the streams, and both ways to add some."""
    show_list(work)
    if not work.project.settings.service.streams:
        small("One kind of waste, as often as the map says.")
    add_button(work)
    services = {**SERVICES, ONE_STREAM: ()}

    def choose(name: str | None) -> None:
        if name:
            _take_service(work, services[name])

    st.selectbox(
        "Common services",
        placeholder="Or start from a common service",
        label_visibility="collapsed",
        **bound(work, "service-preset", None, choose, options=list(services)),
    )


def _take_service(work: Workspace, streams: tuple[Stream, ...]) -> None:
    settings = work.project.settings
    changed = settings.changed(**with_streams(settings, streams))
    losses.take_service(work, "change of streams", changed, asking="Replace the streams")


def _summary(stream: Stream) -> str:
    rule = str(stream.every or ("" if stream.alternates_with else AS_MARKED))
    if stream.containers_only:
        rule = f"containers only, {stream.every}" if stream.every else "containers only"
    parts = [
        rule,
        stream.tied_to and _tie_words(stream.same_day_as, stream.alternates_with),
        stream.tips and f"to {', '.join(stream.tips)}",
    ]
    return "; ".join(str(part) for part in parts if part)


def _tie_words(same_day_as: str | None, alternates_with: str | None) -> str:
    if same_day_as:
        return f"on the same weekday as {same_day_as}"
    return f"in alternate weeks with {alternates_with}" if alternates_with else "chosen freely"


def _form(work: Workspace, old: Stream | None) -> dialog.Form:
    settings = work.project.settings
    stream = old or Stream("", WEEKLY, same_day_as=settings.streams[0].name)
    left, right = st.columns(2)
    name = left.text_input("Name", stream.name, max_chars=40, placeholder="paper").strip()
    rules = {AS_MARKED: None} | {str(rule): rule for rule in (*_USUAL_RULES, stream.every) if rule}
    every = right.selectbox(
        "How often",
        list(rules),
        list(rules.values()).index(stream.every),
        accept_new_options=True,
        help="Or type a rule, such as *1st and 3rd Tuesday* or *Mon+Thu or Tue+Fri*.",
    )
    ties = _ties(settings, old)
    present = ties.index((stream.same_day_as, stream.alternates_with))
    tie = left.selectbox("Its days are", ties, present, format_func=lambda t: _tie_words(*t))
    tips = right.multiselect(
        "Unloaded at",
        [tip.name for tip in settings.service.tips],
        list(stream.tips),
        placeholder="Any tip",
        help="To choose a tip here, first give it a name.",
    )
    containers_only = st.checkbox(
        "Containers only",
        stream.containers_only,
        help="No kerbside round, whatever the streets' marks say.",
    )
    small("An empty field takes the value in grey, from the settings.")
    own = {**stream.settings, **fields.own_numbers(work, stream.settings, _WASTE)}
    with st.expander("Collecting time, containers and price"):
        own |= fields.own_numbers(work, stream.settings, _MORE)

    def put(new: Stream | None) -> None:
        names = {other.name: other.name for other in settings.streams if other != old}
        renamed = {old.name: new.name} if old and new else {}
        now = work.project.settings
        changed, asking = (
            now.changed(**with_stream(now, old, new)),
            "" if new else "Remove the stream",
        )
        losses.take_service(work, "change of streams", changed, names | renamed, asking=asking)

    def save() -> None:
        rule = rules[every] if every in rules else parse_rule(every)
        put(Stream(name, rule, tuple(tips), tie[0], tie[1], fields.given(own), containers_only))

    return dialog.Form(save, partial(put, None) if old else None)


def _ties(settings: Settings, own: Stream | None) -> list[tuple[str | None, str | None]]:
    """The choices for a stream's `same_day_as` and `alternates_with`."""
    others = [stream.name for stream in settings.streams if stream != own]
    return [(None, None), *((name, None) for name in others), *((None, name) for name in others)]

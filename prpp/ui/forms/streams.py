"""The list of streams, the form for one, and the common services."""

from functools import partial

import streamlit as st

from prpp.model.service.edits import Changes, marks_following, with_stream, with_streams
from prpp.model.service.parts import Stream
from prpp.model.service.presets import FORTNIGHTLY, SERVICES
from prpp.model.service.rule import WEEKLY, Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.ui.forms import dialog, fields
from prpp.ui.state.workspace import Notice, Workspace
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
    """Replace all streams. One that keeps its name keeps its marks, and so does the first."""
    settings = work.project.settings
    new = [stream.name for stream in streams or (Stream(),)]
    names = {stream.name: stream.name for stream in settings.streams if stream.name in new}
    if new[0] not in names:
        names.setdefault(settings.streams[0].name, new[0])
    _change(work, with_streams(settings, streams), names)


def _change(work: Workspace, changes: Changes, names: dict[str, str]) -> None:
    """Change the streams as one step of the history, and say what else has changed with them."""
    with work.lock:
        old = work.project
        new = old.with_settings(old.settings.changed(**changes))
        marks = marks_following(new.marks, old.settings, names)
        work.edit("change of streams", marks, new.settings)
    weeks = new.settings.calendar.weeks
    lost = (len(marks.streams), len(marks.containers)) != (
        len(old.marks.streams),
        len(old.marks.containers),
    )
    words = [
        f"The plan now repeats after {weeks} weeks." * (weeks != old.settings.calendar.weeks),
        "A removed stream's own marks and containers went with it. Undo brings them back." * lost,
    ]
    work.notice = Notice("info", " ".join(words).strip()) if any(words) else None


def _summary(stream: Stream) -> str:
    parts = [
        str(stream.every or ("" if stream.alternates_with else AS_MARKED)),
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
    small("An empty field takes the value in grey, from the settings.")
    own = {**stream.settings, **fields.own_numbers(work, stream.settings, _WASTE)}
    with st.expander("Collecting time, containers and price"):
        own |= fields.own_numbers(work, stream.settings, _MORE)

    def put(new: Stream | None) -> None:
        names = {other.name: other.name for other in settings.streams if other != old}
        renamed = {old.name: new.name} if old and new else {}
        _change(work, with_stream(work.project.settings, old, new), names | renamed)

    def save() -> None:
        rule = rules[every] if every in rules else parse_rule(every)
        put(Stream(name, rule, tuple(tips), tie[0], tie[1], fields.given(own)))

    return dialog.Form(save, partial(put, None) if old else None)


def _ties(settings: Settings, own: Stream | None) -> list[tuple[str | None, str | None]]:
    """The choices for a stream's `same_day_as` and `alternates_with`."""
    others = [stream.name for stream in settings.streams if stream != own]
    return [(None, None), *((name, None) for name in others), *((None, name) for name in others)]

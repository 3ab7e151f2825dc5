"""Small pieces of the page.

Streamlit reads labels and messages as Markdown, so anything that may hold a user's text is shown
through these functions, which escape it into HTML.
"""

import secrets
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from html import escape
from typing import Any, NamedTuple

import streamlit as st

from prpp.model.errors import InputError
from prpp.ui.failures import explain
from prpp.ui.state.workspace import Notice, Workspace

_UNSENT, _TAB, _SEEN = "unsent", "browser-tab", "settings-seen"
_REPLACED = "replaced-values"  # while the page is being drawn: what its widgets held before


class Dotted(NamedTuple):
    """A table's cell whose text follows a dot of colour."""

    text: str
    colour: str


class Flagged(NamedTuple):
    """A table's cell that calls for attention."""

    text: str


def note(text: str, kind: str = "info") -> None:
    """A message in a coloured box; `kind` is "error", "warning" or "info"."""
    role = "alert" if kind == "error" else "status"
    st.html(f'<div class="prpp-note {kind}" role="{role}">{escape(text)}</div>')


def heading(text: str) -> None:
    """The title of a part of a panel."""
    st.html(f'<h3 class="prpp-heading">{escape(text)}</h3>')


def small(*lines: str) -> None:
    """Quiet paragraphs."""
    if lines:
        st.html("".join(f'<p class="prpp-small">{escape(line)}</p>' for line in lines))


def figure_tiles(tiles: dict[str, str]) -> None:
    """Headline figures, each under its name."""
    cells = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in tiles.items())
    st.html(f'<dl class="prpp-tiles">{"".join(cells)}</dl>')


def table(
    header: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    style: str = "numbers",
    most: int = 500,
    bold: Container[int] = (),
) -> None:
    """A table of "numbers", which lie to the right, or a "short" one of text, which scrolls."""

    def row(cells: Sequence[Any], tag: str, strong: bool = False) -> str:
        inner = "".join(f"<{tag}>{_cell(cell)}</{tag}>" for cell in cells)
        return f'<tr class="{"sum" if strong else ""}">{inner}</tr>'

    rows = list(rows)
    body = "".join(row(cells, "td", n in bold) for n, cells in enumerate(rows[:most]))
    if len(rows) > most:
        body += f'<tr><td colspan="9">… and {len(rows) - most:,} more</td></tr>'
    head = f"<thead>{row(header, 'th')}</thead>" if header else ""
    st.html(f'<div class="prpp-table {style}"><table>{head}<tbody>{body}</tbody></table></div>')


def _cell(cell: object) -> str:
    if isinstance(cell, Dotted):
        return f'<i class="dot" style="background:{cell.colour}"></i>{escape(cell.text)}'
    if isinstance(cell, Flagged):
        return f'<b class="flagged">{escape(cell.text)}</b>'
    return escape(str(cell))


@contextmanager
def guard() -> Iterator[None]:
    """Show an error in place of a part of the page, and go on with the rest."""
    try:
        yield
    except Exception as error:
        note(explain(error), "error")


def action(
    work: Workspace, do: Callable[..., Any], *args: Any, **options: Any
) -> Callable[[], None]:
    """A widget's callback. It clears the last notice, and turns an error into the next."""

    def callback() -> None:
        work.notice = None
        with in_this_tab(work):
            try:
                do(*args, **options)
            except Exception as error:
                work.notice = Notice("error", explain(error))

    return callback


@contextmanager
def in_this_tab(work: Workspace) -> Iterator[None]:
    """Note a change of settings as this browser tab's, so that no other tab writes over it."""
    before = work.project.settings
    yield
    if work.project.settings is not before:
        work.changed_in = _this_tab()


def now_seen(work: Workspace) -> None:
    """Note the settings that this browser tab is about to show."""
    st.session_state[_SEEN] = work.project.settings
    st.session_state.setdefault(_REPLACED, {})


def require_seen(work: Workspace, settings: object) -> None:
    """Refuse a change that was made while this tab showed settings which another has replaced."""
    if settings is not work.project.settings and work.changed_in not in ("", _this_tab()):
        raise InputError(
            "The settings were changed in another tab meanwhile, and those changes are kept. "
            "Look at them, and then make yours again."
        )


def _this_tab() -> str:
    tab: str = st.session_state.setdefault(_TAB, secrets.token_hex(8))
    return tab


@contextmanager
def section(work: Workspace, title: str, *, unfolded: bool = False) -> Iterator[None]:
    """A folded part of a panel. An error in it leaves the others as they are."""
    with st.expander(title, expanded=unfolded or title == work.view.section), guard():
        yield


def bound(
    work: Workspace,
    key: str,
    value: Any,
    change: Callable[[Any], Any],
    *,
    options: Sequence[Any] | None = None,
    default: str | None = "value",
    of_view: bool = False,
) -> dict[str, Any]:
    """Arguments for a widget that shows a value of the workspace and hands changes to `change`.

    A browser misses a value that was set in a run which a click cut short, and would then report
    the widget's default as a change. So the value is the default too: `default` names that
    argument, and a select box gives its `options` instead. A field that can be cleared must have
    no default; pass None, and its value is sent on every run. A value `of_view` is no part of the
    project, so changing it can overwrite nothing.
    """
    state = st.session_state
    unsent = state.setdefault(_UNSENT, set())
    is_sent = key in state and state[key] == value and key not in unsent
    if not is_sent or (default is None and value is not None):
        if key in state and _REPLACED in state:
            state[_REPLACED].setdefault(key, state[key])
        state[key] = value
        unsent.add(key)

    def hand_over() -> None:
        if not of_view:
            require_seen(work, state.get(_SEEN))
        change(state[key])

    def changed() -> None:
        # Streamlit also calls this for a widget that has left the page, with its value unchanged.
        # And a click that cuts a run short brings back the value that the run has replaced.
        if state[key] not in (value, state.get(_REPLACED, {}).get(key, value)):
            action(work, hand_over)()

    if options is None:
        shown = {default: value} if default else {"value": None}
    else:
        shown = {"options": options, "index": options.index(value) if value in options else None}
    return {"key": key, "on_change": changed, **shown}


def all_sent() -> None:
    """Note that the page was drawn to its end, so that the browser has every widget's value."""
    st.session_state.pop(_UNSENT, None)
    st.session_state.pop(_REPLACED, None)


def view_choice(work: Workspace, name: str, **how: Any) -> dict[str, Any]:
    """Arguments for a widget that sets one field of the workspace's view; see `bound`."""
    change = partial(setattr, work.view, name)
    return bound(work, name, getattr(work.view, name), change, of_view=True, **how)


def switch(work: Workspace, name: str, options: Sequence[Any], **more: Any) -> None:
    """A row of buttons, of which one is always down, for a field of the view."""
    if getattr(work.view, name) not in options:
        setattr(work.view, name, options[0])
    st.segmented_control(
        name.capitalize(),
        options,
        required=True,
        label_visibility="collapsed",
        **view_choice(work, name, default="default"),
        **more,
    )


def stream_choice(work: Workspace, names: Sequence[str], key: str, **looks: Any) -> None:
    """A choice of one stream or of the whole service, if there are several streams."""
    if len(names) > 1:
        shown = work.view.stream if work.view.stream in names else ""
        st.selectbox(
            "Stream",
            format_func=lambda name: name or "All streams",
            **bound(work, key, shown, partial(setattr, work.view, "stream"), options=["", *names]),
            **looks,
        )


def is_dark() -> bool:
    """Whether the page has the dark theme."""
    return st.context.theme.type == "dark"

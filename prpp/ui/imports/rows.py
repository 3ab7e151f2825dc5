"""A file's rows before they are applied: matched, doubtful, unmatched, unreadable, at odds."""

import streamlit as st

from prpp.api.importing import Preview, Row
from prpp.model.words import count
from prpp.ui.imports.draft import Draft
from prpp.ui.widgets import note, small, table


def show(draft: Draft, preview: Preview) -> tuple[list[int], bool]:
    """Draw the rows. Return the doubtful ones that are accepted, and whether to skip bad ones."""
    headline = st.container()
    groups = {
        "Matched": preview.matched,
        "Doubtful": preview.doubtful,
        "Unmatched": preview.unmatched,
    }
    rare = {"Unreadable": preview.bad, "Empty": preview.blank}
    groups |= {name: rows for name, rows in rare.items() if rows}
    titles = [f"{name} ({len(rows):,})" for name, rows in groups.items()]
    titles += [f"At odds ({len(preview.conflicts):,})"] * bool(preview.conflicts)
    tabs = st.tabs(titles)
    for tab, rows in zip(tabs, groups.values(), strict=False):
        with tab:
            cells = ([row.number, row.text, row.says, row.remark] for row in rows)
            table(("Row", "In the file", "Asks for", "Remark"), cells, style="short")
    if preview.conflicts:
        with tabs[-1]:
            small("Such a street gets all the rows' days and the highest frequency.")
            table((), ([conflict.text] for conflict in preview.conflicts), style="short")
    small(*preview.notes)
    accepted = _accept(draft, preview.doubtful) if preview.doubtful else []
    with headline:
        note(f"{preview.counts(accepted)} Nothing changes until you apply them.")
    skip = f"Skip the {count(len(preview.bad), 'row')} that cannot be read"
    return accepted, bool(preview.bad) and st.checkbox(skip, key=draft.key("skip"))


def _accept(draft: Draft, doubtful: tuple[Row, ...]) -> list[int]:
    offers = {row.number: f"Row {row.number}: {row.text} → {row.offer}" for row in doubtful}
    if len(offers) > 1 and st.checkbox(
        f"Accept all {len(offers):,} doubtful rows", key=draft.key("accept all")
    ):
        return list(offers)
    # What is accepted stays so, when a correction takes another row off the list.
    key = draft.key("accept")
    st.session_state[key] = [n for n in st.session_state.get(key, ()) if n in offers]
    return st.multiselect(
        "Doubtful rows are left out, unless you accept the street offered",
        list(offers),
        format_func=offers.__getitem__,
        placeholder="Choose the offers that are right",
        key=key,
    )

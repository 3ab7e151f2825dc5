"""Correcting a row's name or days in the dialog. The planner's own file is not changed."""

import streamlit as st

from prpp.api.importing import Preview, Row, Table
from prpp.model.words import count
from prpp.ui.imports.draft import Draft
from prpp.ui.widgets import small

_MOST_ROWS = 500  # on offer at a time
_NAMING = ("street", "from", "to")  # the roles whose cells can be picked among the town's names


def show(draft: Draft, table: Table, preview: Preview) -> None:
    """Draw the form for one of the rows that are not matched. `table` has all corrections."""
    troubled = [*preview.bad, *preview.unmatched, *preview.doubtful]
    if not (troubled or draft.corrections):
        return
    with st.expander("Correct a row", expanded=bool(preview.bad or draft.corrections)):
        if troubled:
            rows = {row.number: row for row in troubled[:_MOST_ROWS]}
            number = st.selectbox(
                "Row to correct",
                list(rows),
                format_func=lambda number: f"Row {number}: {rows[number].text[:80]}",
                key=draft.key("correct", hash(tuple(rows))),
            )
            _form(draft, table, preview, rows[number], troubled)
        if draft.corrections:
            corrected = count(len({number for number, _ in draft.corrections}), "row")
            small(f"Corrected here: {corrected}. Your file itself stays as it is.")
            st.button(
                "Take back the corrections", on_click=setattr, args=(draft, "corrections", {})
            )


def _form(draft: Draft, table: Table, preview: Preview, row: Row, troubled: list[Row]) -> None:
    by_number = dict(zip(table.row_numbers, table.rows, strict=True))
    cells = dict(zip(table.columns, by_number[row.number], strict=True))
    roles = {column: role for role, column in preview.columns.items() if column}
    keys = {c: draft.key("cell", row.number, hash((c, cells[c]))) for c in cells if c in roles}

    def correct() -> None:
        """A name that is misspelt once is often misspelt throughout, so its like change too."""
        changes: dict[tuple[int, str], str] = {}
        for column, key in keys.items():
            old, new = cells[column], (st.session_state[key] or "").strip()
            position = table.columns.index(column)
            like = [r.number for r in troubled if old and by_number[r.number][position] == old]
            if new != old:
                changes |= {(number, column): new for number in (row.number, *like)}
        draft.corrections = draft.corrections | changes

    small(f"{row.remark[:1].upper()}{row.remark[1:]}.")
    names = sorted(set(preview.network.names) - {""})
    with st.form(draft.key("correction", row.number), border=False):
        boxes = st.columns(2)
        for position, (column, key) in enumerate(keys.items()):
            box, label = boxes[position % 2], f"Under {_as_text(column)}"
            if roles[column] in _NAMING:
                options = list(dict.fromkeys([cells[column], row.offer, "", *names]))
                box.selectbox(label, options, key=key, accept_new_options=True)
            else:
                box.text_input(label, cells[column], key=key)
        st.form_submit_button("Correct it", on_click=correct)


def _as_text(heading: str) -> str:
    """A heading as a widget's label, which is read as Markdown."""
    return "".join(c if c.isalnum() or c == " " or not c.isascii() else f"\\{c}" for c in heading)

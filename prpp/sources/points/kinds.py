"""The column that tells a point's kind of waste, and the columns that were passed over."""

import re
from collections.abc import Iterable

from prpp.model.project import Project
from prpp.model.service.parts import Stream
from prpp.model.wording import remedy
from prpp.sources.points.bins import heading_has
from prpp.sources.schedules.cells.flags import flag
from prpp.sources.schedules.headings import stream_meant
from prpp.sources.tables.columns import MOST_COLUMNS, Columns, share
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold
from prpp.sources.tables.unused import differing_columns, examples, other_columns_note

_STREAM = (
    r"stream|fraction|frak[tc]\w*|fraccion|frazione|residuos?|waste|material|flux|dechets?"
    r"|abfall\w*|afval\w*|rifiut[oi]|commodity"
)
_AMOUNT = r"kgs?|kilo\w*|weight|gewicht|peso|poids|tonnes|tons|lbs|amount|menge|volum\w*|capac\w*"
_AMOUNT += r"|households?|homes|dwellings|residents|population|einwohner|flats|apartments"
_CODE = re.compile(r"[^\W\d]\w{0,4}")
_MOST_CODES = 12


def guess_stream(table: Table, taken: Columns) -> str | None:
    """The free column whose cells name kinds of waste, or else whose heading says that they do."""
    free = [column for column in table.columns[:200] if column not in taken.values()]
    in_words = [c for c in free if share(table, c, re.compile(r"\D{2,60}").fullmatch) > 0.9]
    # The green and the yellow of a column of colours are streams only if nothing better is there.
    scores = {c: share(table, c, stream_meant) + 0.6 * heading_has(c, _STREAM) for c in in_words}
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best is not None and scores[best] >= 0.5 else None


def stream_names(cells: Iterable[str], project: Project) -> tuple[dict[str, str], list[str]]:
    """The stream of each cell, and the streams that the project then needs, in their order.

    A cell goes to the project's stream of the same name or meaning, or else names a new one. An
    empty name is the project's first stream.
    """
    own = [stream.name for stream in project.settings.service.streams]
    known = {_meaning(name): name for name in reversed(own)} | {fold(name): name for name in own}
    new: dict[str, str] = {}
    names = {
        cell: cell
        and (known.get(fold(cell)) or known.get(_meaning(cell)) or new.setdefault(fold(cell), cell))
        for cell in dict.fromkeys(cells)
    }
    if own or not new:
        return names, [name for name in (*own, *new.values()) if name in names.values()]
    # The project's one stream is taken for refuse, and its work stays with the first of the list.
    order = sorted(new.values(), key=lambda name: _meaning(name) != "refuse")
    if _meaning(order[0]) == "refuse":
        return (dict.fromkeys(names, ""), []) if len(order) == 1 else (names, order)
    has_work = project.marks.served.any() or project.marks.containers or "" in names
    return names, [Stream().name, *order] if has_work else order


def _meaning(name: str) -> str:
    plain = fold(name)
    return "refuse" if plain in (Stream().name, "mixed") else stream_meant(name) or plain


def unused_notes(
    table: Table, columns: Columns, also_named: Iterable[str | None] = ()
) -> list[str]:
    """Notes on all columns that are not read, first on those that look like amounts or streams."""
    read = {*columns.values(), *also_named}
    free = [column for column in table.columns[:MOST_COLUMNS] if column not in read]
    option = "--container-column" if "stream" in columns else "--point-column"
    notes = []
    amounts = [
        column
        for column in free
        if heading_has(column, _AMOUNT) and share(table, column, re.compile(r"\d").match) > 0.5
    ]
    if amounts:
        roles = ", ".join(r for r in ("households", "waste_kg", "size", "litres") if r in columns)
        how = remedy(app="among the columns", command=f"with {option} ROLE=NAME ({roles})")
        names = ", ".join(f"'{column}' ({examples(table, column)})" for column in amounts)
        notes.append(f"Not used, though they look like amounts: {names}. Choose one {how}.")
    coded = []
    if "stream" in columns and not columns["stream"]:
        coded = [c for c in differing_columns(table, {*read, *amounts}) if _has_codes(table, c)]
    for column in coded:
        how = remedy(app="choose it under 'Stream'", command=f'give {option} "stream={column}"')
        notes.append(
            f"'{column}' may hold streams ({examples(table, column)}), and was not read, so all "
            f"containers go into one truck. To plan each stream, {how}."
        )
    return notes + other_columns_note(table, {*read, *amounts, *coded})


def _has_codes(table: Table, column: str) -> bool:
    """Whether a column has a few short codes in letters, of which some come again."""
    cells = [cell for cell in table.cells(column) if cell]
    codes = set(cells)
    short = all(_CODE.fullmatch(code) and flag(code) is None for code in codes)
    return short and 1 < len(codes) <= min(_MOST_CODES, len(cells) - 1)

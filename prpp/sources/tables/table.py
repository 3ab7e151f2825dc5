"""Tables as people save them: CSV, TSV or xlsx, with titles, empty rows and stray spaces."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self

from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath, readable
from prpp.model.limits import MAX_CELLS, MAX_ROWS, MAX_TEXT_BYTES
from prpp.sources.tables.archive import first_bytes, is_zip, open_zip
from prpp.sources.tables.header import Row, header_position, heading_key, is_data, table_fit
from prpp.sources.tables.numbers import decimal_mark, is_ambiguous, parse_number
from prpp.sources.tables.text import decode, fold, one_line, read_bytes

_TOP = 50  # the header lies among this many first rows
_MOST_COMPARED = 1000  # rows with which the first is compared, to tell whether it is a header
_MAX_COLUMNS = 16_384  # as in Excel
_MAX_LINES = 2 * MAX_ROWS  # empty ones too
_USUAL_DECIMAL = {",": ".", ";": ",", "\t": ".", "|": "."}
_GUARDED = re.compile(r"'(?='*[=+\-@])")  # put before a cell that would run as a formula
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    """Rows of trimmed text under distinct headings. Every row is as wide as the header."""

    name: str  # of the file, for messages
    columns: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]  # as a spreadsheet or an editor shows them
    notes: tuple[str, ...] = ()  # guesses that the user should see
    parts: tuple[str, ...] = ()  # all the file's sheets or layers
    usual_decimal: str = "."
    has_header: bool = True  # without one, the columns are called "column 1" and so on

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """The column called by the earliest of some names, whatever its case and spacing."""
        if names and names[0] in self.columns:
            return names[0]
        keys = {heading_key(column): column for column in reversed(self.columns)}
        return next((keys[key] for key in map(heading_key, names) if key in keys), None)

    def require(self, name: str) -> str:
        """The column that the user has named."""
        if (column := self.find(name)) is None:
            raise InputError(f"'{self.name}' has no column '{name}'. {self.column_list()}")
        return column

    def column_list(self) -> str:
        """A sentence that lists the columns."""
        shown = ", ".join(column[:40] for column in self.columns[:40])
        return f"Its columns are: {shown}." if shown else "It has no columns."

    def cells(self, column: str | None) -> list[str]:
        """A column's cells; empty ones for None."""
        if column is None:
            return [""] * len(self)
        position = self.columns.index(column)
        return [row[position] for row in self.rows]

    def number_reader(self, column: str | None) -> Callable[[str], float]:
        """`parse_number` with the decimal mark that the whole column shows."""
        return partial(parse_number, decimal=decimal_mark(self.cells(column), self.usual_decimal))

    def where(self, wanted: Mapping[str, str] | None) -> Self:
        """The rows that have the wanted value in each of some columns."""
        table = self
        for name, value in (wanted or {}).items():
            cells, key = table.cells(table.require(name)), fold(value)
            if not (kept := [p for p, cell in enumerate(cells) if fold(cell) == key]):
                raise InputError(
                    f"No row of '{self.name}' has '{value}' under '{name}'. Choose one of: "
                    f"{', '.join(sorted(set(cells) - {''})[:40])}."
                )
            table = table.take(kept)
        return table

    def with_cells(self, cells: Mapping[tuple[int, str], str]) -> Self:
        """The table with other texts in some cells, each given by its row's number and column."""
        rows, positions = list(self.rows), {n: p for p, n in enumerate(self.row_numbers)}
        for (number, column), text in cells.items():
            if number not in positions:
                raise InputError(f"'{self.name}' has no row {number} to correct.")
            row = list(rows[positions[number]])
            row[self.columns.index(self.require(column))] = cell_text(text)
            rows[positions[number]] = row
        return replace(self, rows=rows)

    def widened(self, added: Mapping[str, Sequence[str]]) -> tuple[Self, list[str]]:
        """The table with further columns, and the headings that they have got."""
        names = distinct([*self.columns, *added])
        rows = [[*row, *more] for row, *more in zip(self.rows, *added.values(), strict=True)]
        return replace(self, columns=names, rows=rows), list(names[len(self.columns) :])

    def take(self, positions: Sequence[int]) -> Self:
        """Some of the rows."""
        return replace(
            self,
            rows=[self.rows[p] for p in positions],
            row_numbers=[self.row_numbers[p] for p in positions],
        )


def row_list(numbers: Sequence[int]) -> str:
    """Some rows as a message names them."""
    more = f" and {len(numbers) - 10:,} more" if len(numbers) > 10 else ""
    return f"Row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{more}"


def cell_text(value: Any) -> str:
    """A spreadsheet's or a layer's value as trimmed text."""
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return one_line(str(value)).strip()


def read_table(
    path: AnyPath,
    *,
    expect: Iterable[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    known: Iterable[str] = (),
    is_value: Callable[[str], bool] | None = None,
) -> Table:
    """Read a CSV, TSV or xlsx file.

    Headings to `expect` help to find the header, the delimiter and the sheet. Phrases `known` to
    be likely in the file help to find its code page. With `is_value`, which tells a cell that is
    data and no heading, the file may lack a header.
    """
    path = readable(path)
    expected = {heading_key(heading) for heading in expect}
    if is_zip(path):
        with warnings.catch_warnings(action="ignore"):  # about styles and other things not read
            return _read_workbook(path, expected, sheet, is_value)
    if sheet is not None:
        raise InputError(
            f"'{path.name}' is a single table, and has no sheet '{sheet}'. Name no sheet for it."
        )
    if first_bytes(path).startswith(_OLD_EXCEL):
        raise InputError(
            f"'{path.name}' is an old Excel file, or has a password. Save it as .xlsx or CSV "
            "with no password."
        )
    text, notes = decode(read_bytes(path), path.name, encoding, known)
    if text.count("\n") > _MAX_LINES:
        raise too_large(path.name)
    start = text[:200_000]
    if re.match(r'\s*(<[?!a-zA-Z]|\{\s*"|\[\s*\{|%PDF)', start):
        raise InputError(f"'{path.name}' is not a table. Give a CSV, TSV or xlsx file.")
    delimiter = max(_USUAL_DECIMAL, key=lambda d: table_fit(_top_rows(start, d), expected))
    table = _table(path.name, _text_rows(text, delimiter, path.name), expected, is_value)
    return replace(table, notes=(*notes, *table.notes), usual_decimal=_USUAL_DECIMAL[delimiter])


def _top_rows(start: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    try:
        rows.extend(islice(_filled(_text_rows(start, delimiter, ""), ""), _TOP))
    except InputError:
        return rows  # reported with the file's name if this delimiter is chosen
    return rows


def _text_rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    end = "\x01"  # decoded text never holds it, so only an open quote can swallow it
    reader = csv.reader(
        chain(_lines(text, delimiter, name), [end]), delimiter=delimiter, skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader:
            if cells == [end]:
                return
            if cells and cells[-1].endswith(end):
                break
            trimmed = [one_line(cell).strip() for cell in cells]
            yield number, [c[1:] if c[:1] == "'" and _GUARDED.match(c) else c for c in trimmed]
            number = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(
        f"In '{name}', row {number} opens a quotation mark that is never closed, or has a cell "
        "that is far too long. Correct the row, or save the file again if it was cut off."
    )


def _lines(text: str, delimiter: str, name: str) -> Iterator[str]:
    for match in re.finditer(r".*\n|.+", text):
        line = match.group()
        if line.count(delimiter) > _MAX_COLUMNS:
            raise InputError(f"'{name}' has over {_MAX_COLUMNS:,} columns. Keep those needed.")
        yield line


def is_workbook(path: Path) -> bool:
    """Whether a file is an Excel workbook, whatever its name."""
    if not is_zip(path):
        return False
    with open_zip(path) as archive:
        return any(member.startswith("xl/") for member in archive.namelist())


def _read_workbook(
    path: Path, expected: set[str], sheet: str | None, is_value: Callable[[str], bool] | None
) -> Table:
    with open_zip(path, MAX_TEXT_BYTES):
        if not is_workbook(path):
            raise InputError(f"'{path.name}' is not a table. Give a CSV, TSV or xlsx file.")

    import openpyxl

    try:
        book = openpyxl.load_workbook(
            io.BytesIO(path.read_bytes()), read_only=True, data_only=True, keep_links=False
        )
        named = [
            book[t] for t in choose_parts([p.title for p in book.worksheets], sheet, path.name)
        ]
        pages = [page for page in named if page.sheet_state == "visible"] or named
        fits = [
            table_fit(list(islice(_filled(_sheet_rows(p), path.name), _TOP)), expected)
            for p in pages
        ]
        page = pages[max(range(len(pages)), key=lambda p: (fits[p][0], fits[p][1] > 0))]
        table = _table(path.name, _sheet_rows(page), expected, is_value)
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"'{path.name}' is damaged, or is no Excel workbook. Save it again as .xlsx or CSV."
        ) from None
    parts = tuple(other.title for other in book.worksheets)
    notes = (*part_notes(page.title, [p.title for p in pages]), *table.notes)
    # Nothing in a workbook tells how its author writes a number that is stored as text.
    return replace(table, parts=parts, notes=notes, usual_decimal="")


def choose_parts(parts: Sequence[str], wanted: str | None, name: str) -> list[str]:
    """The sheet or layer that the user has named, or else all of them."""
    if wanted is None:
        return list(parts)
    if named := [part for part in parts if fold(part) == fold(wanted)]:
        return named[:1]
    raise InputError(f"'{name}' has no sheet or layer '{wanted}'. It has: {', '.join(parts)}.")


def part_notes(chosen: str, candidates: Sequence[str]) -> tuple[str, ...]:
    """A note on the sheets or layers that were passed over."""
    others = ", ".join(part for part in candidates if part != chosen)
    return (f"'{chosen}' was read. Name the sheet or layer to read another: {others}.",) * bool(
        others
    )


def _sheet_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        yield number, ["" if value is None else _sheet_text(value) for value in values]


def _sheet_text(value: Any) -> str:
    """A cell's text. The true number 1.234 gets a fourth decimal, lest it be taken for 1,234."""
    text = cell_text(value)
    return f"{text}0" if isinstance(value, float) and is_ambiguous(text) else text


def _filled(rows: Iterable[Row], name: str) -> Iterator[Row]:
    """The rows that hold something, without their empty last cells."""
    size = filled = letters = 0
    for number, cells in rows:
        size += len(cells) + 1
        filled += any(cells)
        letters += sum(map(len, cells))  # a workbook can repeat one long text in every cell
        if size > MAX_CELLS or filled > MAX_ROWS or number > _MAX_LINES or letters > MAX_TEXT_BYTES:
            raise too_large(name)
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (len(cells) == 1 and re.match(r"#\s|sep=.?$", cells[0])):
            yield number, cells


def too_large(name: str) -> InputError:
    """The error for a table or layer with too many rows or cells."""
    return InputError(
        f"'{name}' is past the limit of {MAX_ROWS:,} rows, {MAX_CELLS:,} cells or "
        f"{MAX_TEXT_BYTES / 1e6:,.0f} MB. Keep only the rows and columns that are needed."
    )


def _table(
    name: str, all_rows: Iterable[Row], expected: set[str], is_value: Callable[[str], bool] | None
) -> Table:
    rows = list(_filled(all_rows, name))
    position = header_position(rows[:_TOP], expected) if rows else 0
    if (
        rows
        and is_value
        and is_data(rows[position : position + _MOST_COMPARED], expected, is_value)
    ):
        return _without_header(name, rows[position:], skipped=rows[:position])
    header = rows[position][1] if rows else []
    body = [row for row in rows[position + 1 :] if row[1] != header]
    if not body:
        raise InputError(
            f"'{name}' has no rows below a header. Give a header and at least one row."
        )
    if len(header) * len(body) > MAX_CELLS:
        raise too_large(name)
    if long := [f"Row {n} has {len(cells)}." for n, cells in body if len(cells) > len(header)]:
        raise InputError(
            f"The header of '{name}' in row {rows[position][0]} has {len(header)} cells, and some "
            "rows have more. Give every column a heading, and put quotation marks round a cell "
            f"that holds the delimiter:\n{listing(long)}"
        )
    for _, cells in body:
        cells.extend([""] * (len(header) - len(cells)))
    return Table(name, distinct(header), [cells for _, cells in body], [n for n, _ in body])


def _without_header(name: str, rows: list[Row], skipped: list[Row]) -> Table:
    width = max(len(cells) for _, cells in rows)
    if width * len(rows) > MAX_CELLS:
        raise too_large(name)
    note = (
        f"'{name}' has no header, so its columns are called 'column 1', 'column 2' and so on, and "
        f"row {rows[0][0]} is read as data."
    )
    if skipped:
        note += f" {row_list([number for number, _ in skipped])}: skipped as a title."
    padded = [cells + [""] * (width - len(cells)) for _, cells in rows]
    numbers = [number for number, _ in rows]
    return Table(name, distinct([""] * width), padded, numbers, (note,), has_header=False)


def distinct(headings: Iterable[str]) -> tuple[str, ...]:
    """Headings with the empty and the repeated ones numbered."""
    names: dict[str, None] = {}
    for position, heading in enumerate(headings, 1):
        name = " ".join(heading.split()) or f"column {position}"
        while name in names:
            name = f"{name} ({position})"
        names[name] = None
    return tuple(names)

"""A table as CSV and as an Excel workbook. No cell of text becomes a formula."""

import csv
import re
from collections.abc import Collection, Iterable, Sequence
from io import BytesIO, StringIO
from typing import Any, NamedTuple

from prpp.exports.languages import Language, language
from prpp.model.plans.plan import Plan
from prpp.model.words import printable

Cells = Sequence[str | int]

_NARROWEST, _WIDEST = 12, 40  # a column, in letters


class Sheet(NamedTuple):
    """A table, and the lines that say what it is."""

    name: str
    header: Sequence[str]
    rows: Sequence[Cells]
    about: Sequence[str]

    def without_empty(self, optional: Collection[str]) -> "Sheet":
        """The table without those of some columns in which no row has anything."""
        kept = [
            n
            for n, name in enumerate(self.header)
            if name not in optional or any(row[n] for row in self.rows)
        ]
        rows = [[row[n] for n in kept] for row in self.rows]
        return self._replace(header=[self.header[n] for n in kept], rows=rows)


def as_csv(sheet: Sheet, plan: Plan, credit_column: int) -> bytes:
    """UTF-8 with a byte-order mark, by which Excel knows it. The credit and plan are columns."""

    def widened(row: Cells, credit: str, name: str) -> Cells:
        return (*row[:credit_column], credit, *row[credit_column:], name)

    text = StringIO()
    writer = csv.writer(text)
    header = _headings(widened(sheet.header, "credit", "plan"), language(plan.settings.language))
    for row in (header, *(widened(row, plan.network.credit, plan.name) for row in sheet.rows)):
        writer.writerow(map(_not_a_formula, row))
    return text.getvalue().encode("utf-8-sig")


def _not_a_formula(cell: str | int) -> str:
    """CSV has no types, so only an apostrophe stops a spreadsheet from computing '=1+1'."""
    text = printable(str(cell))
    return f"'{text}" if text.lstrip("' ").startswith(("=", "+", "-", "@")) else text


def as_xlsx(sheet: Sheet, plan: Plan) -> bytes:
    """The table, ready to filter and print, and a second sheet that says what it is."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    say, credit = language(plan.settings.language), plan.network.credit
    sheet = sheet._replace(header=_headings(sheet.header, say))
    book = Workbook()
    book.properties.title = printable(plan.name)
    book.properties.creator = "prpp"
    book.properties.description = printable(credit)
    table = book.worksheets[0]
    table.title = _tab_name(sheet.name)
    _fill(table, [sheet.header, *sheet.rows])
    for n, heading in enumerate(table[1]):
        longest = max(len(str(row[n])) for row in (sheet.header, *sheet.rows))
        width = min(max(longest + 3, _NARROWEST), _WIDEST)
        table.column_dimensions[heading.column_letter].width = width
        heading.font = Font(bold=True)
    table.freeze_panes = "A2"
    table.auto_filter.ref = table.dimensions
    table.print_title_rows = "1:1"
    table.page_setup.orientation = "landscape"
    table.page_setup.fitToHeight = 0
    table.sheet_properties.pageSetUpPr.fitToPage = True
    # In a footer "&" starts a code, and Excel refuses one of over 255 characters.
    table.oddFooter.left.text = printable(f"{plan.name} · {credit}")[:120].replace("&", "&&")

    about = (*sheet.about, plan.name, credit)
    _fill(book.create_sheet(_tab_name(say("About"))), ([line] for line in about))
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def _tab_name(name: str) -> str:
    """Excel refuses some signs in a sheet's name, and more than 31 letters."""
    return re.sub(r"[\\/*?:\[\]]", " ", printable(name))[:31]


def _headings(columns: Sequence[Any], say: Language) -> list[str]:
    """The columns' names in English, which scripts rely on, or else words in the language."""
    if say.is_english:
        return list(columns)
    words = {
        "street": say("Street"),
        "from": say("From"),
        "to": say("To"),
        "days": say("Days"),
        "frequency": say("Frequency"),
        "note": say("Note"),
        "round": say("Round"),
        "stream": say("Kind of waste"),
        "side": say("Side"),
        "container": say("Container"),
        "hours": say("Time of day"),
        "numbers": say("House numbers"),
        "old_days": say("Old days"),
        "new_days": say("New days"),
        "first_date": say("First date"),
        "homes": say("Homes"),
        "homes_estimated": say("Homes (estimated)"),
        "credit": say("Source"),
    }
    return [words.get(column, column) for column in columns]


def _fill(sheet: Any, rows: Iterable[Cells]) -> None:
    for r, row in enumerate(rows, start=1):
        for c, value in enumerate(row, start=1):
            if isinstance(value, int):
                sheet.cell(r, c, value)
            elif value:
                cell = sheet.cell(r, c, printable(value))
                if cell.data_type != "s":  # taken for a formula or an error value
                    cell.data_type, cell.quotePrefix = "s", True

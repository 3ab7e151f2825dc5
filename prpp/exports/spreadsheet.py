"""The residents' schedule as CSV and as an Excel workbook."""

import csv
from collections.abc import Iterable
from io import BytesIO, StringIO
from typing import Any

from prpp.exports.schedule import HEADER, schedule_rows
from prpp.model.plan import Plan
from prpp.model.words import count, printable

_WIDTHS = {"A": 34, "B": 30, "C": 30, "D": 34, "E": 12, "F": 22, "G": 44}


def csv_file(plan: Plan, day: int | None = None) -> bytes:
    """UTF-8 with a byte-order mark, by which Excel knows it. The last column is the credit."""
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow([*HEADER, "credit"])
    for row in schedule_rows(plan, day):
        writer.writerow(_not_a_formula(cell) for cell in (*row, plan.network.credit))
    return text.getvalue().encode("utf-8-sig")


def _not_a_formula(cell: str | int) -> str:
    """CSV has no types, so only an apostrophe stops a spreadsheet from computing '=1+1'."""
    text = printable(str(cell))
    return f"'{text}" if text.lstrip("' ").startswith(("=", "+", "-", "@")) else text


def xlsx_file(plan: Plan, day: int | None = None) -> bytes:
    """The schedule, ready to filter and print, and a second sheet that says what it is."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book, rows = Workbook(), schedule_rows(plan, day)
    book.properties.creator = "prpp"
    book.properties.description = printable(plan.network.credit)
    sheet = book.worksheets[0]
    sheet.title = "Schedule"
    _fill(sheet, [HEADER, *rows])
    for letter, width in _WIDTHS.items():
        sheet.column_dimensions[letter].width = width
        sheet[f"{letter}1"].font = Font(bold=True)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    # In a footer "&" starts a code, and Excel refuses one of over 255 characters.
    sheet.oddFooter.left.text = printable(plan.network.credit)[:120].replace("&", "&&")

    about = [
        f"Collection days in {plan.network.title}",
        f"The frequency counts visits in a period of {count(plan.settings.days, 'working day')}.",
        "The id names the blocks of the row. Keep it, and prpp can read this file again.",
        plan.network.credit,
    ]
    _fill(book.create_sheet("About"), ([line] for line in about))
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: Iterable[Iterable[str | int]]) -> None:
    for r, row in enumerate(rows, start=1):
        for c, value in enumerate(row, start=1):
            if isinstance(value, int):
                sheet.cell(r, c, value)
            elif value:
                cell = sheet.cell(r, c, printable(value))
                if cell.data_type != "s":  # taken for a formula or an error value
                    cell.data_type, cell.quotePrefix = "s", True

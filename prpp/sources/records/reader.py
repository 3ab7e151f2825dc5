"""Reading a table of routes as they were driven, or of weighbridge tickets."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.sources.records import cells
from prpp.sources.tables.columns import Columns, corrected, describe, share
from prpp.sources.tables.numbers import decimal_mark
from prpp.sources.tables.table import Table, read_table, row_list
from prpp.sources.tables.text import fold
from prpp.sources.tables.unused import other_columns_note

# Each role's name in the app.
RECORD_ROLES = {
    "date": "Date",
    "truck": "Truck",
    "round": "Round",
    "stream": "Stream",
    "hours": "Hours out",
    "out": "Time out",
    "back": "Time back",
    "weight": "Weight",
    "unit": "Unit of weight",
}
# The usual headings, best first. Case, accents, spaces and punctuation do not count.
_HEADINGS = {
    "date": "date collection_date service_date report_date ticket_date datum fecha data jour day",
    "truck": "truck truck_name truck_no truck_number truck_id vehicle vehicle_id vehicle_no lorry "
    "crew fahrzeug camion camião véhicule vehículo veicolo",
    "round": "round round_name round_no route route_name route_no route_number route_id tour "
    "tournée ruta rota giro",
    "stream": "stream waste_stream fraction material load_type waste_type fraktion abfallart",
    "hours": "hours hrs hours_worked hours_out duration stunden dauer heures durée horas ore "
    "minutes",
    "out": "out time_out out_time left departure departed start start_time started abfahrt départ "
    "salida partenza saída",
    "back": "back time_back back_time returned return return_time in time_in end end_time finish "
    "finished finish_time rückkehr ankunft retour regreso rientro regresso",
    "weight": "tonnes net net_weight netto weight load_weight gewicht poids peso tons t kg "
    "lbs pounds",
    "unit": "unit units uom einheit unité unidad",
}
# Words that give a role away wherever they stand in a heading, as in "Net weight (lb)".
_TELLING = {
    "date": ("date|datum|fecha",),
    "hours": ("hours|hrs|duration|stunden|dauer|heures|horas",),
    "weight": ("net|netto", "weight|gewicht|poids|peso|tonnes?|tonnen|tonnage|tons|kg|lbs?|pounds"),
}
_MISLEADING = re.compile(r"gross|brutto|tare|tara|plan|paid|overtime")
_NOTHING = ("", "-", "–", "—", "n/a", "na", "#n/a", "null", "none", "nan")
_MINUTES_A_DAY = 24 * 60


class Entry(NamedTuple):
    """One row: a route on a date, or one of its tickets."""

    row: int
    date: date
    truck: str
    round: str
    stream: str
    hours: float | None
    out: float | None  # minutes after midnight
    back: float | None  # later than `out`, so beyond 1,440 after a night shift
    kg: float | None
    faults: Mapping[str, str]  # why its "hours" or its "weight" cannot be read


class Unused(NamedTuple):
    """Rows that the fit does without, wholly or in one of their figures."""

    rows: tuple[int, ...]
    reason: str

    def __str__(self) -> str:
        return f"{row_list(self.rows)}: {self.reason}."


@dataclass(frozen=True)
class Records:
    """What a table of records says, before it is held against a plan."""

    name: str
    entries: tuple[Entry, ...]
    unreadable: tuple[Unused, ...]
    notes: tuple[str, ...]


def open_records(path: AnyPath, *, encoding: str | None = None, sheet: str | None = None) -> Table:
    """Read the table, whose header may lie below a title."""
    expected = " ".join(_HEADINGS.values()).split()
    return read_table(path, expect=expected, encoding=encoding, sheet=sheet)


def record_columns(table: Table, chosen: Mapping[str, str | None] | None = None) -> Columns:
    """For each role, the column that plays it: the one that is chosen, or else a guess."""
    guess: Columns = {}
    for role, headings in _HEADINGS.items():
        by_heading = [table.find(heading) for heading in headings.split()]
        found = (c for c in (*by_heading, *_by_word(table, role)) if c and c not in guess.values())
        if role == "date":  # A column headed "day" may hold weekdays.
            found = (c for c in found if share(table, c, re.compile(r"\d").search) > 0)
        guess[role] = next(found, None)
    if not (guess["out"] and guess["back"]):
        guess["out"] = guess["back"] = None
    return corrected(table, guess, chosen)


def read_records(
    table: Table,
    *,
    columns: Mapping[str, str | None] | None = None,
    unit: str | None = None,
    dates: str | None = None,
) -> Records:
    """Read every row. `unit` is that of the weights, and `dates` the order of day and month."""
    roles = record_columns(table, columns)
    _require_columns(table, roles)
    text = {
        role: ["" if fold(cell) in _NOTHING else cell for cell in table.cells(column)]
        for role, column in roles.items()
    }
    order = cells.date_order(text["date"], dates)
    unit = _unit_of_weights(roles, text["weight"], unit)
    hours_mark = decimal_mark(map(cells.without_unit, text["hours"]))
    weight_mark = decimal_mark(map(cells.without_unit, text["weight"]))
    in_minutes = bool(re.search(r"(?<![a-z])min", fold(roles["hours"] or "")))

    def entry(row: int, when: date, cell: Mapping[str, str]) -> Entry:
        faults: dict[str, str] = {}

        def figure(role: str, measure: str, read: Callable[[str], float]) -> float | None:
            try:
                return read(cell[role]) if cell[role] else None
            except ValueError as error:
                faults[measure] = str(error)
                return None

        own_unit = cells.unit_named(cell["unit"]) or unit
        hours = figure(
            "hours", "hours", lambda c: cells.read_hours(c, hours_mark, in_minutes=in_minutes)
        )
        kg = figure("weight", "weight", lambda c: cells.read_kg(c, weight_mark, own_unit))
        out, back = (figure(role, "hours", cells.read_clock) for role in ("out", "back"))
        if out is not None and back is not None and back < out:
            back += _MINUTES_A_DAY
        names = cell["truck"], cell["round"], cell["stream"]
        return Entry(row, when, *names, hours, out, back, kg, faults)

    entries, unreadable, dittoed, above = [], [], [], ""
    for position, row in enumerate(table.row_numbers):
        cell = {role: column[position] for role, column in text.items()}
        # People write a date once above the trucks of that day, and so do merged cells.
        ditto = not cell["date"] and bool(cell["truck"] or cell["round"])
        above = above if ditto else cell["date"]
        try:
            entries.append(entry(row, cells.read_date(above, order), cell))
        except ValueError as error:
            unreadable.append(Unused((row,), str(error)))
        else:
            if ditto:
                dittoed.append(row)

    notes = [*table.notes, describe(roles), *other_columns_note(table, roles.values())]
    if dittoed:
        notes.append(f"{row_list(dittoed)}: the date is empty, and that of the row above is taken.")
    return Records(table.name, tuple(entries), tuple(unreadable), tuple(notes))


def _by_word(table: Table, role: str) -> list[str]:
    headings = {c: fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", c)) for c in table.columns}
    return [
        column
        for words in _TELLING.get(role, ())
        for column, heading in headings.items()
        if re.search(rf"(?<![a-z])({words})(?![a-z])", heading) and not _MISLEADING.search(heading)
    ]


def _require_columns(table: Table, roles: Columns) -> None:
    if bool(roles["out"]) != bool(roles["back"]):
        lacking = "one of the times out and back"
    elif not roles["date"]:
        lacking = "a column of dates"
    elif not (roles["hours"] or roles["out"] or roles["weight"]):
        lacking = "a column of hours, of times out and back, or of weights"
    else:
        return
    raise InputError(
        f"'{table.name}' lacks {lacking}. Head the columns date, truck, hours and tonnes, or "
        f"choose the column for each role. {table.column_list()}"
    )


def _unit_of_weights(roles: Columns, weights: list[str], given: str | None) -> str | None:
    """The unit of the column of weights; None if each row names its own."""
    choices = ", ".join(cells.KG_PER_UNIT)
    if given is not None and given not in cells.KG_PER_UNIT:
        raise InputError(f"'{given}' is not a unit of weight. Use one of {choices}.")
    unit = given or cells.unit_named(roles["weight"] or "")
    if unit is None and any(weights) and not (roles["unit"] or any(map(cells.unit_named, weights))):
        raise InputError(
            f"The column '{roles['weight']}' does not tell the unit of its weights. Choose the "
            f"unit, one of {choices}, or put it in the heading."
        )
    return unit

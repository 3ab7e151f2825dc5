"""The frequencies and days that a layer of centrelines gives its own streets."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from prpp.model.arrays import Ints
from prpp.model.errors import InputError, listing
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.sources.schedules import marking
from prpp.sources.schedules.asks import Ask, Caveats
from prpp.sources.schedules.choices import Choices
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.finder import Finder, Found
from prpp.sources.schedules.guess import SERVICE_ROLES, WHEN_ROLES, service_columns
from prpp.sources.schedules.headings import is_about_days
from prpp.sources.schedules.kerbs import on_kerbs
from prpp.sources.schedules.rows import MATCHED, Row
from prpp.sources.schedules.service import read_service
from prpp.sources.schedules.visits import PeriodTooShortError
from prpp.sources.tables.columns import Columns, by_heading, describe, picked
from prpp.sources.tables.table import Table, row_list


def line_columns(
    layer: Table, guess: Columns, chosen: Mapping[str, str | None] | None = None
) -> Columns:
    """A guess at a layer's other columns, with those of its service and the user's corrections."""
    roles = (*guess, *WHEN_ROLES)
    picks = picked(layer, roles, chosen)
    taken = {role: column for role, column in guess.items() if column not in picks.values()} | picks
    service = service_columns(Contents(layer), taken)
    # "Route" is a road's number as often as a round, so only "round" is taken unasked.
    return dict.fromkeys(roles) | service | {"round": layer.find("round", "round_name")} | taken


def mark_lines(
    layer: Table,
    columns: Columns,
    network: Network,
    row_of_street: Ints,
    calendar: Calendar,
    chosen: Mapping[str, str | None] | None = None,
) -> tuple[Marks, list[str]]:
    """The marks of streets that were made of a layer's rows, and notes on how they were read."""
    blank = Marks.blank(len(network))
    try:
        asked, notes = _read(layer, columns, calendar, chosen or {})
    except InputError as error:
        # A mere guess, such as a column of cycle lanes, must not keep the streets from opening.
        headed = by_heading(layer, ("frequency", "days")).values()
        used = [(role, column) for role in SERVICE_ROLES if (column := columns[role])]
        if any(r in (chosen or {}) or c in headed or is_about_days(c) for r, c in used):
            raise
        return blank, [f"No street is marked from '{used[0][1]}'. {error}"]
    streets, barred = defaultdict(list), set()
    for street, position in enumerate(row_of_street.tolist()):
        if network.collectable[street]:
            streets[position].append(street)
        elif any(ask.visits.frequency for ask in asked[position]):
            barred.add(layer.row_numbers[position])
    if barred:
        numbers = row_list(sorted(barred))
        notes.append(f"{numbers}: motorways are driven and never served, so they are not marked.")

    finder, caveats, rows = cache(lambda: Finder(network)), Caveats(), []
    for position, own in streets.items():
        found = Found(MATCHED, tuple(own), onward=dict.fromkeys(own, True))
        remarks: list[str] = []
        asks = tuple(
            on_kerbs(a, "", found, finder(), remarks) if a.side else a for a in asked[position]
        )
        caveats.add(layer.row_numbers[position], remarks)
        rows.append(Row(position, "", MATCHED, found.streets, asks=asks))
    marks = marking.with_visits(blank, rows, calendar, pin=True, keep_marked=False)
    return marks, [*notes, *caveats.notes(), *marking.guessed_note(rows, calendar)]


def _read(
    layer: Table, columns: Columns, calendar: Calendar, chosen: Mapping[str, str | None]
) -> tuple[list[tuple[Ask, ...]], list[str]]:
    """What each row asks for, and notes. A row that cannot be read is an error."""
    service = read_service(layer, columns, calendar, Choices(columns=chosen), "--street-column")
    faults = defaultdict(list)
    for number, asked in zip(layer.row_numbers, service.rows, strict=True):
        if isinstance(asked, PeriodTooShortError):
            how = remedy(app="lengthen the period first", command=f"give --weeks {asked.weeks}")
            faults[f"{asked}; {how}"].append(number)
        elif isinstance(asked, ValueError):
            faults[str(asked)].append(number)
    if faults:
        lines = [f"{row_list(numbers)}: {fault}." for fault, numbers in faults.items()]
        raise InputError(
            f"'{layer.name}' has rows that cannot be read. Correct them, or choose other "
            f"columns. {describe(columns)}\n{listing(lines)}"
        )
    notes = list(service.notes)
    if service.by_parity and not calendar.week_numbers:
        how = remedy(
            app="import the layer again as a schedule", command="give --set week_numbers=true"
        )
        notes.append(f"Odd and even weeks swap after a year of 53 weeks. To keep them, {how}.")
    return [asked for asked in service.rows if isinstance(asked, tuple)], notes

"""The streets whose days differ from today's rounds, as a list for the letters to their homes."""

from collections import defaultdict
from functools import cache

import numpy as np

from prpp.exports.languages import Language, language
from prpp.exports.places import job_parts
from prpp.exports.residents.days import Days
from prpp.exports.residents.stretches import Kerb, Stretcher, side_cell
from prpp.exports.spreadsheet import Sheet, as_csv, as_xlsx
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.results.today import changed_jobs, days_today, job_homes
from prpp.model.service.dates import Year
from prpp.model.wording import remedy

_DETAILS = ("numbers", "side", "stream", "container")


def csv_file(plan: Plan) -> bytes:
    """The list as CSV."""
    sheet = _sheet(plan)
    return as_csv(sheet, plan, sheet.header.index("id") + 1)


def xlsx_file(plan: Plan) -> bytes:
    """The list as an Excel workbook."""
    return as_xlsx(_sheet(plan), plan)


def _sheet(plan: Plan) -> Sheet:
    say = language(plan.settings.language)
    homes_column = "homes" if plan.counts_homes else "homes_estimated"
    header = (
        "street",
        "from",
        "to",
        *_DETAILS,
        "old_days",
        "new_days",
        "first_date",
        homes_column,
        "id",
        "hours",
    )
    about = [
        say("Streets that change day in {town}", town=plan.network.title),
        say("The old days are those of today's rounds."),
        say("A home with several streams stands in one row for each stream that changes."),
        say("The house numbers are those on the map, which may lack some."),
    ]
    if not plan.counts_homes:
        about.append(say("The homes are estimated from each street's waste."))
    sheet = Sheet(say("Changes"), header, _rows(plan, say), about)
    return sheet.without_empty((*_DETAILS, "first_date", "hours"))


def _rows(plan: Plan, say: Language) -> list[tuple[str | int, ...]]:
    work, streams, calendar = plan.work, plan.settings.streams, plan.settings.calendar
    today, homes, visits_of = days_today(plan), job_homes(plan), cache(Year.of(calendar).visits)
    if not today.any():
        how = remedy(
            app="Draw or import them under Frequencies, and plan again.",
            command="Plan with a --schedule that has the columns 'days' and 'round'.",
        )
        raise InputError(f"Today's rounds are not known, so no change can be listed. {how}")
    shown = np.array([plan.only_stream in (None, stream.name) for stream in streams])
    # Homes that lose their collection need a letter most of all.
    dropped = (today > 0) & (plan.job_days == 0) & shown[work.stream]

    homes_at: dict[tuple[str, ...], dict[Kerb, float]] = defaultdict(dict)
    for job in np.flatnonzero(changed_jobs(plan) | dropped).tolist():
        old, new = Days.of(int(today[job]), work.rule[job]), Days.of_job(plan, job)
        visits = visits_of(new.mask, new.rule) if calendar.start and new.mask else []
        stream = streams[work.stream[job]].name if len(streams) > 1 else ""
        when = (
            old.for_residents(calendar, say),
            new.for_residents(calendar, say) if new.mask else say("no collection"),
            say.table_date(visits[0].actual) if visits else "",
            new.times(say) if new.mask else "",
        )
        for position, (side, names) in enumerate(job_parts(plan, job)):
            kerb = Kerb(int(work.street[job]), side)
            homes_at[stream, names, *when][kerb] = 0 if position else homes[job]
    return [
        (
            *(stretch.title(say), stretch.start.label(say), stretch.end.label(say)),
            *(stretch.numbers, side_cell(stretch.side, say), *change[:-1]),
            round(sum(homes_at[change][kerb] for kerb in stretch.kerbs)),
            " ".join(plan.network.ids[kerb.street] for kerb in stretch.kerbs),
            change[-1],
        )
        for stretch, change in Stretcher(plan.network).grouped(homes_at)
    ]

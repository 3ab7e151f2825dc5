"""The residents' schedule: which stretch of which street is collected when, and by which round."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from prpp.exports.languages import PLAIN_ENGLISH, Language, language
from prpp.exports.places import job_parts
from prpp.exports.residents.days import Days
from prpp.exports.residents.stretches import Kerb, Stretcher, side_cell
from prpp.exports.routes import jobs_done
from prpp.exports.spreadsheet import Sheet, as_csv, as_xlsx
from prpp.model.messages import as_message
from prpp.model.messages.reasons import FOR_PART, Cause, cause_of
from prpp.model.plans.plan import Plan
from prpp.model.service.hours import hours_text

_BETWEEN_ROUNDS = " / "
_ALWAYS = ("street", "from", "to", "days", "frequency", "id", "note")


class Entry(NamedTuple):
    """What the schedule says of a job, apart from its place."""

    days: str  # empty if it is left out
    frequency: int  # visits in the period
    reason: str  # why it is left out
    round: str  # one name, or one for each day; empty in postman mode
    stream: str  # empty unless the service has several
    both_kerbs: bool
    container: str  # the containers' names; empty for a street
    hours: str  # as posted


class Row(NamedTuple):
    """Consecutive blocks of one street that are served alike. A row of the file."""

    street: str
    start: str
    end: str
    days: str
    frequency: int
    ids: str
    reason: str  # why it is left out
    round: str
    stream: str
    side: str  # a point of the compass, 'both' for a pass along each kerb, or empty
    container: str
    hours: str


def schedule_entries(
    plan: Plan, day: int | None = None, truck: str | None = None, say: Language = PLAIN_ENGLISH
) -> Iterator[tuple[Kerb, Entry]]:
    """The jobs of a day, a truck or the whole plan with all their days, and the jobs left out."""
    work, streams, rounds = plan.work, plan.settings.streams, _rounds(plan)
    reasons = defaultdict(list)
    for street, reason in plan.unserved:
        reasons[street].append(reason)
    shown = np.array([plan.only_stream in (None, stream.name) for stream in streams])
    left_out = (plan.job_days == 0) & shown[work.stream] & np.isin(work.street, list(reasons))

    words = cache(lambda days: _days_and_hours(plan, days, say))
    for job in np.flatnonzero(jobs_done(plan, day, truck) | left_out).tolist():
        street, mask = int(work.street[job]), int(plan.job_days[job])
        days, hours = words(Days.of_job(plan, job))
        entry = Entry(
            days=days,
            frequency=int(work.visits[job]),
            reason="" if mask else _why_not(plan, reasons[street], int(work.stream[job]), say),
            round=rounds.get(job, ""),
            stream=streams[work.stream[job]].name if len(streams) > 1 else "",
            both_kerbs=bool(work.passes[job] > 1),
            container="",
            hours=hours,
        )
        for side, names in job_parts(plan, job):
            own = entry._replace(container=names, both_kerbs=False) if names else entry
            yield Kerb(street, side), own


def schedule_rows(
    plan: Plan, day: int | None = None, truck: str | None = None, say: Language = PLAIN_ENGLISH
) -> list[Row]:
    """The rows in alphabetical order, with unnamed streets last."""
    alike = defaultdict(list)
    for kerb, entry in schedule_entries(plan, day, truck, say):
        alike[entry].append(kerb)
    return [
        Row(
            street=stretch.title(say),
            start=stretch.start.label(say),
            end=stretch.end.label(say),
            days=entry.days,
            frequency=entry.frequency,
            ids=" ".join(plan.network.ids[kerb.street] for kerb in stretch.kerbs),
            reason=entry.reason,
            round=entry.round,
            stream=entry.stream,
            side=side_cell("both" if entry.both_kerbs else stretch.side, say),
            container=entry.container,
            hours=entry.hours,
        )
        for stretch, entry in Stretcher(plan.network).grouped(alike)
    ]


def csv_file(plan: Plan, *, day: int | None, truck: str | None) -> bytes:
    """The schedule as CSV. The credit keeps its place, before the columns that not all have."""
    return as_csv(_sheet(plan, day, truck), plan, len(_ALWAYS))


def xlsx_file(plan: Plan, *, day: int | None, truck: str | None) -> bytes:
    """The schedule as an Excel workbook."""
    return as_xlsx(_sheet(plan, day, truck), plan)


def _sheet(plan: Plan, day: int | None, truck: str | None) -> Sheet:
    say, optional = language(plan.settings.language), Row._fields[len(_ALWAYS) :]
    about = [
        say("Collection days in {town}", town=plan.network.title),
        say.counted(
            "The frequency counts visits in a period of {n} working day.",
            "The frequency counts visits in a period of {n} working days.",
            plan.settings.days,
        ),
    ]
    if say.is_english:
        about.append(
            "The id names the blocks of the row. Keep it, and prpp can read this file again."
        )
    rows = [
        row._replace(reason=row.reason and say("Not served: {reason}", reason=row.reason))
        for row in schedule_rows(plan, day, truck, say)
    ]
    return Sheet(say("Schedule"), (*_ALWAYS, *optional), rows, about).without_empty(optional)


def _days_and_hours(plan: Plan, days: Days, say: Language) -> tuple[str, str]:
    """In English they have the form that an import reads back."""
    if say.is_english:
        return days.for_table(plan.settings.calendar), hours_text(days.hours)
    words = days.for_residents(plan.settings.calendar, say) if days.mask else ""
    return words, days.times(say)


def _why_not(plan: Plan, reasons: list[str], stream: int, say: Language) -> str:
    """A street's reasons that concern one stream. Residents' languages have no remedies."""
    name, own = plan.settings.streams[stream].name, []
    for reason in map(as_message, reasons):
        if FOR_PART.made(reason) and name in reason.values["streams"]:
            own.append(reason.values["reason"] if reason.values["parts"] == [name] else reason)
        elif reason.endswith(f" ({name})"):  # as earlier releases stored it
            own.append(reason.removesuffix(f" ({name})"))
    if say.is_english:
        return " ".join(own or reasons)
    causes = {
        Cause.OUTSIDE: say("It lies outside the area that was planned."),
        Cause.MOTORWAY: say("Nothing is collected on motorways."),
        Cause.CLOSED: say("The street is closed."),
        Cause.ONE_KERB: say("The truck can only get along one kerb."),
        Cause.SHIFT: say("It does not fit into a shift."),
        Cause.RANGE: say("It lies beyond the truck's range."),
        Cause.PAYLOAD: say("It has more waste than a truck can carry."),
        Cause.HOURS: say("It cannot be collected within its hours."),
        Cause.DAYS: say("None of its days is possible."),
    }
    no_way = say("The truck cannot get there.")
    return " ".join(dict.fromkeys(causes.get(cause_of(one), no_way) for one in own or reasons))


def _rounds(plan: Plan) -> dict[int, str]:
    """For each job, the round of its days. A planned round is named after its truck."""
    by_day: dict[int, dict[int, str]] = defaultdict(dict)
    for route in plan.routes if plan.settings.mode == "truck" else ():
        name = (route.round or route.truck.name).replace(_BETWEEN_ROUNDS, "/")
        if route.shift:
            name += f" ({route.shift + 1})"
        for job in plan.jobs(route)[route.collect].tolist():
            by_day[job][route.day] = name
    names = {job: [own[day] for day in sorted(own)] for job, own in by_day.items()}
    return {
        job: _BETWEEN_ROUNDS.join(own) if len(set(own)) > 1 else own[0]
        for job, own in names.items()
    }

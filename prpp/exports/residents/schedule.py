"""The residents' schedule: which stretch of which street is collected when, and by which round."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from prpp.exports.places import container_names
from prpp.exports.residents.days import Days
from prpp.exports.residents.stretches import Kerb, Stretcher
from prpp.exports.routes import jobs_done
from prpp.exports.spreadsheet import Sheet, as_csv, as_xlsx
from prpp.model.plans.plan import Plan
from prpp.model.words import count

NOT_SERVED = "Not served: "  # begins the note of a row that is left out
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


class Row(NamedTuple):
    """Consecutive blocks of one street that are served alike. The fields are the file's columns."""

    street: str
    start: str
    end: str
    days: str
    frequency: int
    ids: str
    note: str
    round: str
    stream: str
    side: str  # a point of the compass, 'both' for a pass along each kerb, or empty
    container: str


def schedule_entries(
    plan: Plan, day: int | None = None, truck: str | None = None
) -> Iterator[tuple[Kerb, Entry]]:
    """The jobs of a day, a truck or the whole plan with all their days, and the jobs left out."""
    work, streams, rounds = plan.work, plan.settings.streams, _rounds(plan)
    reasons = defaultdict(list)
    for street, reason in plan.unserved:
        reasons[street].append(reason)
    shown = np.array([plan.only_stream in (None, stream.name) for stream in streams])
    left_out = (plan.job_days == 0) & shown[work.stream] & np.isin(work.street, list(reasons))

    words = cache(lambda days: days.for_table(plan.settings.calendar))
    for job in np.flatnonzero(jobs_done(plan, day, truck) | left_out).tolist():
        street, mask = int(work.street[job]), int(plan.job_days[job])
        entry = Entry(
            days=words(Days.of(mask, work.rule[job])),
            frequency=int(work.visits[job]),
            reason="" if mask else _own_reasons(plan, reasons[street], int(work.stream[job])),
            round=rounds.get(job, ""),
            stream=streams[work.stream[job]].name if len(streams) > 1 else "",
            both_kerbs=bool(work.passes[job] > 1),
            container=container_names(plan, job),
        )
        yield Kerb(street, int(work.side[job])), entry


def schedule_rows(plan: Plan, day: int | None = None, truck: str | None = None) -> list[Row]:
    """The rows in alphabetical order, with unnamed streets last."""
    alike = defaultdict(list)
    for kerb, entry in schedule_entries(plan, day, truck):
        alike[entry].append(kerb)
    return [
        Row(
            street=stretch.name,
            start=stretch.start,
            end=stretch.end,
            days=entry.days,
            frequency=entry.frequency,
            ids=" ".join(plan.network.ids[kerb.street] for kerb in stretch.kerbs),
            note=entry.reason and NOT_SERVED + entry.reason,
            round=entry.round,
            stream=entry.stream,
            side="both" if entry.both_kerbs else stretch.side,
            container=entry.container,
        )
        for stretch, entry in Stretcher(plan.network).grouped(alike)
    ]


def csv_file(plan: Plan, *, day: int | None, truck: str | None) -> bytes:
    """The schedule as CSV. The credit keeps its place, before the columns that not all have."""
    return as_csv(_sheet(plan, day, truck), plan.network.credit, len(_ALWAYS))


def xlsx_file(plan: Plan, *, day: int | None, truck: str | None) -> bytes:
    """The schedule as an Excel workbook."""
    return as_xlsx(_sheet(plan, day, truck), plan.network.credit)


def _sheet(plan: Plan, day: int | None, truck: str | None) -> Sheet:
    header = (*_ALWAYS, *Row._fields[len(_ALWAYS) :])
    about = [
        f"Collection days in {plan.network.title}",
        f"The frequency counts visits in a period of {count(plan.settings.days, 'working day')}.",
        "The id names the blocks of the row. Keep it, and prpp can read this file again.",
    ]
    sheet = Sheet("Schedule", header, schedule_rows(plan, day, truck), about)
    return sheet.without_empty(header[len(_ALWAYS) :])


def _own_reasons(plan: Plan, reasons: list[str], stream: int) -> str:
    """A street's reasons that concern one stream. Among several, a reason ends in its stream."""
    ending = f" ({plan.settings.streams[stream].name})"
    own = [reason.removesuffix(ending) for reason in reasons if reason.endswith(ending)]
    return " ".join(own or reasons)


def _rounds(plan: Plan) -> dict[int, str]:
    """For each job, the round of its days. A planned round is named after its truck."""
    by_day: dict[int, dict[int, str]] = defaultdict(dict)
    for route in plan.routes if plan.settings.mode == "truck" else ():
        name = (route.round or route.truck.name).replace(_BETWEEN_ROUNDS, "/")
        for job in plan.jobs(route)[route.collect].tolist():
            by_day[job][route.day] = name
    names = {job: [own[day] for day in sorted(own)] for job, own in by_day.items()}
    return {
        job: _BETWEEN_ROUNDS.join(own) if len(set(own)) > 1 else own[0]
        for job, own in names.items()
    }

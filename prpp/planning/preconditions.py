"""Refusing marks that no search could turn into a plan, with all their faults at once."""

from collections.abc import Iterator

import numpy as np

from prpp.model.errors import InputError, listing
from prpp.model.plans.plan import Plan
from prpp.model.results.today import job_rounds
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER
from prpp.model.town.marks import WHOLE_STREET, Marks
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.planning.trucks.tied_days import TiedDays


def require_plannable(network: Network, marks: Marks, settings: Settings) -> None:
    """Raise one error that lists every fault."""
    blank = Plan(
        network=network, marks=marks.fitted(settings.calendar), settings=settings, routes=()
    )
    problems = [
        *_unknown_streams(blank),
        *_no_work(blank),
        *_misfits(blank),
        *_no_homes(blank),
        *_no_rounds(blank),
        *_needs_trucks(blank),
        *TiedDays(blank, blank.work.patterns).conflicts(),
    ]
    if problems:
        raise InputError(
            problems[0] if len(problems) == 1 else f"Correct these:\n{listing(problems)}"
        )


def some_streets(blank: Plan, jobs: np.ndarray) -> str:
    """The first street of some jobs, and how many more there are."""
    streets = np.unique(blank.work.street[jobs])
    return blank.network.label(streets[0]) + f" and {len(streets) - 1:,} more" * (len(streets) > 1)


def _unknown_streams(blank: Plan) -> Iterator[str]:
    known = [stream.name for stream in blank.settings.streams]
    marked = [name for name, own in blank.marks.streams.items() if own.frequency.any()]
    named = {*marked, *(container.stream for container in blank.marks.containers)}
    for name in sorted(named - {"", *known}):
        add = remedy(app="Press 'Add a stream'", command="Add it to the --service file")
        yield (
            f"Streets or containers are marked for the stream '{name}', and the streams are "
            f"{', '.join(known)}. {add}, or take those marks away."
        )


def _no_work(blank: Plan) -> Iterator[str]:
    if not len(blank.work):
        how = remedy(app="on the map", command="with --frequency all=1 or --schedule")
        yield f"No street is marked for collection. Give some streets a frequency {how}."


def _misfits(blank: Plan) -> Iterator[str]:
    work, settings = blank.work, blank.settings
    for rule in sorted(set(work.rule.tolist()) - {None}, key=str):
        jobs = (work.rule == rule) & ~work.patterns.astype(bool)
        if jobs.any() and (misfit := settings.calendar.misfit(rule)):
            yield f"{misfit} It is set on {some_streets(blank, jobs)}."
    days = settings.days
    allowed = settings.calendar.divisors if settings.mode == "postman" else [*range(1, days + 1)]
    judged = ~work.rule.astype(bool) | (settings.mode == "postman")
    if (wrong := judged & ~np.isin(work.visits, allowed)).any():
        values = " or ".join(map(str, np.unique(work.visits[wrong])))
        yield (
            f"A frequency of {values} cannot be spaced evenly over {days} days. It is set on "
            f"{some_streets(blank, wrong)}. Use {', '.join(map(str, allowed))}, or change the "
            "number of days."
        )


def _no_homes(blank: Plan) -> Iterator[str]:
    work, settings = blank.work, blank.settings
    for number, stream in enumerate(settings.streams if settings.mode == "truck" else ()):
        jobs = (work.stream == number) & (work.container == NO_CONTAINER)
        own, streets = blank.marks.of_stream(stream.name), work.street[jobs]
        if not jobs.any() or work.households[jobs].any() or not np.isnan(own.households).all():
            continue
        tables = [settings.applied(stream, t) for t in settings.truck_types if t.takes(stream)]
        weighed = tables[0].waste_from == "households" and np.isnan(own.waste_kg[streets]).all()
        if weighed or any(table.seconds_per_household is not None for table in tables):
            yield (
                "The map has no addresses or buildings along the marked streets, so households "
                "cannot be counted. Take the waste and the time from the streets' lengths, or "
                "import address points."
            )
            return


def _no_rounds(blank: Plan) -> Iterator[str]:
    settings = blank.settings
    if not len(blank.work) or not (settings.as_is or settings.max_changed_homes is not None):
        return
    rounds = job_rounds(blank)
    how = remedy(
        app="Import a schedule with days and a round column, or draw the rounds on the map",
        command="Give a --schedule with days and a round column",
    )
    if not rounds.astype(bool).any():
        yield f"Today's rounds are not known. {how}."
    elif max(day for visits in rounds for day, _ in visits) >= settings.days:
        yield f"Today's rounds have days beyond the {settings.days} of the period. Lengthen it."


def _needs_trucks(blank: Plan) -> Iterator[str]:
    if blank.settings.mode == "postman" and (blank.work.side != WHOLE_STREET).any():
        yield "Containers and kerbs with days of their own need truck mode. Choose that mode."

"""Fitting a project's times and waste to the town's records."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from prpp.api import hand
from prpp.api.saving import as_project
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.figures import figures
from prpp.model.words import count
from prpp.planning.notes import annotated
from prpp.planning.records.fit import Fit, fit
from prpp.planning.records.invented import invented_records
from prpp.planning.records.matching import ALL_STREAMS, Record, match
from prpp.planning.records.measures import HOURS, TONNES
from prpp.planning.routes import with_routes
from prpp.sources.records.cells import DAY_FIRST, KG_PER_UNIT, MONTH_FIRST
from prpp.sources.records.reader import (
    RECORD_ROLES,
    Records,
    Unused,
    open_records,
    read_records,
    record_columns,
)

__all__ = [
    "DAY_FIRST",
    "KG_PER_UNIT",
    "MONTH_FIRST",
    "RECORD_ROLES",
    "Calibration",
    "calibrate",
    "calibration",
    "invented_records",
    "open_records",
    "read_records",
    "record_columns",
]


class Beside(NamedTuple):
    """One figure of a round: as it was planned, as it was recorded on average, and as fitted."""

    planned: float
    actual: float | None
    fitted: float

    def cells(self) -> list[str]:
        """The three, as a table shows them."""
        return ["–" if figure is None else f"{figure:,.2f}" for figure in self]


class Round(NamedTuple):
    """A round's planned figures beside its records."""

    name: str
    records: int
    hours: Beside
    tonnes: Beside


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """A fitted project, and all that the planner should know before taking it."""

    project: Project  # the very one that was given, if nothing could be fitted
    records: int  # the routes as driven that the fit rests on
    findings: tuple[str, ...]
    rounds: tuple[Round, ...]
    unused: tuple[Unused, ...]
    breaches: tuple[str, ...]  # the rules that the routes break by their new figures
    notes: tuple[str, ...]  # on how the file was read

    def report(self) -> list[str]:
        """Everything but the table of rounds, as paragraphs."""
        paragraphs = list(self.findings)
        if self.breaches:
            paragraphs.append(
                "By the new figures, these rules are broken. Rebalance the plan before you export "
                f"it.\n{listing(self.breaches)}"
            )
        if self.unused:
            paragraphs.append(f"Not used:\n{listing([str(rows) for rows in self.unused])}")
        return [*paragraphs, *self.notes]


def calibrate(
    work: Plan | Project,
    records: AnyPath,
    *,
    columns: Mapping[str, str | None] | None = None,
    unit: str | None = None,
    dates: str | None = None,
) -> tuple[Project, list[str]]:
    """Fit times and waste to a table of routes as they were driven, or of weighbridge tickets.

    Returns the project, whose plan has the same routes with new figures, and a report. With too few
    records, the project is as it was. `columns` corrects the guess of each role's column. `unit` is
    "tonnes", "kg", "pounds" or "short-tons", and `dates` is "day-first" or "month-first"; both are
    needed only where the file does not tell.
    """
    read = read_records(open_records(records), columns=columns, unit=unit, dates=dates)
    found = calibration(as_project(work), read)
    return found.project, [*found.report(), *map(_round_in_words, found.rounds)]


def calibration(project: Project, records: Records) -> Calibration:
    """Hold records against a project's plan, and fit its times and its waste to them."""
    if (plan := project.plan) is None or not plan.routes:
        raise InputError(
            "Records are held against a plan, and the project has none. Plan it first."
        )
    matched = match(plan, records)
    hours, tonnes = fit(plan, HOURS, matched.hours), fit(plan, TONNES, matched.tonnes)
    fitted = [own for own in (hours, tonnes) if not own.refusal]
    driven = len({(record.date, record.route) for own in fitted for record in own.used})
    # A file of tickets alone has not failed to give hours.
    tried = [own for own in (hours, tonnes) if own.used or own.outliers] or [hours]
    findings = [sentence for own in tried for sentence in _findings(own)]

    new = plan
    if fitted:
        new = _refigured(plan, fitted, driven)
        project = replace(_with_fits(project, fitted, driven), plan=new)
        findings.insert(
            0, f"The figures are fitted to {count(driven, 'record')} of routes as driven."
        )
    else:
        findings.insert(0, "Nothing was changed.")
    return Calibration(
        project=project,
        records=driven,
        findings=tuple(findings),
        rounds=tuple(_rounds(plan, new, hours.used, tonnes.used)),
        unused=tuple(sorted([*matched.unused, *hours.outliers, *tonnes.outliers])),
        breaches=tuple(hand.breaches(new)) if fitted else (),
        notes=(*matched.notes, *records.notes),
    )


def _with_fits(project: Project, fits: Sequence[Fit], records: int) -> Project:
    marks, settings = project.marks, project.settings
    for own in fits:
        marks, settings = own.applied(marks, settings)
    return replace(project, marks=marks, settings=replace(settings, fitted_records=records))


def _refigured(plan: Plan, fits: Sequence[Fit], records: int) -> Plan:
    """The same routes with their new figures. The project's marks may have moved on since."""
    own = _with_fits(as_project(plan), fits, records)
    return annotated(
        with_routes(plan.unproven(marks=own.marks, settings=own.settings), plan.routes)
    )


def _findings(found: Fit) -> Iterator[str]:
    measure = found.measure
    if found.refusal:
        yield found.refusal
        return
    before, after = f"{found.error_before:.1%}", f"{found.error_after:.1%}"
    if not found.of_streams:
        yield (
            f"The {measure.unit} stay as planned. They are off by {before} on average, and a fit "
            "does no better on records that it has not seen."
        )
        return
    name = measure.of_streets.name
    factors = {f"{name}, {stream}": by for stream, by in found.of_streams.items()}
    if len(factors) == 1:
        factors = {name: found.of_town}
    factors |= {factor.name: by for factor, by in zip(measure.others, found.others, strict=True)}
    changes = "; ".join(
        f"{what.lower()} {round(100 * (by - 1)):+d}%" for what, by in factors.items()
    )
    areas = "The records show no difference between the rounds' areas."
    if found.areas:
        areas = (
            f"The areas of {count(found.areas, 'round')} have corrections of their own, which stay "
            "with their streets."
        )
    yield (
        f"On records that the fit has not seen, the {measure.unit} were off by {before} on "
        f"average, and are now off by {after}. Against the settings: {changes}. {areas}"
    )


def _rounds(
    before: Plan, after: Plan, hours: Sequence[Record], tonnes: Sequence[Record]
) -> Iterator[Round]:
    for position, (old, new) in enumerate(zip(before.routes, after.routes, strict=True)):
        timed, weighed = ([r for r in own if r.route == position] for own in (hours, tonnes))
        yield Round(
            name=before.round_name(old),
            records=len({record.date for record in (*timed, *weighed)}),
            hours=Beside(old.hours, _mean(timed), new.hours),
            tonnes=Beside(
                figures(before, [old]).tonnes, _mean(weighed), figures(after, [new]).tonnes
            ),
        )


def _mean(records: Sequence[Record]) -> float | None:
    """A route's mean figure: that of its whole days, or else the sum of its streams' means."""
    streams = {record.stream for record in records}
    means = {s: fmean(r.amount for r in records if r.stream == s) for s in streams}
    return means.get(ALL_STREAMS, sum(means.values())) if means else None


def _round_in_words(own: Round) -> str:
    hours, tonnes = (
        "{} planned, {} recorded, {} fitted".format(*figure.cells())
        for figure in (own.hours, own.tonnes)
    )
    return f"{own.name}, {count(own.records, 'record')}. Hours: {hours}. Tonnes: {tonnes}."

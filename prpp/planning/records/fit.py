"""Fitting one measure of a plan to its records, and what that changes in settings and marks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.records import regression, scaling
from prpp.planning.records.matching import ALL_STREAMS, Record
from prpp.planning.records.measures import Measure, Steps
from prpp.planning.records.regression import Design
from prpp.planning.routes import with_routes
from prpp.sources.records.reader import Unused

LEAST_RECORDS = 8  # of one measure; with fewer, a bad morning would pass for the rule
_FOLDS = 5
_LEAST_FACTOR = 0.01  # nothing is ever quite free
_SMALLEST_CHANGE = 0.002  # in a street's factor; less is the rounding of the settings


@dataclass(frozen=True, kw_only=True)
class Fit:
    """What the records say about hours, or about tonnes."""

    measure: Measure
    used: Sequence[Record]
    outliers: Sequence[Unused] = ()
    refusal: str = ""  # why nothing could be fitted
    # Mean errors on records that the fit has not seen, as shares.
    error_before: float = 0.0
    error_after: float = 0.0

    # The correction. It is empty where the settings foretell the records as well as a fit does.
    of_town: float = 1.0  # the factor `of_streets`, where no stream has its own
    of_streams: dict[str, float] = field(default_factory=dict)
    others: tuple[float, ...] = ()
    of_places: Floats | None = None  # streams by streets: what the settings cannot hold
    areas: int = 0  # the rounds whose areas differ from the town

    def applied(self, marks: Marks, settings: Settings) -> tuple[Marks, Settings]:
        """Marks and settings with the correction."""
        if not self.of_streams:
            return marks, settings
        measure = self.measure
        settings = scaling.scaled(
            settings, measure.of_streets.powers, self.of_town, self.of_streams
        )
        for factor, by in zip(measure.others, self.others, strict=True):
            settings = scaling.scaled(settings, factor.powers, by)
        if self.of_places is not None:
            marks = scaling.with_factors(
                marks, measure.column, list(self.of_streams), self.of_places
            )
        return marks, settings


class _Layout:
    """The regression's view of a plan. Its rows are whole routes, or one stream of a route."""

    def __init__(self, plan: Plan, measure: Measure, records: Sequence[Record]) -> None:
        self.steps = steps = Steps(plan)
        self.planned = steps.amounts(measure, plan.settings)
        others = [steps.governed(measure, factor) for factor in measure.others]
        # What is left of a visit also holds figures that are the planner's own, for one container
        # or one street, and that no setting governs.
        self.of_streets = (self.planned - sum(others)) * steps.collects
        streams = range(len(plan.settings.streams))
        self.parts = np.column_stack(
            [*(self.of_streets * (steps.stream == n) for n in streams), *others]
        )

        # Each place belongs to the areas of the routes that collect there, in equal shares.
        collects = np.flatnonzero(steps.collects)
        visits = np.bincount(steps.place[collects])[steps.place[collects]]
        shape = (steps.places, len(plan.routes))
        shares = sparse.csr_array(
            (1 / visits, (steps.place[collects], steps.route[collects])), shape
        )
        self.areas = shares[steps.place]  # steps by routes

        keys = sorted({(record.route, record.stream) for record in records})
        row_of = {key: row for row, key in enumerate(keys)}
        self.row: Ints = np.array([row_of[record.route, record.stream] for record in records])
        own_steps = [
            np.flatnonzero(
                (steps.route == route) & ((steps.stream == stream) | (stream == ALL_STREAMS))
            )
            for route, stream in keys
        ]
        trucks = np.array([plan.trucks.index(route.truck) for route in plan.routes])
        besides = [measure.besides_steps(plan.routes[route]) for route, _ in keys]
        self.design = Design(
            planned=np.array([self.planned[own].sum() for own in own_steps]) + besides,
            parts=np.array([self.parts[own].sum(axis=0) for own in own_steps]),
            spreads=np.array(
                [measure.of_streets.spread] * len(streams) + [f.spread for f in measure.others]
            ),
            areas=np.array([self.of_streets[own] @ self.areas[own] for own in own_steps]),
            trucks=np.eye(len(plan.trucks))[trucks],
        )


def fit(plan: Plan, measure: Measure, records: Sequence[Record]) -> Fit:
    """Set outliers aside, fit the rest, and keep the fit if it foretells unseen records better."""
    unit = measure.unit
    if len(records) < LEAST_RECORDS:
        return Fit(measure=measure, used=records, refusal=_too_few(len(records), unit))
    layout = _Layout(plan, measure, records)
    design, actual = layout.design, np.array([record.amount for record in records])
    planned = design.planned[layout.row]
    far = planned <= 0
    if not far.all():
        far[~far] = regression.outliers(design.planned, layout.row[~far], actual[~far])
    outliers = [
        Unused(
            record.rows,
            f"{record.amount:,.2f} {unit} for {plan.round_name(plan.routes[record.route])} is an "
            f"outlier among the records, where the plan has {own:,.2f}",
        )
        for record, own, is_far in zip(records, planned, far, strict=True)
        if is_far
    ]
    used = [record for record, is_far in zip(records, far, strict=True) if not is_far]
    result = Fit(measure=measure, used=used, outliers=outliers)
    if len(used) < LEAST_RECORDS:
        return replace(result, refusal=_too_few(len(used), unit))

    row, actual, planned = layout.row[~far], actual[~far], planned[~far]
    ratio = float(np.median(actual / planned))
    if not 1 / measure.most_factor <= ratio <= measure.most_factor:
        return replace(
            result,
            refusal=f"The recorded {unit} are {ratio:,.3g} times the planned ones, which is too "
            "far off to be fitted. Check their unit and their column, and the settings.",
        )
    before = regression.mean_error(planned, actual)
    after = regression.unseen_error(design, row, actual, _folds(used))
    result = replace(result, error_before=before, error_after=min(before, after))
    if after >= before:
        return result
    return _corrected(result, plan, layout, regression.estimate(design, row, actual))


def _corrected(result: Fit, plan: Plan, layout: _Layout, found: regression.Estimate) -> Fit:
    """The fit with its correction: what is true of the town in settings, and the rest in marks."""
    names = [stream.name for stream in plan.settings.streams]
    # A stream without records keeps its settings, though the priors would move it with the others.
    recorded = layout.design.parts.any(axis=0)
    factors = np.where(recorded, np.maximum(found.factors, _LEAST_FACTOR), 1.0)
    of_streams = factors[: len(names)]
    result = replace(
        result,
        of_town=float(of_streams[0]),
        of_streams=dict(zip(names, of_streams.tolist(), strict=True)),
        others=tuple(factors[len(names) :].tolist()),
        areas=int((np.abs(found.effects) > _SMALLEST_CHANGE).sum()),
    )

    steps, measure = layout.steps, result.measure
    wanted = layout.planned + layout.parts @ (factors - 1)
    wanted += layout.of_streets * (layout.areas @ found.effects)
    _, settings = result.applied(plan.marks, plan.settings)
    reached = steps.amounts(measure, settings)
    # What a street's factor multiplies is found by doubling it.
    doubling = np.full((len(names), len(plan.network)), 2.0)
    doubled = scaling.with_factors(plan.marks, measure.column, names, doubling)
    trial = with_routes(plan.changed(marks=doubled, settings=settings), plan.routes)
    governed = steps.by_place(np.concatenate([*map(measure.of_steps, trial.routes)]) - reached)
    missing = steps.by_place(wanted - reached)
    change = np.divide(missing, governed, out=np.zeros(steps.places), where=governed > 0)
    change[np.abs(change) < _SMALLEST_CHANGE] = 0
    return replace(result, of_places=np.maximum(1 + change, _LEAST_FACTOR).reshape(len(names), -1))


def _folds(records: Sequence[Record]) -> Ints:
    """Whole weeks are held out where there are enough, since a week's days share their weather."""
    mondays = np.array([record.date.toordinal() - record.date.weekday() for record in records])
    weeks = np.unique(mondays, return_inverse=True)[1]
    return (weeks if weeks.max() >= 2 else np.arange(len(records))) % _FOLDS


def _too_few(records: int, unit: str) -> str:
    return (
        f"Too few records of {unit} to fit: {records} can be used, and it takes {LEAST_RECORDS}. "
        "Four weeks of every round are best."
    )

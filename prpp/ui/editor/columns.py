"""The streets' marks as the editor gets them: a column for each, in runs of equal values."""

import json
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.arrays import Ints
from prpp.model.plans.plan import Unserved
from prpp.model.record import Record
from prpp.model.service.hours import hours_text
from prpp.model.town.marks import Marks
from prpp.ui.state.painting import AS_THE_STREET, PARTS
from prpp.web.town import tabulate


def runs(column: ArrayLike, table: list[Any] | None = None) -> Record:
    """A column of whole numbers, which may be positions in a table, and how often each repeats."""
    numbers = np.asarray(column).astype(np.int64)
    starts = np.flatnonzero(np.r_[True, numbers[1:] != numbers[:-1]])
    lengths = np.diff(starts, append=len(numbers))
    return {"values": numbers[starts].tolist(), "runs": lengths.tolist(), "table": table}


def tabled(column: Iterable[Hashable], shown: Callable[[Any], Any] = lambda value: value) -> Record:
    """A column of any values. Each distinct one is sent once, in the form that `shown` gives."""
    distinct, positions = tabulate(column)
    return runs(positions, [shown(value) for value in distinct])


def mark_columns(marks: Marks) -> Record:
    """All marks but how often a street is served."""
    return {
        "both_kerbs": runs(marks.both_kerbs),
        "access": runs(marks.access),
        "direction": runs(marks.direction),
        "pinned": day_set_column(marks.pinned),
        "barred": day_set_column(marks.barred),
        "kerb_rules": _parts(marks, "kerb_rules", lambda rule: str(rule or ""), AS_THE_STREET),
        "sides_guessed": runs(marks.sides_guessed & marks.by_kerb),
        "hours": _parts(marks, "hours", hours_text),
        "avoid": _parts(marks, "avoid", hours_text),
        "closures": tabled(marks.closures.tolist(), _closures),
        "turning": runs(marks.turning),
        "rounds": tabled(marks.rounds.tolist(), lambda visits: _compact(sorted(visits))),
    }


def _parts(marks: Marks, field: str, words: Callable[[Any], str], usual: str = "") -> Record:
    """A field of several columns, as the JSON of their words."""
    columns = [getattr(marks, name) for name in PARTS[field]]
    given = np.flatnonzero(np.any([column.astype(bool) for column in columns], axis=0))
    text = cache(lambda values: _compact([words(value) for value in values]))
    texts = {street: text(tuple(column[street] for column in columns)) for street in given.tolist()}
    return _sparse(len(marks), texts, _compact([usual] * len(columns)))


def _closures(closures: tuple[tuple[date, date], ...]) -> str:
    return " ".join(f"{first}..{last}" for first, last in closures)


def trouble_column(streets: int, unserved: Iterable[Unserved]) -> Record:
    """Why each street is left out, or nothing."""
    reasons: dict[int, str] = {}
    for street, reason in unserved:
        reasons[street] = f"{reasons.get(street, '')} {reason}".strip()
    return _sparse(streets, reasons, "")


def _sparse(streets: int, texts: dict[int, str], usual: str) -> Record:
    """A column in which all but some streets have the usual text."""
    table, positions = tabulate([usual, *texts.values()])
    column = np.zeros(streets, np.int64)
    column[list(texts)] = positions[1:]
    return runs(column, table)


def day_set_column(masks: Ints) -> Record:
    """Sets of days as text, since they may not fit a number in JavaScript."""
    distinct, positions = np.unique(masks, return_inverse=True)
    return runs(positions, [str(mask) for mask in distinct.tolist()])


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, default=int)

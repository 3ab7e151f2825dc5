"""Marks that keep their meaning when the calendar changes."""

from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar, days_of, mask_of
from prpp.model.service.rule import DAILY, Rule
from prpp.model.town.marks import Marks


def renumbers_days(old: Calendar, new: Calendar) -> bool:
    """Whether a day keeps its weekday under a new calendar, and so may change its number."""
    return bool(new.weekdays) and (old.offsets, old.first_weekday) != (
        new.offsets,
        new.first_weekday,
    )


def marks_under(marks: Marks, old: Calendar, new: Calendar) -> Marks:
    """Marks for a new calendar.

    Where it names its weekdays, marks keep their weekdays and their visits a week. Where it only
    counts its days, bare frequencies and pins keep their numbers.
    """
    if renumbers_days(old, new):
        marks = marks.mapped(lambda own: _carried_over(own, old, new))
    return marks.fitted(new)


def _carried_over(marks: Marks, old: Calendar, new: Calendar) -> Marks:
    """Marks that mean under one calendar what they meant under another.

    A pin on a day that is no longer worked becomes a rule, so that planning names the conflict.
    """
    targets = [new.carried_over(day, old) for day in range(old.days)]

    def moved(mask: int) -> int:
        return mask_of(own for day in days_of(mask) if day < old.days for own in targets[day])

    def moved_column(masks: Ints) -> Ints:
        distinct, position = np.unique(masks, return_inverse=True)
        return np.array([moved(mask) for mask in distinct.tolist()], np.int64)[position]

    rule, pinned = marks.rule.copy(), moved_column(marks.pinned)
    if old.weeks <= MAX_WEEKS:
        marked = (marks.frequency > 0) & ~marks.by_kerb
        for visits in np.unique(marks.frequency[marked]).tolist():
            bare = marked & (marks.frequency == visits) & ~marks.rule.astype(bool)
            rule[bare] = DAILY if visits >= old.days > 1 else Rule(min(visits, old.days), old.weeks)
        for mask in np.unique(marks.pinned[marked]).tolist():
            days = [day for day in days_of(mask) if day < old.days]
            if not all(targets[day] for day in days):
                fixed = marked & (marks.pinned == mask) & (marks.frequency == len(days))
                named = tuple(7 * old.week(day) + old.weekday(day) for day in days)
                rule[fixed], pinned[fixed] = Rule(len(days), old.weeks, (named,)), 0
    rounds = (
        tuple((own, name) for day, name in visits if day < old.days for own in targets[day])
        for visits in marks.rounds
    )
    return replace(
        marks,
        rule=rule,
        pinned=pinned,
        barred=moved_column(marks.barred),
        rounds=np.fromiter(rounds, object, len(marks)),
    )

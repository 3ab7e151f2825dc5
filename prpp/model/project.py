"""Everything that a planner works on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.limits import MAX_WEEKS
from prpp.model.plans.plan import Plan
from prpp.model.service.calendar import Calendar, days_of, mask_of
from prpp.model.service.rule import DAILY, Rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network


@dataclass(frozen=True, eq=False)
class Project:
    """A town with its marks and settings, the current plan and named scenarios.

    Every plan lies on `network`, and keeps the marks and settings that it was made with.
    """

    network: Network
    marks: Marks
    settings: Settings = field(default_factory=Settings)
    plan: Plan | None = None
    scenarios: Mapping[str, Plan] = field(default_factory=dict)

    def with_settings(self, settings: Settings) -> "Project":
        """The project under other settings, with marks that follow its calendar.

        Where the calendar names its weekdays, marks keep their weekdays and their visits a week.
        Where it only counts its days, bare frequencies and pins keep their numbers.
        """
        old, new = self.settings.calendar, settings.calendar
        marks = self.marks
        if new.weekdays and (old.offsets, old.first_weekday) != (new.offsets, new.first_weekday):
            marks = carried_over(marks, old, new)
        return replace(self, marks=marks.fitted(new), settings=settings)


def carried_over(marks: Marks, old: Calendar, new: Calendar) -> Marks:
    """Marks that mean under one calendar what they meant under another.

    A pin on a day that is no longer worked becomes a rule, so that planning names the conflict.
    """
    if marks.streams:
        return marks.mapped(lambda own: carried_over(own, old, new))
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

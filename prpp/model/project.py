"""Everything that a planner works on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from prpp.model.plans.plan import Plan
from prpp.model.plans.restating import restated, same_plan, with_values
from prpp.model.plans.ways_out import marks_onto, network_for, plan_onto
from prpp.model.results.case import case_plans
from prpp.model.service.bearing import DATES, WORDS, changed_values
from prpp.model.service.other_calendar import marks_under
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network


@dataclass(frozen=True, eq=False)
class Project:
    """A town with its marks and settings, the current plan and named scenarios.

    Every plan lies on `network`, and keeps the marks and settings that it was made with. One name
    means one plan: a scenario bears the name that it is kept under, and the current plan bears a
    scenario's name only for as long as it is that very plan. Closures with dates move no route, so
    all plans have the project's.
    """

    network: Network
    marks: Marks
    settings: Settings = field(default_factory=Settings)
    plan: Plan | None = None
    scenarios: Mapping[str, Plan] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._add_ways_out()
        plan, scenarios = self.plan, dict(self.scenarios)
        for name, kept in self.scenarios.items():
            if kept.name != name:
                scenarios[name] = kept.changed(name=name)
                plan = scenarios[name] if kept is self.plan else plan
        scenarios = {name: _with_closures(kept, self.marks) for name, kept in scenarios.items()}
        plan = plan and _with_closures(plan, self.marks)
        if plan is not None and (namesake := scenarios.get(plan.name)) is not None:
            if same_plan(plan, namesake):
                plan = namesake
            else:
                plan = plan.changed(name=free_name(f"{plan.name}, changed", scenarios))
        object.__setattr__(self, "plan", plan)
        object.__setattr__(self, "scenarios", scenarios)

    def _add_ways_out(self) -> None:
        """Give the network a street to each place beyond the map, and keep all else on it."""
        plans = [*self.scenarios.values(), *([self.plan] if self.plan else [])]
        network = network_for(self.network, [self.settings, *(plan.settings for plan in plans)])
        moved = {plan: plan_onto(network, plan) for plan in plans}
        object.__setattr__(self, "network", network)
        object.__setattr__(self, "marks", marks_onto(network, self.marks))
        object.__setattr__(self, "plan", self.plan and moved[self.plan])
        object.__setattr__(self, "scenarios", {n: moved[p] for n, p in self.scenarios.items()})

    @property
    def up_to_date(self) -> bool:
        """Whether it has a plan that was made with its present marks and settings."""
        return self.plan is not None and self.plan.matches(self.marks, self.settings)

    def with_settings(self, settings: Settings) -> "Project":
        """The project under other settings, with marks that follow its calendar.

        New dates, prices and names hold at once for its plan and for the case for change, and move
        no route. Other scenarios keep their prices, since those may be what they differ in.
        """
        old, case = self.settings, case_plans(self.scenarios)
        marks = marks_under(self.marks, old.calendar, settings.calendar)
        if settings == old:
            return replace(self, marks=marks)
        dates_and_words = changed_values(old, settings, (DATES, WORDS))
        scenarios = {
            name: restated(kept, old, settings)
            if name in case
            else with_values(kept, dates_and_words)
            for name, kept in self.scenarios.items()
        }
        plan = self.plan and restated(self.plan, old, settings)
        return replace(self, marks=marks, settings=settings, plan=plan, scenarios=scenarios)


def _with_closures(plan: Plan, marks: Marks) -> Plan:
    own = plan.marks.closures
    if own is marks.closures or len(own) != len(marks) or (own == marks.closures).all():
        return plan
    return plan.changed(marks=replace(plan.marks, closures=marks.closures))


def free_name(wanted: str, taken: Collection[str]) -> str:
    """A name as it is, or with the first number that makes it new."""
    numbered = (f"{wanted} {number}" for number in count(2))
    return wanted if wanted not in taken else next(name for name in numbered if name not in taken)

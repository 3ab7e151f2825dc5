"""The half of a session in which the planner says what is wanted."""

from contextlib import contextmanager
from copy import deepcopy
from datetime import date
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

import prpp
from prpp.api import importing
from prpp.api.service import changed
from prpp.model.service.edits import with_service
from tests.sessions.asked import BOTH, DAYS, RULES, WEEKDAYS, Bank, Service
from tests.sessions.town import MAPPED, ground, place, street_name

MONDAY = date(2027, 3, 1)

TWO = "[stream.refuse]\n{}\n[stream.paper]\n{}\n"
TYPES = '[truck.large]\n[truck.small]\nweight_t = 7\nstreams = ["paper"]\n'
SERVICES = (
    Service("[stream.waste]\n", ("waste",)),
    Service(TWO.format("", ""), BOTH),
    Service(TYPES + TWO.format("", 'same_day_as = "refuse"'), BOTH, tie="same day"),
    Service(
        TWO.format('every = "2 weeks"', 'alternates_with = "refuse"'), BOTH, "2 weeks", "alternate"
    ),
)
SPANS = {"07:00-10:00": (420, 600), "09:00-12:00": (540, 720)}
SCHOOL_RUN, SCHOOL_MINUTES = "06:00-07:30", (360, 450)

some_streets = st.lists(st.sampled_from(range(len(MAPPED))), min_size=1, max_size=4, unique=True)
a_street = st.sampled_from(range(len(MAPPED)))
a_rule = st.sampled_from(list(RULES))
a_choice = st.integers(0, 11)  # picks one of however many there are at the time


def pick(choice, among):
    return among[choice % len(among)]


def steps_of(plan):
    return [(route.day, route.truck.number, route.arcs.tolist()) for route in plan.routes]


class Marking(RuleBasedStateMachine):
    """One planner's work, in the page's own workspace, so that undo and autosave take part."""

    def teardown(self):
        if hasattr(self, "folder"):
            self.folder.cleanup()

    @property
    def project(self):
        return self.work.project

    def file(self, name, text=None):
        path = Path(self.folder.name, name)
        if text is not None:
            path.write_text(text)
        return path

    def take(self, project):
        """Go on from a project as one step of the history. The caller then changes `asked`."""
        self.work.edit_project("step", project)
        self.past.append(deepcopy((self.asked, self.kept)))
        self.future.clear()

    @contextmanager
    def refusable(self, is_justified):
        """A refusal ends the step, and passes only where the model knows a reason for one."""
        try:
            yield
        except prpp.PrppError as error:
            assert is_justified and "failed its check" not in str(error), str(error)

    def ids(self, streets):
        network = self.project.network
        return [
            own
            for own, street in zip(network.ids, ground(network), strict=True)
            if street in streets
        ]

    def stream(self, choice):
        return None if choice is None else pick(choice, self.asked.service.streams)

    def mark(self, streets, stream, said, **meant):
        self.take(prpp.mark(self.project, self.ids(streets), stream=stream, **said))
        self.asked.mark(streets, stream, **meant)

    @rule(streets=some_streets, often=st.none() | a_rule, stream=st.none() | a_choice)
    def mark_how_often(self, streets, often, stream):
        said = {"every": often} if often else {"frequency": 0}
        self.mark(streets, self.stream(stream), said, rule=often)

    @rule(
        street=a_street,
        weekdays=st.frozensets(st.integers(0, 4), max_size=2),
        stream=st.none() | a_choice,
    )
    def bar(self, street, weekdays, stream):
        days = [day + 1 for day in range(DAYS) if day % len(WEEKDAYS) in weekdays]
        self.mark([street], self.stream(stream), {"barred": days}, barred=weekdays)

    @rule(street=a_street, both=st.booleans(), stream=st.none() | a_choice)
    def serve_both_kerbs(self, street, both, stream):
        self.mark([street], self.stream(stream), {"both_kerbs": both}, both_kerbs=both)

    @precondition(lambda self: not self.is_tight)
    @rule(streets=some_streets, span=st.sampled_from(["none", *SPANS]), stream=st.none() | a_choice)
    def post_hours(self, streets, span, stream):
        self.mark(streets, self.stream(stream), {"hours": span}, hours=SPANS.get(span))

    @precondition(lambda self: not self.is_tight)
    @rule(street=st.sampled_from([3, 4, 10, 11]))
    def avoid_a_school(self, street):
        self.take(prpp.mark(self.project, self.ids([street]), avoid=SCHOOL_RUN))
        self.asked.avoided[street] = SCHOOL_MINUTES
        self.asked.is_planned = False

    @rule(street=st.sampled_from(range(1, len(MAPPED))))
    def close_or_open(self, street):
        access = "mapped" if street in self.asked.closed else "closed"
        self.take(prpp.mark(self.project, self.ids([street]), access=access))
        self.asked.closed ^= {street}
        self.asked.is_planned = False

    @rule(streets=some_streets, often=st.sampled_from(["Tue", "Mon+Thu"]))
    def import_a_schedule(self, streets, often):
        rows = "".join(f"{street_name(street)},{often}\n" for street in streets)
        project, _ = prpp.import_schedule(
            self.project, self.file("days.csv", f"street,days\n{rows}")
        )
        self.take(project)
        self.asked.mark(streets, rule=often)
        self.asked.lift_bars(streets, RULES[often].weekdays)

    @rule(street=a_street, stream=a_choice, often=st.sampled_from(["week", "2 weeks"]))
    def import_a_container(self, street, stream, often):
        lat, lon = np.array(place(street, 0.3)) + 0.00003
        stream, name = self.stream(stream), f"Bank {next(self.serial)}"
        row = f"{name},{lat},{lon},240,{stream},every {often}"
        table = importing.open_input(
            self.file("banks.csv", f"name,lat,lon,litres,stream,frequency\n{row}\n"),
            self.project.network,
        )
        with self.refusable(street in self.asked.closed):
            preview = importing.preview_containers(self.project, table)
            project = importing.apply(self.project, preview).project
            self.take(project)
            # The file replaces its stream's containers, and touches no street's own marks.
            others = [bank for bank in self.asked.banks if bank.stream != stream]
            self.asked.banks = [
                *others,
                Bank(
                    name,
                    ground(project.network)[project.marks.containers[-1].street],
                    stream,
                    often,
                ),
            ]
            self.asked.is_planned = False

    @rule(service=st.sampled_from(SERVICES))
    def change_the_service(self, service):
        rules = changed(self.project.settings, {"service": self.file("service.toml", service.text)})
        self.take(with_service(self.project, rules))
        self.asked.change_service(service)

    @rule(
        change=st.sampled_from(
            [
                {"start_date": MONDAY},
                {"holidays": ["2027-03-02", "2027-03-10=cancel"]},
                {"crew_cost_per_hour": 70},
                {"truck_names": "Bert,Erna"},
                {"language": "de"},
            ]
        )
    )
    def change_dates_prices_or_names(self, change):
        before = self.project.plan
        self.take(self.project.with_settings(changed(self.project.settings, change)))
        assert before is None or steps_of(self.project.plan) == steps_of(before)

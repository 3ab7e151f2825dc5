"""The jobs that marks ask for: their hours, and their containers."""

from dataclasses import replace

import numpy as np
import pytest

from prpp import mark
from prpp.api import shortcuts
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.hours import parse_hours
from prpp.model.service.parts import Service, Stream
from prpp.model.service.rule import WEEKLY, Rule
from prpp.model.service.settings import Settings
from prpp.model.service.ties import ties
from prpp.model.service.work import NO_CONTAINER, list_work
from prpp.model.town.marks import LEFT, RIGHT, Container, Marks
from tests.towns import grid

TOWN = grid(2, 2, direction=[0, 0, 1, 0], highway=("primary", "residential", "primary", "service"))


def marked(*containers, **settings):
    marks = replace(Marks.blank(len(TOWN)), containers=containers)
    return mark(Project(TOWN, marks, Settings(**settings)), TOWN.ids, frequency=1)


def work_of(project):
    return list_work(TOWN, project.marks, project.settings)


def bank(street=0, side=RIGHT, litres=1000, **fields):
    return Container(name="Bank", at=(0, 10), street=street, side=side, litres=litres, **fields)


def test_a_job_may_be_served_in_its_hours_less_the_rush_hour():
    project = mark(marked(), "s0", hours="06:00-12:00")
    work = work_of(shortcuts.spare_rush_hour(project, "Mon 07:00-09:00")[0])
    assert work.spans(0, 0) == ((360, 420), (540, 720))
    assert work.spans(0, 1) == ((360, 720),)
    assert work.spans(2, 0) == ((0, 420), (540, 2880))
    assert (work.spans(2, 2), work.spans(1, 0)) == (None, None)


def test_hours_on_one_weekday_choose_that_day_unless_a_pin_says_otherwise():
    project = mark(marked(), ["s0", "s1"], hours="Tue 08:00-12:00")
    work = work_of(mark(project, "s1", pinned=[1]))
    assert (work.patterns[0], work.patterns[1]) == ((0b10,), (0b1,))


def test_each_kerb_has_its_own_hours():
    kerbs = {"left_kerb": "Mon", "right_kerb": "Tue", "left_hours": "13:00-15:00"}
    work = work_of(mark(marked(), "s0", hours="08:00-12:00", **kerbs))
    spans = {work.side[job]: work.spans(job, 0) for job in np.flatnonzero(work.street == 0)}
    assert spans == {LEFT: ((780, 900),), RIGHT: ((480, 720),)}


def test_hours_to_avoid_and_closures_add_up_until_they_are_cleared():
    project = mark(marked(), "s0", avoid="08:00-09:00", closed_on="2027-03-01..2027-03-14")
    marks = mark(project, "s0", avoid="15:00-16:00", closed_on="2027-05-01").marks
    assert marks.avoid[0] == parse_hours("08:00-09:00, 15:00-16:00")
    assert [(last - first).days for first, last in marks.closures[0]] == [13, 0]
    assert mark(project, "s0", avoid="none", closed_on="none").marks == marked().marks
    with pytest.raises(InputError, match="ends before it begins"):
        mark(project, "s0", closed_on="2027-03-14..2027-03-01")


def test_only_two_way_main_roads_are_served_kerb_by_kerb():
    assert work_of(shortcuts.main_roads_by_kerb(marked())[0]).passes.tolist() == [2, 1, 1, 1]


def test_streets_beside_schools_are_avoided():
    with pytest.raises(InputError, match="no school"):
        shortcuts.avoid_schools(marked())
    town = grid(2, 2, block=200)
    town = replace(town, schools=town.line(0).mean(axis=0, keepdims=True))
    project, said = shortcuts.avoid_schools(Project(town, Marks.blank(4)), "08:00-09:00")
    assert project.marks.avoid.tolist() == [parse_hours("08:00-09:00"), (), (), ()]
    assert "1 block beside schools, 08:00-09:00" in said


def test_the_heavier_kerb_joins_the_pass_and_a_one_way_street_takes_both():
    banks = bank(side=RIGHT), bank(side=LEFT, count=2), bank(2, RIGHT), bank(2, LEFT)
    work = work_of(marked(*banks, containers_in_pass=True))
    assert work.containers.tolist() == [(1,), (), (2, 3), (), (0,)]
    assert work.container.tolist() == [NO_CONTAINER] * 4 + [0]
    assert (work.kerb.tolist(), work.side.tolist()) == ([LEFT, 0, 0, 0, RIGHT], [0] * 4 + [RIGHT])
    assert work.weekly_kg.tolist() == pytest.approx([300, 100, 300, 100, 100])


@pytest.mark.parametrize(
    ("container", "settings"),
    [
        (bank(), {"containers_in_pass": False}),
        (bank(rule=Rule(2)), {}),
        (bank(rule=Rule(1, day_sets=((0,),))), {}),
        (bank(rule=Rule(1, months=(6, 7))), {}),
        (bank(hours=parse_hours("08:00-09:00")), {}),
        (bank(), {"payload_kg": 150}),
    ],
)
def test_containers_that_do_not_suit_the_pass_have_their_own(container, settings):
    work = work_of(marked(container, **{"containers_in_pass": True} | settings))
    assert work.containers.tolist() == [(), (), (), (), (0,)]


def test_containers_keep_to_their_streets_barred_days():
    project = marked(bank(rule=Rule(2)), containers_in_pass=True)
    assert work_of(mark(project, "s0", barred=[1, 2])).patterns[4] == (0b100100,)


def test_weekly_banks_are_not_tied_to_alternate_weeks():
    streams = Stream("refuse", Rule(1, 2)), Stream("paper", alternates_with="refuse")
    banks = bank(stream="paper", rule=WEEKLY), bank(1, stream="paper")
    project = marked(*banks, service=Service(streams=streams), containers_in_pass=False)
    work = work_of(project)
    followers = [tie.follower for tie in ties(work, project.settings, np.ones(len(work), bool))]
    assert work.container[followers].tolist() == [NO_CONTAINER] * 4 + [1]


def test_a_night_crew_meets_the_small_hours_only_where_they_hold_on_the_next_date():
    project = mark(marked(start_time="22:00"), "s0", hours="02:00-06:00")
    work = work_of(mark(project, "s1", hours="Mon 02:00-06:00"))
    assert (work.spans(0, 0), work.spans(1, 0)) == (((1560, 1800),), ((120, 360),))


def test_the_days_of_a_rule_go_with_it_and_the_planners_pins_stay():
    project = mark(mark(marked(), "s0", every="Tue"), "s1", pinned=[3])
    assert mark(project, every="week").marks.pinned.tolist() == [0, 0b100, 0, 0]

"""A stream's marks override the common ones, field by field and street by street."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp import mark
from prpp.model.project import Project
from prpp.model.record import marks_from, marks_record
from prpp.model.service.parts import Service, Stream
from prpp.model.service.settings import Settings
from prpp.model.service.work import list_work
from prpp.model.town.marks import LEFT, RIGHT, Marks
from tests.towns import grid

TOWN = grid(2, 2)


def project(paper=None, **settings):
    service = Service(streams=(Stream("refuse"), paper or Stream("paper")))
    return Project(TOWN, Marks.blank(len(TOWN)), Settings(service=service, **settings))


def paper_jobs(project):
    work = list_work(TOWN, project.marks, project.settings)
    return {
        (int(work.street[job]), int(work.side[job])): work.patterns[job]
        for job in range(len(work))
        if work.stream[job] == 1
    }


def test_a_later_mark_for_all_reaches_a_stream_with_marks_of_its_own():
    marked = mark(mark(project(), frequency=2), frequency=1, stream="paper")
    marked = mark(marked, "s0", barred=range(1, 6), both_kerbs=True)
    assert paper_jobs(marked)[0, 0] == (0b100000,)
    assert marked.marks.of_stream("paper").both_kerbs.tolist() == [True, False, False, False]
    assert marked.marks.of_stream("paper").frequency.tolist() == [1] * 4


def test_the_later_mark_wins():
    own_first = mark(mark(project(), "s0", pinned=[2], stream="paper"), "s0", pinned=[1])
    own_last = mark(mark(project(), "s0", pinned=[1]), "s0", pinned=[2], stream="paper")
    assert [p.marks.of_stream("paper").pinned[0] for p in (own_first, own_last)] == [1, 2]


def test_a_stream_with_one_exception_takes_new_streets_but_not_that_one():
    marked = mark(mark(project(), ["s0", "s1"], frequency=1), "s1", frequency=0, stream="paper")
    marked = mark(marked, left_kerb="Mon", right_kerb="Tue")
    assert set(paper_jobs(marked)) == {(s, side) for s in (0, 2, 3) for side in (LEFT, RIGHT)}


def test_a_stream_with_streets_of_its_own_gains_none():
    marked = mark(mark(project(), "s1", frequency=1, stream="paper"), frequency=2)
    assert marked.marks.of_stream("paper").frequency.tolist() == [0, 2, 0, 0]


def test_a_stream_of_containers_has_streets_only_when_it_is_given_some():
    marked = mark(project(Stream("paper", containers_only=True)), left_kerb="Mon")
    assert paper_jobs(marked) == {}
    assert set(paper_jobs(mark(marked, "s2", frequency=1, stream="paper"))) == {(2, 0)}


def test_a_common_pin_binds_a_tied_stream_only_where_it_has_no_leader():
    marked = mark(project(Stream("paper", same_day_as="refuse")), frequency=1, pinned=[3])
    jobs = paper_jobs(mark(marked, "s0", frequency=0, stream="refuse"))
    assert (jobs[0, 0], len(jobs[1, 0])) == ((0b100,), 6)


def test_only_the_overrides_are_stored():
    marked = mark(mark(project(), frequency=1, barred=[1]), "s1", barred=[], stream="paper")
    assert marks_record(TOWN, marked.marks)["streams"] == {
        "paper": {"overrides": {}, "cleared": {"barred": ["s1"]}, "own_streets": False}
    }


EDITS = st.tuples(
    st.lists(st.sampled_from(TOWN.ids), min_size=1),
    st.sampled_from([None, "refuse", "paper"]),
    st.sampled_from(
        [
            *({"frequency": visits} for visits in (0, 1, 2)),
            *({"barred": days} for days in ([], [2])),
            *({"hours": text} for text in ("none", "08:00-12:00")),
            {"every": "Mon+Thu"},
            {"left_kerb": "Tue"},
            {"avoid": "07:00-08:00", "closed_on": "2027-03-01", "turning": "walk-out"},
            {"swap_sides": True},
        ]
    ),
)


@given(st.lists(EDITS, max_size=6))
def test_stored_marks_come_back(edits):
    marked = project()
    for streets, stream, values in edits:
        marked = mark(marked, streets, stream=stream, **values)
    marks = marked.marks
    copy = marks_from(TOWN, json.loads(json.dumps(marks_record(TOWN, marks))))
    assert copy == marks
    assert all(copy.has_own_streets(name) == marks.has_own_streets(name) for name in marks.streams)


def test_an_earlier_full_copy_becomes_overrides():
    everywhere = dict.fromkeys(TOWN.ids, 1)
    copy = {"frequency": everywhere, "pinned": {"s0": 4}}
    marks = marks_from(TOWN, {"frequency": everywhere, "streams": {"paper": copy}})
    paper = marks.edit([0, 1], frequency=2, pinned=1).of_stream("paper")
    assert (paper.frequency.tolist(), paper.pinned.tolist()) == ([2, 2, 1, 1], [4, 1, 0, 0])


@pytest.mark.parametrize(("stream", "refuse_left"), [(None, "None"), ("paper", "Mon")])
def test_kerbs_are_swapped_with_their_hours(stream, refuse_left):
    marked = mark(project(), "s0", left_kerb="Mon", left_hours="08:00-12:00")
    marked = replace(marked, marks=marked.marks.edit(0, sides_guessed=True))
    marks = mark(marked, "s0", swap_sides=True, stream=stream).marks
    paper = marks.of_stream("paper")
    assert (str(paper.right_rule[0]), paper.left_rule[0]) == ("Mon", None)
    assert (paper.right_hours[0], paper.left_hours[0]) == (marked.marks.left_hours[0], ())
    assert str(marks.of_stream("refuse").left_rule[0]) == refuse_left
    assert not marks.sides_guessed[0]


def test_a_common_pin_leaves_an_alternating_stream_with_its_own_streets_the_other_week():
    paper = Stream("paper", alternates_with="refuse")
    marked = mark(project(paper, weeks=2), "s0", every="2 weeks", stream="paper")
    marked = mark(marked, every="2 weeks", pinned=[1])
    assert 1 << 6 in paper_jobs(marked)[0, 0]


def test_another_kind_of_mark_does_not_give_a_stream_streets_of_its_own():
    marked = mark(project(), ["s0", "s1"], frequency=1)
    for street in ("s0", "s1"):
        marked = mark(marked, street, frequency=2, stream="paper")
    marked = mark(mark(marked, "s0", both_kerbs=True, stream="paper"), "s2", frequency=1)
    assert marked.marks.of_stream("paper").frequency.tolist() == [2, 2, 1, 0]

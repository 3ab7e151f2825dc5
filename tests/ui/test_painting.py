"""What the map's edits do to the marks of a whole service."""

import json
from dataclasses import replace

import pytest

from prpp import plan_week
from prpp.model.errors import InputError
from prpp.model.service.hours import parse_span
from prpp.model.service.parts import Place, Service, Stream
from prpp.model.service.rule import Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.service.work import list_work
from prpp.model.town.marks import CLOSED, LEFT, RIGHT
from prpp.ui.editor.frequencies import BY_STREAM, frequencies
from prpp.ui.state import edits, workspace
from prpp.ui.state.painting import AS_THE_STREET

STREAMS = (Stream("refuse"), Stream("food", same_day_as="refuse"))


@pytest.fixture
def work(village):
    return workspace.create(village)


def send(work, field, value, *streets, **more):
    edit = {"field": field, "value": value, "streets": streets, **more}
    edit["n"] = work.confirmed.get("a", 0) + 1
    edits.receive(work, {"client": "a", "work": work.id, "edits": [edit]})
    return work.project.marks


def jobs(work):
    return list_work(work.project.network, work.project.marks, work.project.settings)


@pytest.mark.parametrize(
    ("words", "weeks", "visits"),
    [("every 2 weeks", 2, 1), ("1st and 3rd Tuesday", 2, 1), ("last Friday", 4, 1)],
)
def test_a_rule_lengthens_the_period_in_one_step_and_says_so(work, village, words, weeks, visits):
    marks = send(work, "frequency", words, 0)
    assert (marks.rule[0], work.project.settings.calendar.weeks) == (parse_rule(words), weeks)
    assert marks.frequency[:2].tolist() == [visits, weeks]
    assert f"{weeks} weeks" in work.notice.text
    work.undo()
    assert (work.project.marks, work.project.settings) == (village.marks, village.settings)


@pytest.mark.parametrize(("words", "error"), [("often", "not understood"), ("Sunday", "not fit")])
def test_a_rule_that_cannot_hold_changes_nothing(work, words, error):
    with pytest.raises(InputError, match=error):
        send(work, "frequency", words, 0)
    assert not work.done


def test_pins_and_rules_give_way_to_each_other_over_28_days(village):
    work = workspace.create(village.with_settings(Settings(weekdays=range(7), weeks=4)))
    assert send(work, "pinned", str(1 << 27), 0).rule[0] == Rule(1)
    assert send(work, "pinned", str(0b10010), 0).rule[0] == Rule(2)
    assert send(work, "frequency", "Mon+Thu or Tue+Fri", 0).pinned[0] == 0b10010
    assert send(work, "frequency", 2, 0).pinned[0] == 0
    assert send(work, "frequency", 0, 1).frequency[:2].tolist() == [2, 0]
    assert all(jobs(work).patterns)


def test_one_kerb_gets_days_and_the_other_stays_served(work):
    send(work, "kerb_rules", json.dumps(["Tue", AS_THE_STREET]), 0)
    kerbs = jobs(work).street == 0
    days = dict(zip(jobs(work).side[kerbs], jobs(work).patterns[kerbs], strict=True))
    assert (days[LEFT], len(days[RIGHT])) == ((0b10,), 6)
    marks = send(work, "kerb_rules", json.dumps([AS_THE_STREET] * 2), 0, 1)
    assert (marks.by_kerb.any(), marks.frequency[:2].tolist()) == (False, [1, 1])


def test_marking_for_one_stream_and_for_the_whole(village):
    work = workspace.create(replace(village, settings=Settings(service=Service(streams=STREAMS))))
    send(work, "pinned", "1", 3)
    send(work, "stream", "food")
    send(work, "frequency", 0, 0)
    send(work, "access", CLOSED, 2)
    send(work, "stream", "")
    marks = send(work, "frequency", 2, 1)
    refuse, food = (marks.of_stream(stream.name) for stream in STREAMS)
    assert (refuse.frequency[:2].tolist(), food.frequency[:2].tolist()) == ([1, 2], [0, 2])
    assert (refuse.pinned[3], marks.overrides("food", "pinned")[3]) == (1, False)
    assert refuse.access[2] == CLOSED
    shown = frequencies(marks, work.project.settings, "")["columns"]
    assert shown["frequency"]["table"] == [BY_STREAM, 2, 1]
    assert shown["by_stream"]["table"][0] == ["refuse: Once a week", "food: Driven only"]


def test_a_mark_for_all_streams_reaches_each_that_serves_the_street_and_no_other(village):
    streams = (*STREAMS, Stream("paper"), Stream("glass", containers_only=True))
    work = workspace.create(replace(village, settings=Settings(service=Service(streams=streams))))
    send(work, "frequency", 0, 1)
    send(work, "stream", "paper")
    send(work, "frequency", 2, 0, 1)
    send(work, "stream", "")
    send(work, "barred", str(0b100000), 0)
    send(work, "kerb_rules", json.dumps(["Tue", None]), 1)
    found = jobs(work)
    assert found.stream[found.street == 0].tolist() == [0, 1, 2]
    assert all(days < 0b100000 for own in found.patterns[found.street == 0] for days in own)
    kerbs = zip(found.stream[found.street == 1], found.visits[found.street == 1], strict=True)
    assert list(kerbs) == [(2, 2), (2, 1)]

    shown = frequencies(work.project.marks, work.project.settings, "glass")
    assert (shown["containersOnly"], shown["columns"]["frequency"]["table"]) == (True, [0])
    send(work, "stream", "glass")
    send(work, "frequency", 1, 7)
    assert jobs(work).street[jobs(work).stream == 3].tolist() == [7]
    assert "containers only" in work.notice.text


def test_one_kerbs_hours_give_it_a_pass_of_its_own_on_the_pinned_day(work):
    send(work, "pinned", str(0b10), 0)
    marks = send(work, "hours", json.dumps([None, "08:00-10:00", None]), 0)
    assert (str(marks.left_rule[0]), str(marks.right_rule[0])) == ("Tue", "Tue")
    with pytest.raises(InputError, match="not a span"):
        send(work, "hours", json.dumps(["mornings", "", ""]), 0)
    with pytest.raises(InputError, match="ends before"):
        send(work, "closures", "2027-03-14..2027-03-01", 0)


def test_a_closure_with_dates_leaves_the_plan_up_to_date(village):
    work = workspace.create(replace(village, plan=plan_week(village, iterations=0, workers=1)))
    marks = send(work, "closures", "2027-03-01..2027-03-14", 0)
    assert marks.closures[0] and work.project.plan.matches(marks, village.settings)


def test_a_click_on_a_map_that_has_changed_since_is_refused(work):
    with pytest.raises(InputError, match="map changed"):
        send(work, "frequency", 2, 0, map=1)


def test_a_named_place_keeps_its_hours_when_it_moves(village):
    mill = Place("mill", (1, 10), open=parse_span("07:00-15:00"))
    work = workspace.create(replace(village, settings=Settings(service=Service(tips=(mill,)))))
    send(work, "tip", [2, 10], name="mill")
    assert work.project.settings.service.tips == (replace(mill, at=(2, 10)),)


def test_named_places_add_up_and_move(work):
    for kind, name, latitude in [("tip", "mill", 1), ("tip", "", 2), ("tip", "mill", 3)]:
        send(work, kind, [latitude, 10], name=name)
    send(work, "depot", [4, 10], name="")
    send(work, "depot", [5, 10], name="north")
    send(work, "remove_place", [2, 10], kind="tip", name="")
    settings = work.project.settings
    assert (settings.depot, settings.tips) == ((4, 10), ())
    named = settings.service.depots + settings.service.tips
    assert [(place.name, place.at) for place in named] == [("north", (5, 10)), ("mill", (3, 10))]


def test_a_container_stands_on_its_kerb_or_is_refused(work, village):
    lon, lat = village.network.line(2 * 5).mean(axis=0)  # The street runs eastwards.
    (container,) = send(work, "container", [lat + 1e-4, lon], litres=660, often=2).containers
    assert (container.street, container.side, container.rule) == (5, LEFT, Rule(2))
    with pytest.raises(InputError, match="No street"):
        send(work, "container", [lat + 1, lon], litres=660, often=1)
    with pytest.raises(InputError, match="size"):
        send(work, "container", [lat, lon], litres=0, often=1)
    assert not send(work, "remove_container", container.at, name=container.name).containers

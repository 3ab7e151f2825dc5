"""The forms for the calendar, the service and the settings."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from prpp.api.demos import NEW_PROJECT
from prpp.api.service import service_toml
from prpp.model.errors import InputError
from prpp.model.service.edits import for_another_town
from prpp.model.service.hours import Span, parse_hours
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.presets import SERVICES
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import RIGHT, Container, Marks
from prpp.ui.forms import service_file
from prpp.ui.forms.calendar import in_working_order
from prpp.ui.forms.streams import ONE_STREAM
from prpp.ui.imports.uploads import Upload

THREE_STREAMS = "Refuse and paper in alternate weeks, food every week"


def names(parts):
    return [part.name for part in parts]


def test_the_calendar(open_page, village):
    page = open_page(village)
    page.change("Working days", [0, 1, 3, 4])
    page.change("The plan repeats after", 2)
    assert page.settings.calendar.offsets == (0, 1, 3, 4, 7, 8, 10, 11)
    assert (page.work.project.marks.frequency == 2).all()  # Weekly streets are still weekly.
    page.change("First working day", date(2027, 1, 6))
    assert "is a Wednesday, which is no working day" in page.text
    page.change("First working day", date(2027, 1, 4))
    page.change("Add a holiday", date(2027, 3, 26))
    page.change("Add a holiday", date(2027, 1, 5))
    assert page.settings.start_date == date(2027, 1, 4)
    assert page.settings.holidays == (date(2027, 1, 5), date(2027, 3, 26))
    page.change("Working days", [])
    assert "needs a working day" in page.text


@pytest.mark.parametrize("week", [(0, 2, 4), (6, 0, 1, 2, 3), (5, 6, 0), tuple(range(7)), (5, 6)])
def test_a_working_week_begins_after_its_weekend(week):
    assert in_working_order(set(week)) == week


def test_adding_renaming_and_removing_a_stream(open_page, village):
    page = open_page(village)
    page.press("Add a stream")
    page.fill({"How often": "every 2 weeks", "Waste per household and week (kg)": 3})
    page.press("Save")
    assert "has no name of its own" in page.text
    page.fill({"Name": "<b>paper"})
    page.press("Save")
    first, paper = page.settings.streams
    assert (paper.name, paper.every) == ("<b>paper", parse_rule("every 2 weeks"))
    assert (paper.same_day_as, paper.settings) == (first.name, {"kg_per_household": 3})
    assert "now repeats after 2 weeks" in page.text
    assert "<b>paper every 2 weeks; on the same weekday as waste" in page.text

    page.press("Edit", "edit-stream-0")
    page.fill({"Name": "refuse"})
    page.press("Save")
    assert page.settings.streams[1].same_day_as == "refuse"
    page.press("Edit", "edit-stream-0")
    page.press("Remove")
    assert "is no longer collected on the weekday of 'refuse'" in page.text
    assert len(page.settings.streams) == 2
    page.press("Remove the stream")
    assert [(s.name, s.tied_to) for s in page.settings.streams] == [("<b>paper", None)]


def test_marks_and_containers_follow_their_stream(open_page, village):
    bin_ = Container(name="1", at=(0, 0), street=0, side=RIGHT, litres=240, stream="paper")
    page = open_page(village)
    page.change("Common services", THREE_STREAMS)
    marks = page.work.project.marks.with_stream("paper", Marks.blank(40).edit([3], frequency=1))
    page.work.edit("marks", replace(marks, containers=(bin_,)))
    page.press("Edit", "edit-stream-1")
    page.fill({"Name": "card"})
    page.press("Save")
    marks = page.work.project.marks
    assert (list(marks.streams), marks.containers[0].stream) == (["card"], "card")
    page.change("Common services", ONE_STREAM)
    assert "The stream 'card' is removed, with its own marks on" in page.text
    page.press("Cancel")
    assert page.work.project.marks is marks
    page.change("Common services", ONE_STREAM)
    page.press("Replace the streams")
    assert not page.settings.service
    assert not page.work.project.marks.containers


@pytest.mark.parametrize("name", SERVICES)
def test_each_common_service_fits_its_calendar(open_page, village, name):
    page = open_page(village)
    page.change("Common services", name)
    assert page.settings.streams == SERVICES[name]
    assert all(page.settings.calendar.patterns_of(s.every) for s in page.settings.streams)


def test_depots_and_tips(open_page, village):
    page = open_page(village)
    assert "guesses one" in page.text
    page.press("Depot")
    page.fill({"Latitude, longitude": "north"})
    page.press("Save")
    assert "is not 2 numbers" in page.text
    page.fill({"Latitude, longitude": "48.5, 8.8"})
    page.press("Save")
    assert page.settings.depot == (48.5, 8.8)
    assert "guesses one" not in page.text
    page.press("Tip")
    page.fill({"Latitude, longitude": "48.6 8.9", "Name": "mill"})
    page.press("Save")
    assert page.settings.service.tips == (Place("mill", (48.6, 8.9)),)

    page.press("Add a stream")
    page.fill({"Name": "paper", "Unloaded at": ["mill"]})
    page.press("Save")
    page.press("Edit", "edit-Tip-0")
    page.press("Remove")
    assert "Give it another tip first" in page.text
    page.fill({"Name": "paper mill"})
    page.press("Save")
    assert page.settings.streams[1].tips == ("paper mill",)

    elsewhere = for_another_town(page.settings)
    assert (elsewhere.depot, elsewhere.service.tips) == (None, ())
    assert names(elsewhere.streams) == ["waste", "paper"]


def test_adding_and_removing_a_truck_type(open_page, village):
    page = open_page(village, step="Plan")
    page.press("Add a truck type")
    page.fill({"How many, at most": 2, "Payload (kg)": 3000, "Leaves at, or between": "7:00"})
    page.press("Save")
    large, small = page.settings.truck_types
    own = page.settings.applied(kind=small)
    assert (own.trucks, own.payload_kg, own.weight_t, own.start_time) == (2, 3000, 7.4, "07:00")
    assert page.settings.applied(kind=large).payload_kg == 10_000
    page.press("Edit", "edit-type-1")
    page.fill({"How many, at most": None, "Payload (kg)": None})
    page.press("Save")
    own = page.settings.applied(kind=page.settings.truck_types[1])
    assert (own.trucks, own.payload_kg, own.weight_t) == (None, 10_000, 7.4)
    page.press("Edit", "edit-type-1")
    page.press("Remove")
    page.press("Remove the truck type")
    assert not page.settings.service


def test_the_clock_the_crews_and_the_prices(open_page, village):
    page = open_page(village, step="Plan", miles=True)
    page.change("Trucks leave at", "6:30")
    page.change("Break (minutes)", 480)
    assert "leaves nothing of a shift" in page.text
    page.change("Break (minutes)", 30)
    page.change("Trucks, at most", 3)
    page.change("Use them all", True)
    page.change("Fair shifts", False)
    page.change("Currency", "$")
    page.change("A mile", 3.22)
    settings = page.settings
    assert (settings.start_time, settings.break_minutes) == ("06:30", 30)
    assert (settings.trucks, settings.use_all_trucks, settings.fair_minutes) == (3, True, None)
    assert (settings.currency, round(settings.cost_per_km, 2)) == ("$", 2.0)
    page.change("Trucks, at most", None)
    assert (page.settings.trucks, page.settings.use_all_trucks) == (None, False)


def test_one_click_marks_the_streets_where_people_live(open_page, village):
    network = replace(village.network, highway=("trunk",) * 4 + ("residential",) * 36)
    page = open_page(replace(village, network=network, marks=Marks.blank(40)))
    page.press("Mark the streets where people live")
    assert np.flatnonzero(page.work.project.marks.frequency).tolist() == list(range(4, 40))


def test_a_saved_service_file_loads_into_another_project(open_page, village):
    page = open_page(village)
    page.change("Common services", THREE_STREAMS)
    other = open_page(village)
    service_file.load(other.work, Upload("ours.toml", service_toml(page.settings).encode()))
    other.run()
    assert other.settings.streams == page.settings.streams
    assert "3 streams and 1 truck type, over 12 working days" in other.text
    with pytest.raises(InputError, match="Did you mean"):
        service_file.load(other.work, Upload("ours.toml", b"[stream.food]\nevry = 'week'"))
    other.work.undo()
    assert (other.settings, other.work.project.marks) == (village.settings, village.marks)


def test_a_start_span_paid_hours_range_and_the_break(open_page, village):
    page = open_page(village, step="Plan", miles=True)
    page.change("Trucks leave at", "6:00 - 8:00")
    page.change("A crew that goes out is paid for at least (hours)", 7)
    page.change("Longest route (miles)", 50)
    page.change("Place of the break: latitude, longitude", "48.5 N, 8.8 E")
    settings = page.settings
    assert (settings.start_time, settings.paid_hours) == ("06:00-08:00", 7)
    assert (round(settings.range_km, 1), settings.break_at) == (80.5, (48.5, 8.8))


def test_a_tip_with_hours_outside_the_map(open_page, village):
    page = open_page(village)
    page.press("Tip")
    page.fill({"Latitude, longitude": "0, 10", "Open": "7:00-15:00"})
    page.fill({"Minutes, one way": 12, "Kilometres, one way": 7})
    page.press("Save")
    assert "needs a name" in page.text
    page.fill({"Name": "burner"})
    page.press("Save")
    assert page.settings.service.tips == (Place("burner", (0, 10), Span(420, 900), 12, 7),)
    page.press("Edit", "edit-Tip-0")
    page.press("Remove")
    assert "The tip 'burner' is removed" in page.text
    page.press("Remove the tip")
    assert not page.settings.service
    page.work.undo()
    page.run()
    assert "12 minutes and 7.0 km beyond" in page.text
    assert page.work.survey().unserved == ()


def test_a_stream_of_containers_joins_trucks_that_list_their_streams(open_page, village):
    service = Service(streams=(Stream(),), truck_types=(TruckType("large", streams=("waste",)),))
    page = open_page(replace(village, settings=village.settings.changed(service=service)))
    page.press("Add a stream")
    page.fill({"Name": "glass", "Containers only": True})
    page.press("Save")
    assert "glass containers only" in page.text
    assert page.settings.truck_types[0].streams == ("waste", "glass")


def test_a_preset_asks_only_where_it_replaces_what_was_typed(open_page, village):
    page = open_page(replace(village, settings=Settings(**NEW_PROJECT)), step="Plan")
    page.change("Who does the work?", "Street sweeper")
    assert (page.settings.payload_kg, page.settings.walk_out_m) == (4000, 0)
    page.change("Payload (kg)", 3500)
    page.change("Who does the work?", "Refuse truck")
    assert "Payload (kg), 3,500" in page.text
    assert page.settings.payload_kg == 3500
    page.press("Take the preset")
    assert page.settings == Settings(**NEW_PROJECT)


def test_one_click_for_main_roads(open_page, village):
    page = open_page(village)
    page.change("Rush hours", "07:00-08:00")
    page.press("Spare main roads in the rush hour")
    page.press("Serve main roads kerb by kerb")
    marks = page.work.project.marks
    assert marks.no_collecting.tolist() == [parse_hours("07:00-08:00")] * 4 + [()] * 36
    assert np.flatnonzero(marks.both_kerbs).tolist() == [0, 1, 2, 3]
    page.press("Keep away from schools")
    assert page.work.notice.kind == "error"

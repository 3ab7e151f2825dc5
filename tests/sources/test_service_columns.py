"""Columns of intervals, weeks, rounds and streams, and those that are passed over."""

from pathlib import Path

import pytest

from prpp.api import importing
from prpp.model.errors import InputError
from prpp.model.service.parts import Service, Stream
from tests.layers import line, write_geojson
from tests.sources.schedules import FRI, MON, THU, TUE, WED, imported, project_on, rules

ASH, BIRCH = 6, 7
FORTNIGHT, MONTH = project_on(days=10), project_on(weeks=4)
ON_ONE_MONDAY = "every 2 weeks on Mon of week 1 or Mon of week 2"


@pytest.mark.parametrize(
    ("heading", "cell", "rule"),
    [
        ("bin_weeks", "2", ON_ONE_MONDAY),
        ("Frequency (weeks)", "2", ON_ONE_MONDAY),
        ("Intervall in Wochen", "2", ON_ONE_MONDAY),
        ("interval (days)", "14", ON_ONE_MONDAY),
        ("interval", "2", ON_ONE_MONDAY),
        ("Turnus", "14", ON_ONE_MONDAY),
        ("anything", "fortnightly", ON_ONE_MONDAY),
        ("visits per year", "26", ON_ONE_MONDAY),
        ("times/week", "2", "twice a week"),
        ("week", "B", "every 2 weeks on Mon of week 2"),
        ("calendar", "Week 1", "every 2 weeks on Mon of week 1"),
    ],
)
def test_a_heading_says_what_its_numbers_count(heading, cell, rule):
    _, project = imported(f"street,day,{heading}\nAsh Rd,Monday,{cell}", FORTNIGHT)
    assert rules(project.marks) == {ASH: rule}


def test_a_bare_frequency_is_visits_per_period():
    marks = imported("street,frequency\nAsh Rd,2", FORTNIGHT)[1].marks
    assert (marks.frequency[ASH], rules(marks)) == (2, {})


@pytest.mark.parametrize("heading", ["freq_week", "Turnus", "interval"])
def test_a_heading_that_can_be_read_both_ways_is_asked_about(heading):
    text = f"street,{heading}\nAsh Rd,2"
    with pytest.raises(InputError, match=r"every 2 weeks or 2 times a week.*--column interval="):
        imported(text, FORTNIGHT)
    for role, visits in (("interval", 1), ("per_week", 4)):
        assert imported(text, FORTNIGHT, columns={role: heading})[1].marks.frequency[ASH] == visits


def test_a_rule_keeps_its_meaning_when_the_period_changes():
    _, project = imported("street,days\nAsh Rd,Mon/Thu\nBirch Rd,twice a week")
    longer = importing.lengthened(project, 2)
    calendar = longer.settings.calendar
    assert longer.marks.frequency[[ASH, BIRCH]].tolist() == [4, 4]
    assert calendar.label(longer.marks.pinned[ASH]) == "Mon 1, Thu 1, Mon 2, Thu 2"


def test_a_period_that_is_too_short_gets_one_message_with_the_remedy():
    preview, _ = imported("street,days\nAsh Rd,1st and 3rd Tue\nBirch Rd,4th Wed\nOak Ave,Mon")
    with pytest.raises(InputError, match=r"too short for 2 rows.*Row 2.*--weeks 4\.$"):
        importing.apply(project_on(), preview)


def test_flags_for_the_weeks_of_the_month_are_read_where_the_period_has_room():
    text = (
        "street,week_1,week_2,week_3,week_4,week_5,Mon,Tue,every day\n"
        "Ash Rd,t,f,t,f,f,f,t,f\nBirch Rd,t,t,t,t,t,t,f,f\nCedar Rd,t,t,t,t,t,f,f,t\n"
    )
    read = rules(imported(text, MONTH)[1].marks)
    assert read == {ASH: "1st and 3rd Tuesday", BIRCH: "Mon", 8: "every day"}
    preview, project = imported(text)
    assert (project.marks.pinned[ASH], preview.weeks_wanted) == (TUE, 4)
    assert "are not read, for the period is too short" in preview.notes[0]


@pytest.mark.parametrize("headings", ["M,T,W,T,F", "L,M,M,J,V", "L,M,X,J,V", "ma,ti,ke,to,pe"])
def test_weekdays_as_headings_of_one_or_two_letters(headings):
    _, project = imported(f"street,{headings}\nAsh Rd,,x,,x,\nBirch Rd,,,x,,x\n")
    assert project.marks.pinned[[ASH, BIRCH]].tolist() == [TUE | THU, WED | FRI]


def test_a_second_column_of_days_adds_its_visits():
    _, project = imported("street,Day 1,Day 2\nAsh Rd,Mon,Thu\nBirch Rd,Tue,\n")
    assert project.marks.pinned[[ASH, BIRCH]].tolist() == [MON | THU, TUE]


def test_a_column_for_each_week_or_for_each_side():
    _, project = imported("street,Week 1,Week 2\nAsh Rd,Mon,Thu\nBirch Rd,,Tue\n", FORTNIGHT)
    assert project.marks.pinned[[ASH, BIRCH]].tolist() == [MON | THU << 5, TUE << 5]
    marks = imported("street,East side,West side\nAsh Rd,Mon,Thu\n")[1].marks
    assert (rules(marks, "left_rule"), rules(marks, "right_rule")) == ({ASH: "Thu"}, {ASH: "Mon"})


def test_centrelines_give_their_kerbs_days_and_open_despite_a_wrong_guess(tmp_path):
    def read(**fields):
        path = write_geojson(tmp_path / "lines.geojson", line((0, 0), (100, 0), **fields))
        return importing.read_streets(importing.open_input(path), FORTNIGHT.settings.calendar)

    marks = read(left_day="Monday", right_day="Friday").marks
    assert (rules(marks, "left_rule"), rules(marks, "right_rule")) == ({0: "Mon"}, {0: "Fri"})
    project = read(inspected="yearly")
    assert not project.marks.frequency.any()
    assert "No street is marked from 'inspected'" in " ".join(project.network.notes)


def test_every_unused_column_that_may_matter_is_named_with_the_way_to_choose_it():
    preview, project = imported(
        "street,paper day,refuse day,paper interval (weeks),bins,from time,id\n"
        "Ash Rd,Mon,Thu,2,12,7:00 AM,1\nBirch Rd,Tue,Fri,4,30,9:30 AM,2\n"
    )
    assert rules(project.marks) == {ASH: "Thu", BIRCH: "Fri"}
    notes = " ".join(preview.notes)
    for words in (
        'days="paper day"',
        'frequency="paper interval',
        "households=bins",
        "'from time'",
    ):
        assert words in notes


def test_in_the_app_the_notes_name_controls(monkeypatch):
    monkeypatch.setenv("PRPP_AUDIENCE", "app")
    preview, _ = imported("street,days,glass\nAsh Rd,Mon,Tuesday\nOak Ave,1st Mon,Friday")
    said = " ".join([*preview.summary(), preview.too_short()])
    assert "under 'Days'" in said
    assert "--" not in said


def test_names_are_not_taken_for_days():
    preview, _ = imported("id,label,frequency\ns6,Second St,1\ns7,Sun Ter,1\ns8,Friday Road,1\n")
    assert preview.columns["days"] is None
    assert preview.notes == (
        "Not read, though they differ between rows: 'label' (Second St, Sun Ter, Friday Road).",
    )


def test_labels_find_their_column_also_in_a_table_of_streets():
    text = "street,zone,code\nAsh Rd,N,A\nBirch Rd,N,B\n"
    _, project = imported(text, labels={"a": "Mon", "B": "Tue"})
    assert project.marks.pinned[[ASH, BIRCH]].tolist() == [MON, TUE]


def test_a_round_has_one_name_or_one_for_each_day():
    preview, project = imported(
        "street,days,round\nAsh Rd,Mon/Thu,North / South\nBirch Rd,Tue/Fri,R2\nOak Ave,weekly,R3"
    )
    assert project.marks.rounds[ASH] == ((0, "North"), (3, "South"))
    assert project.marks.rounds[BIRCH] == ((1, "R2"), (4, "R2"))
    assert preview.notes == ("Row 4: the round is not kept, for the row names no day.",)


def by_stream(project):
    return {s.name: rules(project.marks.of_stream(s.name)) for s in project.settings.streams}


def test_a_column_for_each_stream_with_its_own_interval():
    text = "street,Restmüll Tag,Papier Tag,Papier Wochen\nAsh Rd,Mo,Mo,2\nBirch Rd,Do,,\n"
    _, project = imported(text, FORTNIGHT, every_stream=True)
    assert by_stream(project) == {
        "restmüll": {ASH: "Mon", BIRCH: "Thu"},
        "papier": {ASH: ON_ONE_MONDAY},
    }

    service = Service(streams=(Stream("paper"), Stream("refuse")))
    _, project = imported(text, project_on(days=10, service=service))
    assert by_stream(project) == {
        "refuse": {ASH: "Mon", BIRCH: "Thu"},
        "paper": {ASH: ON_ONE_MONDAY},
    }


def test_a_streams_codes_are_weeks_of_the_rows_day_unless_labels_explain_them():
    text = "Ash Rd,2,x,7,MO\nBirch Rd,1,,6,DO\nCedar Rd,1,x,6,DO\n"
    columns = {"stream:paper": "column 2", "stream:food": "column 3"}
    _, project = imported(text, FORTNIGHT, columns=columns)
    assert by_stream(project)["paper"][ASH] == "every 2 weeks on Mon of week 2"
    assert by_stream(project)["food"] == {ASH: "Mon", 8: "Thu"}

    columns = {"stream:glass": "column 4"}
    assert "which are no weeks" in imported(text, FORTNIGHT, columns=columns)[0].bad[0].remark
    _, project = imported(
        text, FORTNIGHT, columns=columns, labels={"glass:7": "weekly", "6": "none"}
    )
    assert by_stream(project) == {"glass": {ASH: "Mon"}}


def test_a_grid_of_weekdays_may_name_rounds_or_streams():
    _, project = imported("street,Mon,Tue,Wed,Thu,Fri\nAsh Rd,R1,,,R2,\nBirch Rd,-,R1,,,\n")
    assert project.marks.rounds[[ASH, BIRCH]].tolist() == [((0, "R1"), (3, "R2")), ((1, "R1"),)]
    _, project = imported(
        "via;lun;mar;mer;gio\nAsh Rd;umido;carta;;Umido + vetro\nOak Ave;carta;;;\n"
    )
    assert by_stream(project) == {
        "umido": {ASH: "Mon+Thu"},
        "carta": {ASH: "Tue", 3: "Mon", 4: "Mon", 5: "Mon"},
        "vetro": {ASH: "Thu"},
    }


def test_weekly_may_go_with_two_days_and_once_a_week_may_not():
    preview, _ = imported(
        "street,days,frequency\nAsh Rd,Mon/Thu,weekly\nOak Ave,Mon/Thu,once a week"
    )
    assert [row.status for row in preview.rows] == ["matched", "bad"]


def test_days_that_are_for_no_named_stream_are_not_lost():
    text = "street,days,glass\nAsh Rd,Mon,Friday\n"
    _, project = imported(text, columns={"stream:glass": "glass"})
    assert by_stream(project) == {"waste": {ASH: "Mon"}, "glass": {ASH: "Fri"}}


def test_a_column_that_names_each_rows_stream():
    text = "street,stream,days,households\nAsh Rd,Refuse,Mon,8\nAsh Rd,Paper,Tue,8\n"
    preview, project = imported(text)
    assert by_stream(project) == {"Refuse": {ASH: "Mon"}, "Paper": {ASH: "Tue"}}
    assert (project.marks.households[ASH], preview.conflicts) == (8, ())
    assert by_stream(imported(text, where={"stream": "paper"})[1]) == {"waste": {ASH: "Tue"}}
    service = Service(streams=(Stream("refuse"), Stream("food")))
    with pytest.raises(InputError, match=r"does not have: Paper\. It has refuse, food"):
        imported(text, project_on(service=service))


def test_in_postman_mode_sides_and_streams_add_up():
    text = "street,side,stream,days\nAsh Rd,east,refuse,Mon\nAsh Rd,west,paper,Tue\n"
    preview, project = imported(text, project_on(mode="postman"))
    assert by_stream(project) == {"waste": {ASH: "Mon+Tue"}}
    assert [note[:12] for note in preview.notes] == ["Postman mode"] * 2
    assert not preview.conflicts


def test_exported_rows_about_containers_mark_no_street():
    preview, project = imported("street,days,id,note,container\nAsh Rd,Mon,s6,,Depot\n,Tue,s7,,\n")
    assert rules(project.marks) == {BIRCH: "Tue"}
    assert "about containers" in preview.notes[0]


def test_a_schedule_of_the_first_release_imports_to_the_same_days():
    sample = Path(__file__).parents[1] / "formats" / "schedule-1-two-weeks.csv"
    preview, project = imported(sample.read_text(encoding="utf-8"), FORTNIGHT)
    assert project.marks.pinned.tolist() == [264, 264, 256, 32, 256, 1023, 682, 264, 8, 256]
    assert project.marks.frequency.tolist() == [2, 2, 1, 1, 1, 10, 5, 2, 1, 1]
    assert not preview.notes

from pathlib import Path

import numpy as np
import pytest

from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.service.rule import Rule
from prpp.model.town.marks import Marks
from prpp.sources.osm.file import read_osm
from prpp.sources.schedules.choices import Choices
from prpp.sources.schedules.schedule import guess_schedule, read_schedule
from prpp.sources.schedules.zones import read_listed
from prpp.sources.streets.demo import load_demo
from prpp.sources.tables.inputs import open_input
from tests.sources.schedules import FRI, MON, NAMES, THU, TOWN, TUE
from tests.towns import grid, town

BLANK = Marks.blank(len(TOWN))


@pytest.fixture
def preview(tmp_path):
    def read(text, network=TOWN, **options):
        (tmp_path / "schedule.csv").write_text(text, encoding="utf-8")
        return read_schedule(tmp_path / "schedule.csv", network, Calendar(), **options)

    return read


def test_frequencies_mark_the_named_streets_and_leave_the_rest(preview):
    before = BLANK.edit([0, 9], frequency=1, pinned=MON)
    marks = preview("Street,Frequency\nmain st,2x\nAsh Rd,daily\n").apply(before)
    assert marks.frequency.tolist() == [2, 2, 2, 0, 0, 0, 6, 0, 0, 1]
    assert marks.pinned.tolist() == [0] * 9 + [MON]


def test_long_headings(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Road,Times,Sweeping frequency (per week),Weight (kg)\nAsh Rd,8:00,2,5\n")
    marks = read_schedule(path, TOWN, Calendar(10)).apply(BLANK)
    assert marks == BLANK.edit([6], frequency=4, rule=Rule(2), waste_kg=5)


@pytest.mark.parametrize("first", ["Ash Rd,Monday,A", "Ash Rd,MO,7"])
def test_a_first_row_of_data_is_not_lost_as_a_header(preview, first):
    result = preview(f"{first}\nBirch Rd,TU,3\nCedar Rd,TH,3\n")
    assert result.apply(BLANK).pinned[6:9].tolist() == [MON, TUE, THU]
    assert "has no header" in result.notes[0]


def test_days_become_pins_or_only_their_number(preview):
    text = "street,days\nAsh Rd,Mon/Thu\n"
    marks = preview(text).apply(BLANK.edit([6], barred=MON | TUE))
    assert (marks.frequency[6], marks.pinned[6], marks.barred[6]) == (2, MON | THU, TUE)
    assert preview(text, pin=False).apply(BLANK) == BLANK.edit([6], frequency=2, rule=Rule(2))


def test_one_flag_column_per_weekday(preview):
    marks = preview("Straße;Mo;Di;Mi;Do;Fr\nAsh Rd;x;;;X;\nBirch Rd;0;1;0;0;ja\n").apply(BLANK)
    assert marks.pinned[6:8].tolist() == [MON | THU, TUE | FRI]


def test_sunday_in_a_six_day_week_is_reported_and_its_visit_kept(preview):
    result = preview("street,days\nAsh Rd,Sun\nBirch Rd,Mon\n")
    assert result.notes[0].startswith("Row 2: Sunday is not in the period")
    marks = result.apply(BLANK)
    assert (marks.frequency[6:8].tolist(), marks.pinned[6:8].tolist()) == ([1, 1], [0, MON])


def test_a_doubtful_row_is_applied_only_if_accepted(preview):
    result = preview("street,frequency\nAsh Rd,1\nBrich Road,2\nElm Street,3\n")
    assert [(row.number, row.offer) for row in result.doubtful] == [(3, "Birch Road")]
    assert [row.number for row in result.unmatched] == [4]
    assert "Elm Street" in "\n".join(result.summary())
    assert result.apply(BLANK) == BLANK.edit([6], frequency=1)
    assert result.apply(BLANK, accept=[3, 4]) == BLANK.edit([6, 7], frequency=[1, 2])


def test_rows_that_disagree_are_reported_and_no_visit_is_lost(preview):
    result = preview("street,days\nAsh Rd,Mon\nAsh Road,Thu\nBirch Rd,Tue\nBirch Rd,Tue\n")
    assert [conflict[:2] for conflict in result.conflicts] == [((2, 3), (6,))]
    marks = result.apply(BLANK)
    assert (marks.frequency[6:8].tolist(), marks.pinned[6:8].tolist()) == ([2, 1], [MON | THU, TUE])


def test_all_bad_rows_are_listed_at_once(preview):
    result = preview(
        "street,frequency,days,kg\nAsh Rd,often,,\nBirch Rd,1,,\nCedar Rd,1,Mon Thu,\n"
        ",2,,\nOak Ave,1,,-5\nMain St,,3,\n"
    )
    with pytest.raises(InputError, match=r"(?s)5 rows.*Row 2.*Row 4.*Row 5.*Row 6.*Row 7"):
        result.apply(BLANK)
    assert result.apply(BLANK, skip_bad=True) == BLANK.edit([7], frequency=1)


def test_a_schedule_of_another_town_is_an_error(preview):
    with pytest.raises(InputError, match=r"Nothing in 'schedule\.csv' matches"):
        preview("street,frequency\nElm Street,1\n").apply(BLANK)


@pytest.mark.parametrize(
    ("start", "end", "streets"),
    [
        ("Ash Rd", "Cedar Rd", (0, 1)),
        ("Cedar Rd", "Birch Rd", (1,)),
        ("", "", (0, 1, 2)),
    ],
)
def test_cross_streets_narrow_a_row(preview, start, end, streets):
    (row,) = preview(f"street,from,to,frequency\nMain St,{start},{end},1\n").matched
    assert row.streets == streets
    assert not row.remark


def test_cross_streets_tell_streets_of_one_name_apart(preview):
    junctions = [(0, 0), (100, 0), (200, 0), (100, 100), (0, 100), (5000, 0), (5100, 0)]
    names = ("Main Street", "Main Street", "Ash Road", "Oak Road", "Main Street")
    two = town(junctions, [(0, 1), (1, 2), (1, 3), (0, 4), (5, 6)], names=names)
    result = preview(
        "street,from,to,frequency\nMain St,Ash Rd,Dead End,1\nMain St,Oak Rd,Town Line,1\n"
        "Main St,,,1\nMain St,Elm St,Yew St,1\n",
        two,
    )
    assert [row.streets for row in result.matched] == [(1,), (0, 1, 4)]
    assert "2 separate streets" in result.matched[1].remark
    assert [(row.number, row.streets) for row in result.doubtful] == [(3, (0, 1)), (5, (0, 1, 4))]


def test_ids_win_over_names(preview):
    result = preview("street,id,frequency\nMain Street,s0 s2,2\nunnamed street,s9,1\nAsh Rd,x,3\n")
    assert [row.streets for row in result.matched] == [(0, 2), (9,), (6,)]
    assert preview("street,frequency\ns4,1\n").matched[0].streets == (4,)


def test_serial_numbers_and_hours_are_not_taken_for_ids_and_cross_streets(preview):
    numbered = grid(4, 2, names=NAMES, ids=tuple(map(str, range(10))))
    result = preview("id,street,from,to,days\n1,Ash Rd,8:00,12:00,Mon\n", numbered)
    assert result.matched[0].streets == (6,)


def test_amounts_are_shared_by_length_and_add_up(preview):
    text = "street;households;kg\nMain St;30;\nMain St;3;\nAsh Rd;;12,5 kg\n"
    marks = preview(text).apply(BLANK)
    assert marks.households[:3] == pytest.approx([11, 11, 11])
    assert marks.waste_kg[6] == 12.5
    assert np.isnan(marks.households[3:]).all()


def test_streets_in_the_margin_are_not_marked(preview):
    margin = grid(4, 2, names=NAMES, inside=[True] + [False] * 9)
    result = preview("street,frequency\nMain St,1\nAsh Rd,1\n", margin)
    assert [row.streets for row in result.rows] == [(0,), ()]
    assert "outside the area" in result.unmatched[0].remark


def test_columns_are_guessed_from_their_content_and_can_be_corrected(preview, tmp_path):
    text = "part,where,paper,glass\nN,Ash Rd,Monday,Friday\nS,Birch Rd,Tuesday,Friday\n"
    assert preview(text).apply(BLANK).pinned[6:8].tolist() == [MON, TUE]
    guess = guess_schedule(open_input(tmp_path / "schedule.csv"), TOWN)
    assert (guess["street"], guess["days"], guess["frequency"]) == ("where", "paper", None)
    corrected = preview(text, columns={"days": "Glass"}, where={"part": "s"})
    assert corrected.apply(BLANK).pinned[6:8].tolist() == [0, FRI]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "a frequency or days.*Its columns are: street, n"),
        ({"columns": {"frequency": "m"}}, "no column 'm'"),
        ({"columns": {"often": "n"}}, "'often' is no role"),
        ({"columns": {"frequency": "n"}, "where": {"n": "5"}}, "Choose one of: 2"),
    ],
)
def test_a_wrong_choice_of_columns_gets_the_choices(preview, options, words):
    with pytest.raises(InputError, match=words):
        preview("street,n\nAsh Rd,2\n", **options)


@pytest.mark.parametrize("name", ["schedule.csv", "zones.geojson"])
def test_the_samples_fit_the_demo_town(name):
    sample = Path(__file__).parents[2] / "data" / "samples" / name
    result = read_schedule(sample, load_demo().network, Calendar())
    assert result.matched == result.rows
    assert not result.conflicts
    assert not any(row.remark for row in result.rows)


def test_charlestown(real_data):
    network = read_osm(real_data / "osm" / "us-boston-north.osm.pbf")
    path = real_data / "municipal" / "boston-street-sweeping.csv"
    result = read_schedule(path, network, Calendar(), where={"dist_name": "Charlestown"})
    assert len({row.text.split(",")[0] for row in (*result.matched, *result.doubtful)}) >= 100
    assert len(result.matched) >= 200
    marked = network.node_points[network.u[result.apply(Marks.blank(len(network))).frequency > 0]]
    in_charlestown = (np.abs(marked - (-71.066, 42.38)) < 0.02).all(axis=1)
    assert in_charlestown.mean() > 0.97


def test_kanazawa(real_data):
    table = open_input(real_data / "municipal" / "kanazawa-area-days.csv")
    zones = read_listed(table, Calendar(), Choices()).asks
    assert len(zones) == 71
    assert {ask.words(Calendar()) for (ask,) in zones.values()} == {"Mon, Thu", "Tue, Fri"}

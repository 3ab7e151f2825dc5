import numpy as np
import pytest
import shapely

from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import Marks
from prpp.model.town.network import METRES_PER_DEGREE
from prpp.sources.layers import read_layer
from prpp.sources.schedules.choices import Choices
from prpp.sources.schedules.schedule import read_schedule
from prpp.sources.schedules.zones import read_listed
from prpp.sources.tables.inputs import open_input
from tests.layers import box, write_geojson
from tests.towns import grid, town

TOWN = grid(4, 2)  # 0 to 5 run east, 6 to 9 north
BLANK = Marks.blank(len(TOWN))
WEST, EAST = (0, 0, 130, 100), (130, 0, 220, 100)


@pytest.fixture
def preview(tmp_path):
    def read(*zones, network=TOWN, **options):
        path = write_geojson(tmp_path / "zones.geojson", *zones)
        return read_schedule(path, network, Calendar(), **options)

    return read


def test_a_street_goes_to_the_zone_that_holds_most_of_it(preview):
    result = preview(box(*WEST, frequency=2), box(*EAST, frequency="daily"))
    assert result.apply(BLANK).frequency.tolist() == [2, 6, 0, 2, 6, 0, 2, 2, 6, 0]


def test_a_street_on_a_border_goes_to_one_zone(preview):
    result = preview(box(0, 0, 100, 100, day="MONDAY"), box(100, 0, 300, 100, day="TUESDAY"))
    assert result.apply(BLANK).frequency.tolist() == [1] * 10
    assert not result.conflicts


def test_overlapping_zones_that_disagree_are_reported(preview):
    result = preview(box(-50, -50, 350, 150, days="Mon"), box(80, 10, 120, 90, days="Thu"))
    assert [conflict[:2] for conflict in result.conflicts] == [((1, 2), (7,))]


def test_holes_crossed_outlines_and_missing_ones(preview):
    ring = shapely.box(-50, -50, 350, 150) - shapely.box(80, 10, 120, 90)
    bow_tie = shapely.Polygon([(900, 0), (1000, 100), (1000, 0), (900, 100)])
    result = preview(*((shape, {"frequency": 1}) for shape in (ring, bow_tie, None)))
    assert np.flatnonzero(result.apply(BLANK, skip_bad=True).frequency == 0).tolist() == [7]
    assert [row.status for row in result.rows] == ["matched", "unmatched", "bad"]


def test_a_zone_on_the_far_side_of_the_earth_holds_nothing(preview):
    far = box(-181 * METRES_PER_DEGREE, -500, -179 * METRES_PER_DEGREE, 500, frequency=1)
    assert not preview(far).matched


def test_labels_take_their_days_from_the_caller(preview, tmp_path):
    zones = box(*WEST, District="F"), box(*EAST, District="M")
    (tmp_path / "days.csv").write_text("district;days\nf;Mo, Do\n")
    result = preview(*zones, label_table=open_input(tmp_path / "days.csv"), labels={"all": "3"})
    assert result.labels == ("F", "M")
    assert [row.says for row in result.matched] == ["Mon, Thu", "3× in 6 days"]
    assert "No zone is called Z." in preview(*zones, labels={"F": "1", "Z": "1"}).notes
    with pytest.raises(InputError, match=r"no zone 'Z'.*F, M"):
        preview(*zones, labels={"Z": "1"})
    with pytest.raises(InputError, match="F: 'often' is neither"):
        preview(*zones, labels={"F": "often"})


def test_a_table_of_labels_may_have_weeks_and_intervals(tmp_path):
    path = tmp_path / "days.csv"
    path.write_text("zone,day,week,interval (weeks)\nF,Mon,B,2\nM,Tue,odd,\nN,,,4\n")
    zones = read_listed(open_input(path), Calendar(24), Choices()).asks
    assert {name: str(ask.visits.rule) for name, (ask,) in zones.items()} == {
        "F": "every 2 weeks on Mon of week 2",
        "M": "every 2 weeks on Tue of week 1",
        "N": "every 4 weeks",
    }


def test_a_table_of_labels_may_have_streams_and_hours(preview, tmp_path):
    path = tmp_path / "days.csv"
    path.write_text("zone,refuse,paper,hours\nF,Mon,Wed,8-12\nM,Tue,Thu,\n")
    zones = box(*WEST, zone="F"), box(*EAST, zone="M")
    result = preview(*zones, label_table=open_input(path), every_stream=True)
    assert result.streams == ("refuse", "paper")
    assert [row.says for row in result.matched] == [
        "refuse: Mon 08:00-12:00; paper: Wed 08:00-12:00",
        "refuse: Tue; paper: Thu",
    ]
    path.write_text("zone,days\nF,Mon\nF,Tue\n")
    with pytest.raises(InputError, match="gives 'F' both 'Mon' and 'Tue'"):
        preview(*zones, label_table=open_input(path))


def test_a_day_is_found_in_a_sentence(preview):
    rest = "Put them out after 8 p.m. on the eve, or before 6 a.m., with the lids shut."
    zones = (
        box(*WEST, message=f"We empty bins here on Tuesdays. {rest}"),
        box(*EAST, message=f"We empty bins here on Mondays and Fridays. {rest}"),
    )
    result = preview(*zones)
    assert [row.says for row in result.matched] == ["Tue", "Mon, Fri"]
    assert "we empty bins here" in " ".join(result.notes)


def test_the_typed_labels_choose_the_column_of_names(preview):
    zones = box(*WEST, name="West End", code="W1"), box(*EAST, name="East End", code="E1")
    assert [row.says for row in preview(*zones, labels={"E1": "Tue"}).matched] == ["Tue"]


def test_a_zone_may_be_named_after_its_day_and_week(tmp_path):
    zones = box(*WEST, ROUND_NAME="Monday 2"), box(*EAST, ROUND_NAME="No Collection")
    result = read_schedule(write_geojson(tmp_path / "a.geojson", *zones), TOWN, Calendar(10))
    marks = result.apply(BLANK.edit([1], frequency=2))
    assert (marks.pinned[0], marks.rounds[0]) == (1 << 5, ((5, "Monday 2"),))
    assert marks.frequency[:2].tolist() == [1, 0]


def test_the_zones_of_different_streams_may_lie_over_one_another(preview):
    whole = (-50, -50, 350, 150)
    result = preview(box(*whole, stream="refuse", day="Mon"), box(*WEST, stream="paper", day="Tue"))
    marks = result.apply(BLANK)
    assert [marks.of_stream(name).pinned[0] for name in ("refuse", "paper")] == [1, 2]
    assert not result.conflicts


def test_zones_that_say_nothing_mark_only_unmarked_streets(preview):
    result = preview(box(*WEST, District="A"))
    marks = result.apply(BLANK.edit([0, 9], frequency=3))
    assert marks.frequency.tolist() == [3, 0, 0, 1, 0, 0, 1, 1, 0, 3]
    assert "--label A=Mon" in result.notes[0]


def test_peel(real_data):
    zones = read_layer(real_data / "municipal" / "peel-collection-zones.geojson")
    large = np.argsort(shapely.area(zones.shapes))[-10:]
    inner = shapely.get_coordinates(shapely.point_on_surface(zones.shapes[large]))
    ends = np.stack([inner, inner + 1e-5], axis=1).reshape(-1, 2)
    network = town((ends - (10, 0)) * METRES_PER_DEGREE, np.arange(20).reshape(10, 2))
    result = read_schedule(zones, network, Calendar())
    assert "--column week=collectsub" in " ".join(result.notes)
    marks = result.apply(Marks.blank(10))
    days = [Calendar().label(mask, short=False).upper() for mask in marks.pinned]
    assert days == [zones.cells("collectday")[zone] for zone in large]

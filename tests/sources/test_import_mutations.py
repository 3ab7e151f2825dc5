"""A damaged file gives data or one of our own errors, and nothing else."""

from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import Marks
from prpp.sources.points.reader import read_points
from prpp.sources.schedules.schedule import read_schedule
from prpp.sources.streets.centrelines import read_centrelines
from tests.layers import box, line, point, read_zip, write_geojson, write_with_gdal, write_zip
from tests.mutations import mutated
from tests.towns import grid

TOWN = grid(3, 3)
TABLE = [
    ["street", "from", "to", "id", "days", "frequency", "kg", "lat", "lon"],
    ["Street 1", "Street 7", "Street 8", "", "Mo-Mi", "3x", "1.5", "0.0001", "10.0004"],
    ["Strëet 2", "", "", "s2", "月 木", "", "20", "0.0009", "10.0001"],
]
FEATURES = {
    "zones": [box(0, 0, 90, 200, days="Mon/Thu"), box(90, 0, 200, 200, days="2x")],
    "points": [point(5, 5, kg=1.5), point(150, 90, kg=20.0)],
    "streets": [
        line((0, 0), (50, 1), (100, 0), street="Mühlweg", oneway="FT", days="Mon"),
        line((70, 1), (70, 90), street="Ash Road", oneway="B", days="Tue"),
    ],
}


def apply(preview):
    preview.summary()
    marks = preview.apply(Marks.blank(len(TOWN)), accept=range(9), skip_bad=True)
    assert ((marks.frequency >= 0) & (marks.frequency <= 6) & (marks.pinned < 64)).all()
    assert not (marks.waste_kg < 0).any()


def read(kind, path):
    if kind == "streets":
        assert (read_centrelines(path).network.length_m > 0).all()
    else:
        apply(
            read_points(path, TOWN) if kind == "points" else read_schedule(path, TOWN, Calendar())
        )


def write_sample(kind, path):
    if path.suffix == ".csv":
        path.write_text("\n".join(map(",".join, TABLE)), encoding="utf-8")
    elif path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in TABLE:
            book.active.append(row)
        book.save(path)
    elif path.suffix == ".geojson":
        write_geojson(path, *FEATURES[kind])
    else:
        options = {"driver": "KML"} if path.suffix == ".kml" else {"crs": 32632}
        write_with_gdal(path, *FEATURES[kind], **options)


@pytest.mark.parametrize(
    ("kind", "suffix"),
    [
        *((kind, suffix) for kind in ("schedule", "points") for suffix in ("csv", "xlsx")),
        *((kind, suffix) for kind in ("zones", "streets") for suffix in ("gpkg", "zip", "kml")),
        *((kind, "geojson") for kind in FEATURES),
    ],
)
def test_mutated_files(tmp_path, kind, suffix):
    path = tmp_path / f"sample.{suffix}"
    write_sample(kind, path)
    read(kind, path)
    whole = path.read_bytes()
    members = read_zip(path) if suffix in ("xlsx", "zip") else {}

    @given(st.data())
    def check(data):
        if member := data.draw(st.sampled_from([None, *members])):
            write_zip(path, members | {member: data.draw(mutated(members[member]))})
        else:
            path.write_bytes(data.draw(mutated(whole)))
        with suppress(InputError):
            read(kind, path)

    check()

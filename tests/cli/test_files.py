"""An option for a planner's file works on the file that it is given with, or is refused."""

import openpyxl
import pytest

from tests.layers import line, write_geojson


@pytest.fixture
def files(run, tmp_path):
    (tmp_path / "list.csv").write_text("street,part,days\nAsh Street,N,Mon\nStreet 1,S,Tue\n")
    (tmp_path / "bins.csv").write_text(
        "lat,lon,kind,kg\n0,10.0003,glass,100\n0,10.0004,mixed,900\n"
    )
    write_geojson(
        tmp_path / "lines.geojson",
        line((0, 0), (100, 0), name="Ash Street", owner="town", part="N"),
        line((100, 0), (200, 0), name="Birch Street", owner="private", part="S"),
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--where a=b", "--where is for"),
        ("--label A=Mon", "--label is for --schedule"),
        ("--points bins.csv --no-pin", "--no-pin is for --schedule"),
        ("--schedule list.csv --point-column waste_kg=kg", "--point-column is for --points"),
        ("--tolerance 5", "--tolerance is for a layer"),
        ("--schedule list.csv --crs EPSG:2249", "'list.csv' has none"),
        ("--schedule list.csv --sheet Two", "has no sheet 'Two'"),
        ("--schedule list.csv --label A=Mon", "has no zone 'A'"),
        ("--points bins.csv --where colour=red", "has no column 'colour'"),
        ("--schedule list.csv --where part=N --where part=S", "one column two values"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(run, files, options, words):
    result = run(f"plan town.prpp -o out.csv {options}")
    assert (result.status, words in result.err) == (2, True), result.err


def test_where_goes_to_each_file_that_has_the_column(run, files):
    result = run(
        "plan lines.geojson --schedule list.csv --points bins.csv --where owner=town "
        "--where part=N --where kind=glass --mode postman --iterations 5 -o out.geojson"
    )
    assert "'list.csv': 1 of 1 row matched" in result.out
    assert "'bins.csv': 1 of 1 row matched" in result.out


def test_a_condition_that_a_schedule_meets_takes_no_street_from_the_layer(run, files, tmp_path):
    (tmp_path / "list.csv").write_text("street,part,days\nBirch Street,N,Mon\n")
    command = "plan lines.geojson --schedule list.csv --mode postman --iterations 5 -o out.csv"
    assert run(f"{command} --where part=N").status == 0
    assert "Nothing in 'list.csv' matches" in run(f"{command} --where owner=town").err


def test_the_sheet_is_that_of_the_file_that_has_sheets(run, files, tmp_path):
    book = openpyxl.Workbook()
    for title, rows in (("One", 1), ("Two", 2)):
        sheet = book.create_sheet(title)
        for row in [["lat", "lon"], *[[0, 10.0003]] * rows]:
            sheet.append(row)
    book.save(tmp_path / "bins.xlsx")
    result = run(
        "plan town.prpp --schedule list.csv --points bins.xlsx --sheet Two --mode postman "
        "--iterations 5 -o out.csv"
    )
    assert "'bins.xlsx': 2 of 2 rows matched" in result.out


@pytest.mark.parametrize(
    ("period", "status", "words"),
    [("", 0, "grows to 2 weeks"), ("--days 5", 0, "'week' also holds"), ("--weeks 1", 2, "short")],
)
def test_a_column_of_weeks_lengthens_only_a_period_that_is_not_given(
    run, tmp_path, period, status, words
):
    (tmp_path / "weeks.csv").write_text("street,day,week\nAsh Street,Mon,A\nStreet 1,Tue,B\n")
    result = run(f"plan town.prpp --schedule weeks.csv --mode postman --iterations 5 {period}")
    assert (result.status, words in result.out + result.err) == (status, True), result.err

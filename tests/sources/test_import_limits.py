"""Files past the limits are refused before they can use much memory."""

import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import openpyxl
import pytest

from prpp.model import limits
from prpp.model.errors import InputError
from prpp.sources.streets.centrelines import read_centrelines
from tests.layers import line, read_zip, write_geojson, write_with_gdal, write_zip

OPEN_UNDER_A_CAP = """
import resource, sys
from pathlib import Path
import openpyxl, psutil
from prpp.model.errors import InputError
from prpp.sources.tables.inputs import open_input

cap = psutil.Process().memory_info().vms + 300_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in Path(sys.argv[1]).iterdir():
    try:
        open_input(path)
    except InputError as error:
        print(error)
"""


def declare_size(path, size):
    """Make a zip's last member claim a size, which spares the test from packing that much."""
    data = bytearray(path.read_bytes())
    at = data.rindex(b"PK\x01\x02") + 24
    data[at : at + 4] = size.to_bytes(4, "little")
    path.write_bytes(data)


def workbook(path, rows):
    openpyxl.Workbook().save(path)
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>'
    return write_zip(path, read_zip(path) | {"xl/worksheets/sheet1.xml": sheet})


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_files_past_the_limits_are_refused_under_a_cap_on_memory(tmp_path):
    for name, size in (("huge.gpkg", limits.MAX_FILE_BYTES), ("huge.csv", limits.MAX_TEXT_BYTES)):
        with (tmp_path / name).open("wb") as file:
            file.truncate(size + 1)
    declare_size(write_zip(tmp_path / "bomb.zip", {"a.shp": "0"}), limits.MAX_UNPACKED_BYTES + 1)
    declare_size(workbook(tmp_path / "bomb.xlsx", ""), limits.MAX_TEXT_BYTES + 1)
    write_zip(tmp_path / "many.zip", {f"{n}.shp": "" for n in range(limits.MAX_ZIP_MEMBERS + 1)})
    workbook(tmp_path / "far.xlsx", '<row r="999999999999"><c><v>1</v></c></row>')
    workbook(tmp_path / "wide.xlsx", '<row><c r="ZZZ1"><v>1</v></c></row>' * 2000)
    (tmp_path / "long.csv").write_text("a,b\n" + "1,2\n" * 3 * limits.MAX_ROWS)
    (tmp_path / "wide.csv").write_text("a," * 10_000 + "b\n" + "1,2\n" * 10_000)
    (tmp_path / "deep.geojson").write_text('{"a":' * 100_000)
    (tmp_path / "deep.kml").write_text("<kml>" * 100_000)
    (tmp_path / "lists.geojson").write_text('{"a":[' + "[]," * 2 * limits.MAX_POINTS)
    (tmp_path / "tags.kml").write_text("<kml>" + "<a/>" * limits.MAX_CELLS)
    repeating = write_with_gdal(tmp_path / "repeating.gpkg", *[line((0, 0), (9, 9))] * 1000)
    with closing(sqlite3.connect(repeating)) as database, database:
        database.execute(f"ALTER TABLE repeating ADD COLUMN a TEXT DEFAULT '{'a' * 900_000}'")

    command = [sys.executable, "-c", OPEN_UNDER_A_CAP, tmp_path]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.stderr == ""
    refused = {line.split("'")[1] for line in result.stdout.splitlines() if "limit" in line}
    assert refused == {path.name for path in tmp_path.iterdir()}


def test_a_zip_that_understates_its_size_or_hides_it(tmp_path):
    declare_size(write_zip(tmp_path / "a.zip", {"a.geojson": " " * 1_000_000}), 10)
    with pytest.raises(InputError, match="damaged"):
        read_centrelines(tmp_path / "a.zip")
    write_zip(tmp_path / "a.zip", {"a.geojson": " "}, zipfile.ZIP_BZIP2)
    with pytest.raises(InputError, match="compression"):
        read_centrelines(tmp_path / "a.zip")


def test_too_many_streets(tmp_path, monkeypatch):
    monkeypatch.setattr("prpp.sources.streets.builder.MAX_STREETS", 2)
    lines = [line((0, n), (99, n)) for n in (0, 50, 100)]
    with pytest.raises(InputError, match="more than 2 streets"):
        read_centrelines(write_geojson(tmp_path / "a.geojson", *lines))

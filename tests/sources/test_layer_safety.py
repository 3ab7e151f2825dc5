"""An uploaded layer reads nothing but itself, and writes nothing."""

import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from prpp.model.errors import InputError
from prpp.sources.tables.inputs import open_input
from tests.layers import line, read_zip, write_geojson, write_with_gdal, write_zip

STREET = line((0, 0), (100, 0), street="Ash Road")


@pytest.fixture
def address():
    """The address of a server that the test must leave alone."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/other"
        server.shutdown()
    assert asked == []


@pytest.fixture
def other(tmp_path):
    """A layer that is none of the upload's business."""
    return write_geojson(tmp_path / "other.geojson", line((0, 0), (9, 9), street="Private Road"))


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.kml", "a.shp", "a.csv", "a.zip"])
def test_other_formats_in_disguise_are_refused(tmp_path, name, address, other):
    layer = "<OGRVRTLayer name='other'><SrcDataSource>{}</SrcDataSource></OGRVRTLayer>"
    disguises = [
        *(f"<OGRVRTDataSource>{layer.format(s)}</OGRVRTDataSource>" for s in (other, address)),
        f"<OGRWFSDataSource><URL>{address}</URL></OGRWFSDataSource>",
        f'{{"type": "gdal_streamed_alg", "command_line": "gdal vector pipeline ! read {address}"}}',
    ]
    for disguise in disguises:
        for content in (disguise, f"\0\0'\n{disguise}", f"SQLite format 3\0{disguise}"):
            (tmp_path / name).write_bytes(content.encode())
            if name == "a.zip":
                write_zip(tmp_path / name, dict.fromkeys(["a.shp", "a.shx", "a.dbf"], content))
            with pytest.raises(InputError):
                open_input(tmp_path / name)


def test_a_coordinate_system_cannot_point_elsewhere(tmp_path, address, other):
    for properties in (
        {"href": address, "type": "proj4"},
        {"name": address},
        {"name": str(other)},
        {"name": f"+proj=longlat +ellps=GRS80 +nadgrids={address}"},
    ):
        crs = {"type": "link" if "href" in properties else "name", "properties": properties}
        with pytest.raises(InputError, match="refers to other files"):
            open_input(write_geojson(tmp_path / "a.geojson", STREET, crs=crs))

    path = write_with_gdal(tmp_path / "a.zip", STREET)
    members = read_zip(path)
    grid = f',EXTENSION["PROJ4_GRIDS","{address}"]],PRIMEM'.encode()
    members["export/layer.prj"] = members["export/layer.prj"].replace(b"],PRIMEM", grid)
    with pytest.raises(InputError, match="refers to other files"):
        open_input(write_zip(path, members))


def test_kml_links_are_not_followed(tmp_path, address, other):
    links = "".join(
        f"<NetworkLink><Link><href>{s}</href></Link></NetworkLink>" for s in (address, other)
    )
    (tmp_path / "a.kml").write_text(f"<kml><Document>{links}</Document></kml>")
    with pytest.raises(InputError, match="which are not opened"):
        open_input(tmp_path / "a.kml")


def test_xml_entities_are_refused(tmp_path, address, other):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["street", "days"])
    book.active.append(["Ash Road", "Mon"])
    book.save(tmp_path / "a.xlsx")
    members = read_zip(tmp_path / "a.xlsx")
    sheet = members["xl/worksheets/sheet1.xml"].decode()
    for entity in (f'SYSTEM "{address}"', f'SYSTEM "{other.as_uri()}"', '"lol"'):
        doctype = f"<!DOCTYPE x [<!ENTITY e {entity}>]>"
        (tmp_path / "a.kml").write_text(f"{doctype}<kml><name>&e;</name></kml>")
        with pytest.raises(InputError, match="DOCTYPE"):
            open_input(tmp_path / "a.kml")
        write_zip(tmp_path / "a.xlsx", members | {"xl/worksheets/sheet1.xml": doctype + sheet})
        with pytest.raises(InputError, match="damaged"):
            open_input(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("kind", "definition"),
    [
        ("table", "CREATE VIRTUAL TABLE a USING VirtualOGR('{other}')"),
        ("table", "CREATE/**/VIRTUAL TABLE a USING VirtualOGR('{address}')"),
        (
            "view",
            "CREATE VIEW a AS WITH r(n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT * FROM r",
        ),
    ],
)
def test_a_geopackages_virtual_tables_and_views_are_not_run(
    tmp_path, address, other, kind, definition
):
    path = write_with_gdal(tmp_path / "a.gpkg", STREET, SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DROP TABLE a")
        database.execute("PRAGMA writable_schema = ON")
        sql = definition.format(other=other, address=address)
        database.execute("INSERT INTO sqlite_master VALUES (?, 'a', 'a', 0, ?)", (kind, sql))
    before = path.read_bytes()
    with pytest.raises(InputError, match="virtual tables are not opened"):
        open_input(path)
    assert path.read_bytes() == before


def test_a_geopackages_computed_columns_are_not_run(tmp_path):
    path = write_with_gdal(tmp_path / "a.gpkg", STREET, SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("ALTER TABLE a ADD COLUMN computed TEXT AS (hex(street))")
    with pytest.raises(InputError, match="computed on reading"):
        open_input(path)


def test_a_zip_writes_nothing_outside_its_folder(tmp_path, monkeypatch):
    members = read_zip(write_with_gdal(tmp_path / "a.zip", STREET))
    temporary = tmp_path / "deep" / "temporary"
    temporary.mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    before = set(tmp_path.rglob("*"))
    for stem in ("../../out", "..\\..\\out", str(tmp_path / "out")):
        write_zip(tmp_path / "a.zip", {stem + name[-4:]: data for name, data in members.items()})
        assert open_input(tmp_path / "a.zip").cells("street") == ["Ash Road"]
    assert set(tmp_path.rglob("*")) == before

from collections import Counter
from dataclasses import replace

import pytest

from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.service.parts import Service, Stream
from prpp.model.service.rule import Rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, RIGHT, Marks
from prpp.sources.points.containers import read_containers
from prpp.sources.streets.builder import Way, build
from tests.towns import grid

TOWN = Project(grid(2, 2), Marks.blank(4), Settings())  # south, north, west, east
NORTH_KERB, SOUTH_KERB = "0.00005,10.0004", "-0.00005,10.0004"


@pytest.fixture
def read(tmp_path):
    def read(headings, *rows, project=TOWN):
        (tmp_path / "bins.csv").write_text("\n".join([f"lat,lon,{headings}", *rows]), "utf-8")
        return read_containers(tmp_path / "bins.csv", project)

    return read


def test_a_row_becomes_containers_on_their_own_kerb(read):
    preview = read(
        "site,fraction,size,count,days,seconds",
        f"{NORTH_KERB},Market,Glass,1.1 m3,2,Mon+Thu,90",
        f"{SOUTH_KERB},School,Refuse,240,,,",
    )
    market, school = preview.apply(TOWN.marks).containers
    assert (market.name, market.street, market.side, market.at) == (
        "Market",
        0,
        LEFT,
        (5e-5, 10.0004),
    )
    assert (market.stream, market.litres, market.count, market.seconds) == ("Glass", 1100, 2, 90)
    assert market.rule == Rule(2, day_sets=((0, 3),))
    assert (school.side, school.litres, school.count, school.rule) == (RIGHT, 240, 1, None)
    assert preview.streams == ("Refuse", "Glass")


def test_streams_are_matched_by_their_meaning_and_replace_only_their_own(read):
    service = Service(streams=(Stream("refuse"), Stream("paper")))
    project = replace(TOWN, settings=Settings(service=service))
    marks = read("stream", f"{NORTH_KERB},Restmüll", f"{NORTH_KERB},Altpapier", project=project)
    again = read("stream", f"{SOUTH_KERB},PAPER", project=project).apply(marks.apply(TOWN.marks))
    assert [(c.stream, c.side) for c in again.containers] == [("refuse", LEFT), ("paper", RIGHT)]


def test_marked_streets_do_not_become_the_files_stream(read):
    marked = replace(TOWN, marks=TOWN.marks.edit([0], frequency=1))
    assert read("stream", f"{NORTH_KERB},glass", project=marked).streams == ("waste", "glass")


def test_a_bare_number_follows_its_heading(read):
    assert read("visits per week", f"{NORTH_KERB},2").containers[0].rule == Rule(2)
    assert read("interval in weeks", f"{NORTH_KERB},2").weeks_needed == 2
    with pytest.raises(InputError, match="may mean every 2 weeks or twice a week"):
        read("Turnus", f"{NORTH_KERB},2")


def test_rows_that_give_no_container_are_listed(read):
    good = f"{NORTH_KERB},240,1"
    preview = read("litres,count", good, good, f"{NORTH_KERB},big,1", f"{good}.5", "0.005,10,240,1")
    assert [row.number for row in (*preview.bad, *preview.unmatched)] == [4, 5, 6]
    with pytest.raises(InputError, match="no volume"):
        preview.apply(TOWN.marks)


def test_lisbon_is_read_whole(real_data):
    # East-west streets 90 m apart stand in for the parish's own.
    points = [(lon, 38.7 + row * 0.0008) for row in range(25) for lon in (-9.16, -9.135)]
    ways = [Way(f"s{row}", [2 * row, 2 * row + 1]) for row in range(25)]
    project = Project(build(ways, points, title="Lisbon").network, Marks.blank(25), Settings())
    preview = read_containers(real_data / "municipal/lisbon-containers.xlsx", project)
    assert Counter(container.stream for container in preview.containers) == {
        "Lixos": 310,
        "Papel e Cartão": 47,
        "Vidro": 29,
        "Embalagens": 21,
        "Organicos": 12,
    }
    assert (preview.containers[1].litres, preview.containers[1].count) == (240, 7)
    assert preview.streams[0] == "Lixos"

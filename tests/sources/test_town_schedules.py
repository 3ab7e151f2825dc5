"""Towns' own schedules. Where their streets are not at hand, a few are made up."""

from collections import Counter

import shapely

from prpp.api import importing
from prpp.model.service.hours import hours_text
from prpp.model.town.network import METRES_PER_DEGREE
from tests.sources.schedules import project_on, rules
from tests.towns import grid, town


def read(path, project, **choices):
    preview = importing.preview_schedule(project, importing.open_input(path), **choices)
    assert not preview.bad
    return preview, importing.apply(project, preview).project


def test_boston_follows_the_month(real_data):
    street = grid(3, 1, names=("Ackley Place", "Washington Street"))
    path = real_data / "municipal" / "boston-street-sweeping.csv"
    preview, _ = read(path, project_on(street, weeks=4), where={"dist_name": "Jamaica Plain"})
    first = preview.rows[0]
    assert (first.number, first.says) == (
        2,
        "even side: 2nd and 4th Monday + 2nd and 4th Saturday 08:00-12:00",
    )


def test_san_diego(real_data):
    names = ("8th Street", "Condesa Drive", "Rue D Antibes", "8th Street")
    junctions = [(0, 0), (100, 0), (0, 90), (100, 90), (200, 0)]
    streets = town(junctions, [(0, 1), (0, 2), (1, 3), (1, 4)], names=names)
    path = real_data / "municipal" / "san-diego-sweeping.csv"
    preview, project = read(path, project_on(streets, weeks=4), where={"council_district": "1"})
    assert preview.rows[1].streets == (0,)
    assert rules(project.marks)[0] == "4th Wednesday in odd months"
    assert project.marks.both_kerbs[0]


def test_jersey_city(real_data):
    path = real_data / "municipal" / "jersey-city-sweeping.tsv"
    line = shapely.get_coordinates(importing.open_input(path).shapes[0])[:2]
    street = town((line - (10, 0)) * METRES_PER_DEGREE, [(0, 1)], names=("Abbett Street",))
    preview, project = read(path, project_on(street), where={"street": "Abbett St"})
    assert not preview.conflicts
    assert hours_text(project.marks.left_hours[0]) == "13:00-15:00"
    # The street is drawn northwards, so its west kerb is on the left.
    assert [rules(project.marks, f"{side}_rule")[0] for side in ("left", "right")] == [
        "Mon+Thu",
        "Tue+Fri",
    ]


def test_giessen_in_one_go(real_data):
    streets = grid(3, 1, names=("Achstattring", "Adalbert-Stifter-Straße"))
    path = real_data / "municipal" / "giessen-streets.xlsx"
    columns = {"stream:refuse": "column 3", "stream:paper": "column 7"}
    preview, project = read(path, project_on(streets, weeks=4), columns=columns)
    assert len(preview.rows) == 777
    assert Counter(len(row.asks) for row in preview.rows) == {2: 777}
    assert rules(project.marks.of_stream("refuse"))[0] == "every 2 weeks on Mon of week 2"
    assert rules(project.marks.of_stream("paper"))[1] == "every 4 weeks on Wed of week 3"

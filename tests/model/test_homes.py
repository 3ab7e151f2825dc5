import pytest

from prpp.model.town.homes import home_count, lived_in
from tests.towns import grid


def test_through_roads_and_unnamed_service_roads_are_not_lived_in():
    network = grid(
        3,
        2,
        highway=("residential", "trunk", "primary_link", "service", "service", "primary", "road"),
        names=("", "A", "B", "", "Mews", "High Street", "C"),
        inside=[1, 1, 1, 1, 1, 1, 0],
    )
    assert lived_in(network).tolist() == [True, False, False, False, True, True, False]


@pytest.mark.parametrize(
    ("households", "verdict", "words"),
    [
        ([3, 4, 5, 6], "good", "Homes on the map: 18."),
        ([3, 4, 0, 0], "patchy", "0.2 km have none"),
        ([3, 0, 0, 0], "poor", "25% have some"),
        ([0, 0, 0, 0], "none", "no homes"),
    ],
)
def test_the_count_is_judged_by_the_residential_streets(households, verdict, words):
    count = home_count(grid(2, 2, households=households))
    assert count.verdict == verdict
    assert words in str(count)

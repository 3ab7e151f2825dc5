import numpy as np
import pytest

from prpp.model.service.calendar import Calendar
from prpp.web import leaflet, palette

# Viénot, Brettel and Mollon's projections, on linear RGB.
VISION = {
    "usual": np.eye(3),
    "no red": np.array([[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]]),
    "no green": np.array([[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]]),
}


def seen(colour, vision):
    linear = (np.array(list(bytes.fromhex(colour[1:]))) / 255) ** 2.2
    return 255 * np.clip(VISION[vision] @ linear, 0, 1) ** (1 / 2.2)


@pytest.mark.parametrize("dark", [False, True])
@pytest.mark.parametrize("vision", VISION)
def test_frequencies_and_days_stay_apart_for_colour_blind_readers(vision, dark):
    frequencies = [palette.frequency_colour(n, 6, dark) for n in (0, 1, 2, 3, 6)]
    days = [palette.day_colour(day, dark) for day in range(1, 7)]
    for colours in (frequencies, days):
        points = np.array([seen(c, vision) for c in [*colours, palette.theme(dark).ground]])
        gaps = np.linalg.norm(points[:, None] - points, axis=2)
        assert gaps[np.triu_indices(len(points), 1)].min() > 35


def test_width_grows_with_frequency():
    assert (np.diff([palette.frequency_width(n, 14) for n in range(15)]) > 0).all()


def test_each_set_of_days_in_a_six_day_week_has_its_own_colour():
    masks = [mask for n in (6, 3, 2, 1) for mask in Calendar(6).patterns(n)]
    colours = palette.day_set_colours([0, *masks], 6)
    assert len(set(colours.values())) == len(masks) == 12
    assert list(colours)[:7] == [1, 2, 4, 8, 16, 32, 9]


def test_the_tile_setting(monkeypatch):
    monkeypatch.delenv("PRPP_TILE_URL", raising=False)
    monkeypatch.delenv("PRPP_TILE_CREDIT", raising=False)
    assert "OpenStreetMap" in leaflet.tiles().credit
    monkeypatch.setenv("PRPP_TILE_URL", "None")
    assert leaflet.tiles() is None
    monkeypatch.setenv("PRPP_TILE_URL", "http://127.0.0.1:1/{z}/{x}/{y}.png")
    monkeypatch.setenv("PRPP_TILE_CREDIT", "Town hall")
    assert leaflet.tiles() == ("http://127.0.0.1:1/{z}/{x}/{y}.png", "Town hall")


def test_28_days_and_40_trucks_have_colours_of_their_own():
    calendar = Calendar(28, weekdays=tuple(range(7)))
    colours = palette.calendar_colours([1 << day for day in range(28)], calendar)
    assert len(set(colours.values())) == 28
    assert len({palette.truck_colour(number) for number in range(1, 41)}) == 40
    every_tuesday = sum(1 << day for day in range(1, 28, 7))
    assert palette.calendar_colours([every_tuesday], calendar) == {every_tuesday: colours[0b10]}

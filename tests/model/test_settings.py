import pytest

from prpp.model.errors import InputError
from prpp.model.service.settings import PRESETS, Settings


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"days": 15}, "from 1 to 14"),
        ({"days": 2.5}, "whole number"),
        ({"shift_hours": float("nan")}, "Shift"),
        ({"mode": "bike"}, "truck or postman"),
        ({"method": "paper"}, "postman mode only"),
        ({"depot": (151.2, -33.9)}, "try -33.9,151.2"),
        ({"tips": [(1,)]}, "latitude, longitude"),
    ],
)
def test_impossible_values_are_named(values, message):
    with pytest.raises(InputError, match=message):
        Settings(**values)


def test_all_problems_come_at_once():
    with pytest.raises(InputError, match=r"(?s)Trucks.*Payload"):
        Settings(trucks=0, payload_kg=-1)


def test_presets_are_distinct_settings():
    assert len({Settings(**values) for values in PRESETS.values()}) == 3

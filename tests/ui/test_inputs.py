import pytest

from prpp.model.errors import InputError
from prpp.ui.forms.coordinates import coordinates
from prpp.ui.imports.uploads import Upload


@pytest.mark.parametrize(
    "text", ["-29.9, -71.3", "-29.9,-71.3", "(−29.9 −71.3)", "-29,9; -71,3", "-29,9, -71,3"]
)
def test_coordinates_as_people_paste_them(text):
    assert coordinates(text, ("latitude", "longitude")) == [-29.9, -71.3]


@pytest.mark.parametrize(
    "text",
    [
        "29.9 S, 71.3 W",
        "29.9°S 71.3°W",
        "S29.9 W71.3",
        "71,3 w; 29,9 s",
        "29°54′S 71°18′W",
        "29°54'00.0\"S 71°18'00.0\"W",
        "S 29 54.0, W 71 18.0",
        "-29° 54' -71° 18'",
    ],
)
def test_coordinates_with_letters_and_minutes(text):
    assert coordinates(text, ("latitude", "longitude")) == pytest.approx([-29.9, -71.3])


@pytest.mark.parametrize(
    "text", ["1 N, 2 N", "1°61'N 2°E", "-1 S, 2 E", "48.5", "nan, 3", "1, 2, 3", "north"]
)
def test_other_text_is_no_coordinates(text):
    with pytest.raises(InputError, match="latitude, longitude"):
        coordinates(text, ("latitude", "longitude"))


@pytest.mark.parametrize(
    ("name", "stored"),
    [("Straßen.csv", "Straßen.csv"), ("../up.csv", "up.csv"), ("..", "_"), ("nul.csv", "_nul.csv")],
)
def test_an_upload_stays_in_its_folder_which_goes_with_it(name, stored):
    upload = Upload(name, b"content")
    path = upload.path
    assert (path.name, path.read_bytes()) == (stored, b"content")
    del upload
    assert not path.parent.exists()

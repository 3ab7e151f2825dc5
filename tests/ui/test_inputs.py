import pytest

from prpp.model.errors import InputError
from prpp.ui.forms.fields import coordinates
from prpp.ui.imports.uploads import Upload


@pytest.mark.parametrize(
    "text", ["-29.9, -71.3", "-29.9,-71.3", "(−29.9 −71.3)", "-29,9; -71,3", "-29,9, -71,3"]
)
def test_coordinates_as_people_paste_them(text):
    assert coordinates(text, ("latitude", "longitude")) == [-29.9, -71.3]


@pytest.mark.parametrize("text", ["48.5", "nan, 3", "1, 2, 3", "north"])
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

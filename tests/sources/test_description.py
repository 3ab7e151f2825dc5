import pytest

from prpp.sources.layers import read_layer
from prpp.sources.layers.description import described


@pytest.mark.parametrize(
    "text",
    [
        '<h4>A</h4><ul><li><b><span class="n">Street</span>:</b> <span>Ash &amp; Elm</span></li>'
        "\n<li><span>Day</span>:\n<span>Mon 7:30</span></li></ul>",
        "<table><tr><td>A</td></tr><tr><td><table><tr><td>Street</td>\n<td>Ash &amp; Elm</td></tr>"
        "<tr><th><p>Day:</p></th><td><b>Mon</b> 7:30</td></tr></table></td></tr></table>",
        "<table><tr><th>Id</th><th>Street</th><th>Day</th></tr>"
        "<tr><td>1</td><td>Ash &amp; Elm</td><td>Mon 7:30</td></tr></table>",
        "<dl><dt>Street</dt><dd>Ash &amp; Elm</dd><dt>Day</dt><dd>Mon 7:30</dd></dl>",
        "<b>Street</b> = Ash &amp; Elm<br/><b>Day</b> = Mon 7:30",
        "Street: Ash & Elm\nDay: Mon 7:30",
        "Street: Ash & Elm; Day: Mon 7:30",
    ],
)
def test_columns_are_found_however_they_are_set_out(text):
    record = described(text)
    assert (record["Street"], record["Day"]) == ("Ash & Elm", "Mon 7:30")


@pytest.mark.parametrize("text", ["Mon, Thu from 7:30", "See https://example.org"])
def test_plain_words_stay_a_description(text):
    assert described(text) == {"description": text}


def test_unescaped_markup_and_a_latitude_that_comes_first(tmp_path):
    (tmp_path / "a.kml").write_text(
        "<kml><Placemark><description><b>Day</b>: Monday<br/></description>"
        "<Point><coordinates>45.5,-122.6</coordinates></Point></Placemark></kml>"
    )
    layer = read_layer(tmp_path / "a.kml")
    assert (layer.cells("Day"), layer.shapes[0].bounds[:2]) == (["Monday"], (-122.6, 45.5))
    assert "swapped" in layer.notes[0]

import json

import pytest

from prpp.storage import plan_features
from prpp.storage.plan_features import read_features

STEPS = [
    {
        "properties": {"seq": n, "name": "Rua São João, ]}"},
        "geometry": {"coordinates": [[n % 2, 3]]},
    }
    for n in range(40)
]
AS_WRITTEN = '{"prpp":{"format":1},"features":[\n' + ",\n".join(map(json.dumps, STEPS)) + "\n]}\n"


@pytest.fixture(autouse=True, params=[1, 300, 2**20])
def batches(request, monkeypatch):
    monkeypatch.setattr(plan_features, "_BATCH_BYTES", request.param)


@pytest.mark.parametrize(
    "content",
    [
        AS_WRITTEN.encode(),
        AS_WRITTEN.replace("\n", "\r\n").encode("utf-8-sig"),
        AS_WRITTEN.encode("utf-16"),
        AS_WRITTEN.replace(', "geometry"', ',\n"geometry"').encode(),
        json.dumps(json.loads(AS_WRITTEN), indent=2).encode(),
    ],
    ids=["as written", "from Notepad", "UTF-16", "broken lines", "indented"],
)
def test_every_layout_gives_the_same_features(tmp_path, content):
    (path := tmp_path / "week.geojson").write_bytes(content)
    document = read_features(path)
    assert document["prpp"] == {"format": 1}
    assert [
        {"properties": properties, "geometry": {"coordinates": points.tolist()}}
        for properties, points in document["features"]
    ] == STEPS
    assert document["features"][0].points is document["features"][2].points


@pytest.mark.parametrize("lost", [3, 4, 50])
def test_a_file_that_is_cut_off_is_refused(tmp_path, lost):
    (path := tmp_path / "week.geojson").write_text(AS_WRITTEN[:-lost])
    with pytest.raises(json.JSONDecodeError):
        read_features(path)

"""The features of a plan's GeoJSON, read with little memory: a city has over half a million."""

import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.record import Record
from prpp.storage.documents import expect, parse_json

_OPENING, _CLOSING = b'"features":[', b"]}"
_BATCH_BYTES = 2**20


class Feature(NamedTuple):
    """One step. Equal lines share one array of points, so it must not be written to."""

    properties: Record
    points: Floats


def read_features(path: Path) -> Record:
    """A feature collection whose member `features` holds `Feature`s."""
    try:
        return _in_batches(path)
    except ValueError:  # Another program has laid the file out anew, or it is damaged.
        document: Record = parse_json(path.read_bytes(), path.name)
    return document | {"features": list(map(_Sharing().feature, document["features"]))}


def _in_batches(path: Path) -> Record:
    """Read a file as prpp writes it, with the head and then each feature on a line of its own."""
    sharing, features = _Sharing(), list[Feature]()
    with path.open("rb") as file:
        head = file.readline().rstrip()
        expect(head.endswith(_OPENING))
        document: Record = parse_json(head + _CLOSING, path.name)
        while (batch := b"".join(file.readlines(_BATCH_BYTES)).rstrip()).endswith(b","):
            features += map(sharing.feature, parse_json(b"[%b]" % batch[:-1], path.name))
        rest = parse_json(b"{%b%b%b" % (_OPENING, batch, file.read()), path.name)
    return document | rest | {"features": [*features, *map(sharing.feature, rest["features"])]}


class _Sharing:
    """Keeps one copy of each text and of each line, however often a street is driven."""

    def __init__(self) -> None:
        self._points = cache(lambda data, shape: np.frombuffer(data).reshape(shape))

    def feature(self, parsed: Record) -> Feature:
        points = np.array(parsed["geometry"]["coordinates"], float)
        properties = parsed["properties"]
        for name, value in properties.items():
            if type(value) is str:
                properties[name] = sys.intern(value)
        return Feature(properties, self._points(points.tobytes(), points.shape))

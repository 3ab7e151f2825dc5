"""The autosave's small file of marks and settings, which every edit writes.

Formats 2 and 3 are gzipped JSON with the same records as a project's file. Format 1 was a NumPy
archive with one array for each kind of mark, and had no version of its own.
"""

import gzip
import io
import json
from typing import NamedTuple

import numpy as np

from prpp.model.project import Project
from prpp.model.record import (
    MARK_KINDS,
    Record,
    marks_record,
    settings_record,
)
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.storage.documents import expect, parse_json, require_known_format
from prpp.storage.migrations import marks_and_settings

FORMAT = 3
_NUMPY_ARCHIVE = b"PK"
_FORMAT_1_MARKS = (
    "frequency",
    "pinned",
    "barred",
    "both_kerbs",
    "access",
    "direction",
    "households",
    "waste_kg",
)


class Edits(NamedTuple):
    """The marks and settings as they were after an edit."""

    marks: Marks
    settings: Settings
    extras: Record  # whatever else the app wants back, such as its units
    unknown: list[str]  # kinds of mark in the file that this release does not have


def edits_bytes(project: Project, extras: Record) -> bytes:
    """The content of the file for a project's present marks and settings."""
    record = {
        "format": FORMAT,
        "title": project.network.title,
        "settings": settings_record(project.settings),
        "marks": marks_record(project.network, project.marks),
        "extras": extras,
    }
    return gzip.compress(json.dumps(record, separators=(",", ":")).encode(), compresslevel=1)


def edits_from(network: Network, content: bytes) -> Edits:
    """The edits in a file of any format so far."""
    if content.startswith(_NUMPY_ARCHIVE):
        record = _migrate_format_1(network, content)
    else:
        record = parse_json(gzip.decompress(content), "The autosave")
        require_known_format(record["format"], FORMAT, "The autosave")
    expect(isinstance(record["extras"], dict))
    known = {name: values for name, values in record["marks"].items() if name in MARK_KINDS}
    return Edits(
        *marks_and_settings(network, record | {"marks": known}),
        extras=record["extras"],
        unknown=sorted(record["marks"].keys() - known.keys()),
    )


def title_in(content: bytes) -> str:
    """The town's name in a file of any format so far."""
    if content.startswith(_NUMPY_ARCHIVE):
        with np.load(io.BytesIO(content)) as archive:
            return str(json.loads(archive["about"].item())["title"])
    return str(json.loads(gzip.decompress(content))["title"])


def _migrate_format_1(network: Network, content: bytes) -> Record:
    with np.load(io.BytesIO(content)) as archive:
        about = json.loads(archive["about"].item())
        columns = {name: archive[name].reshape(len(network)) for name in _FORMAT_1_MARKS}
    marks = Marks.blank(len(network)).edit(np.arange(len(network)), **columns)
    return about | {"marks": marks_record(network, marks)}

"""A plan's files as bytes, for a page that offers them, and the file that a cab hands back."""

from prpp.api.saving import require_valid
from prpp.exports import FORMATS, file_name, offered, render, require_language, street_names
from prpp.exports.crews.done import read_done
from prpp.exports.languages import languages, own_folder

__all__ = [
    "FORMATS",
    "file_name",
    "languages",
    "offered",
    "own_folder",
    "read_done",
    "render",
    "require_language",
    "require_valid",
    "street_names",
]

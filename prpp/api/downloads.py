"""A plan's files as bytes, for a page that offers them."""

from prpp.api.saving import require_valid
from prpp.exports import FORMATS, file_name, offered, render, street_names

__all__ = ["FORMATS", "file_name", "offered", "render", "require_valid", "street_names"]

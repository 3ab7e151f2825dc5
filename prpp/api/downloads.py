"""A plan's files as bytes, for a page that offers them."""

from prpp.exports import FORMATS, file_name, render

__all__ = ["FORMATS", "file_name", "render"]

"""Keeping the app's work: the autosave, and a project's file as a download."""

from prpp.storage import autosave
from prpp.storage.project import open_project, project_bytes

__all__ = ["autosave", "open_project", "project_bytes"]

"""Loading and saving the service file."""

import streamlit as st

from prpp.api.service import read_service, service_toml
from prpp.model.words import count
from prpp.ui.forms import losses
from prpp.ui.imports.uploads import Upload, uploader
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import small


def show(work: Workspace) -> None:
    """Draw the drop zone and the button."""
    small("A service file (.toml) holds the calendar, depots, tips, truck types and streams.")
    uploader(work, "Service file", "service-file", lambda upload: load(work, upload))
    st.download_button(
        "Save service file",
        lambda: service_toml(work.project.settings),
        "service.toml",
        "application/toml",
        icon=":material/download:",
        on_click="ignore",
        width="stretch",
    )


def load(work: Workspace, upload: Upload) -> None:
    """Take the service from a file, as one step of the history."""
    settings = read_service(upload.path, work.project.settings)
    loaded = (
        f"'{upload.path.name}' is loaded: {count(len(settings.streams), 'stream')} and "
        f"{count(len(settings.truck_types), 'truck type')}, over {settings.days} working days."
    )
    losses.take_service(work, "service file", settings, asking="Load the service", then=loaded)

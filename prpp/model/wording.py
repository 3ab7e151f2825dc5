"""A remedy is worded for whoever reads it: controls in the app, and options on the command line."""

import os

# The choice lives in the environment so that the app's worker processes inherit it.
_AUDIENCE = "PRPP_AUDIENCE"


def speak_of_controls() -> None:
    """From now on, messages of this process and its children name the app's controls."""
    os.environ[_AUDIENCE] = "app"


def remedy(*, app: str, command: str) -> str:
    """The one of two wordings that suits the reader."""
    return app if os.environ.get(_AUDIENCE) == "app" else command

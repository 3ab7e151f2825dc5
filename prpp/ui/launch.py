"""Starting the app's server."""

import socket
import threading
import time
import webbrowser
from contextlib import suppress
from pathlib import Path

from prpp.model.errors import InputError, PrppError
from prpp.model.limits import MAX_FILE_BYTES
from prpp.model.wording import speak_of_controls

USUAL_PORT = 8501
LOCAL = "127.0.0.1"
OPTIONS: dict[str, str | int | bool] = {
    "server.address": LOCAL,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": MAX_FILE_BYTES // 1_000_000,
    "browser.gatherUsageStats": False,
    "client.toolbarMode": "viewer",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": "false",
    "global.disableWidgetStateDuplicationWarning": True,
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    "theme.baseFontSize": 15,
    "theme.light.primaryColor": "#0b7261",
    "theme.light.textColor": "#1c2430",
    "theme.dark.primaryColor": "#1d9b85",
    "theme.dark.backgroundColor": "#191e27",
    "theme.dark.secondaryBackgroundColor": "#272e3b",
}


def launch(*, port: int | None = None, browser: bool = True, host: str = LOCAL) -> int:
    """Serve the app until Ctrl-C, and return the exit status."""
    port = choose_port(host, port)
    reachable = LOCAL if host in ("0.0.0.0", "::") else host
    threading.Thread(target=_announce, args=(reachable, port, browser), daemon=True).start()
    options = OPTIONS | {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    if host == LOCAL:  # so that no web page can reach the app under a name of its own
        flags += [f"--server.allowedHosts={name}" for name in (LOCAL, "localhost")]

    _get_ready()

    from streamlit.web import cli

    cli.main(["run", str(Path(__file__).with_name("script.py")), *flags], standalone_mode=False)
    return 0


def choose_port(host: str, wanted: int | None, usual: int = USUAL_PORT) -> int:
    """The port asked for; if none is, the usual one or else any that is free."""
    cause = ""
    for port in (usual, 0) if wanted is None else (wanted,):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            with socket.create_server((host, port), family=family) as probe:
                return int(probe.getsockname()[1])
        except (OSError, OverflowError) as error:
            cause = (getattr(error, "strerror", None) or str(error)).split(" (while")[0]
    raise InputError(
        f"The app cannot listen on {host}, port {wanted or usual} ({cause}). "
        "Leave out --port to take a free one, or close the program that uses it."
    )


def _get_ready() -> None:
    """Let a worker load the solver while the server and the browser start."""
    from prpp.ui.jobs import searches

    speak_of_controls()
    with suppress(PrppError):  # The first search will say why no worker can start.
        searches.get_ready("truck")


def _announce(host: str, port: int, browser: bool) -> None:
    while True:
        with suppress(OSError), socket.create_connection((host, port), timeout=1):
            break
        time.sleep(0.1)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    print(f"prpp is at {url}\nKeep this window open while you work. Ctrl-C ends it.", flush=True)
    if browser:
        webbrowser.open(url)

"""Use an installed prpp from outside the checkout: plan the demo, and open the app."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from streamlit.testing.v1 import AppTest

import prpp

COMMAND = str(Path(sys.executable).with_name("prpp"))
PACKAGE = Path(prpp.__file__).parent


def plan_the_demo() -> None:
    subprocess.run([COMMAND, "plan", "demo", "-o", "week.geojson"], check=True)
    subprocess.run([COMMAND, "check", "demo", "week.geojson"], check=True)
    subprocess.run([COMMAND, "plan", "demo", "--seconds", "1", "-o", "week.zip"], check=True)
    cab = ["--kind", "cab", "--language", "de", "-o", "cab.html"]
    subprocess.run([COMMAND, "plan", "demo", "--seconds", "1", *cab], check=True)


def serve_the_app() -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen([COMMAND, "app", "--no-browser", "--port", str(port)]) as server:
        try:
            for _ in range(60):
                try:
                    direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=5).close()
                    return
                except OSError:
                    time.sleep(1)
            sys.exit("The installed app did not come up.")
        finally:
            server.terminate()


def draw_the_page() -> None:
    page = AppTest.from_file(str(PACKAGE / "ui" / "script.py"), default_timeout=120).run()
    assert not page.exception and not page.error, (page.exception, page.error)
    assert page.button, "the page is empty"


if __name__ == "__main__":
    assert PACKAGE.is_relative_to(sys.prefix), f"{PACKAGE} is not the installed copy"
    os.environ["PRPP_HOME"] = str(Path.cwd() / "home")
    plan_the_demo()
    serve_the_app()
    draw_the_page()
    print("The installed prpp works.")

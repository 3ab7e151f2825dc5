"""The first plan: on the command line with empty caches, and in the app after installing.

In the app, Plan is pressed as soon as a new server's page opens, and the clock runs until a valid
week shows.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from prpp.api.searching import load_solver
from tests.browser import launched, open_page
from tests.osm_server import OsmServer
from tests.ui.driver import App, Server


def cold_seconds(checkout: Path) -> float:
    """How long `prpp plan demo --iterations 100` takes when nothing has been compiled."""
    with tempfile.TemporaryDirectory() as empty:
        places = {"PRPP_HOME": empty, "NUMBA_CACHE_DIR": empty, "PYTHONPATH": str(checkout)}
        command = [sys.executable, "-m", "prpp", "plan", "demo", "--iterations", "100"]
        began = time.monotonic()
        subprocess.run(
            [*command, "-o", "week.geojson"],
            cwd=empty,
            env=os.environ | places,
            capture_output=True,
            check=True,
        )
        return time.monotonic() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--beside", type=Path, help="another checkout to start cold as well")
    options = parser.parse_args()
    for run in range(1, options.runs + 1):
        for checkout in filter(None, [options.beside, Path(__file__).parents[1]]):
            seconds = cold_seconds(checkout.resolve())
            print(f"Cold, {checkout.name}, run {run}: {seconds:.1f} s", flush=True)
    with tempfile.TemporaryDirectory() as home, OsmServer() as osm, launched() as browser:
        os.environ["PRPP_HOME"] = home
        load_solver("truck")
        for run in range(1, options.runs + 1):
            with Server(home, osm) as server:
                page = App(open_page(browser, server.url), server.url).page
                pressed = time.monotonic()
                page.locator(".st-key-plan button").click()
                page.get_by_text("Hours per day and truck").wait_for()
                print(f"App, run {run}: {time.monotonic() - pressed:.1f} s", flush=True)
                page.context.close()


if __name__ == "__main__":
    main()

"""Seconds from pressing Plan, as soon as a new server's page opens, until a valid week shows.

Run it as `python -m benchmarks.first_plan`. The solver is compiled first, as installing does.
"""

import argparse
import os
import tempfile
import time

from prpp.api.searching import load_solver
from tests.browser import launched, open_page
from tests.osm_server import OsmServer
from tests.ui.driver import App, Server


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as home, OsmServer() as osm, launched() as browser:
        os.environ["PRPP_HOME"] = home
        load_solver("truck")
        for run in range(1, runs + 1):
            with Server(home, osm) as server:
                page = App(open_page(browser, server.url), server.url).page
                pressed = time.monotonic()
                page.locator(".st-key-plan button").click()
                page.get_by_text("Hours per day and truck").wait_for()
                print(f"Run {run}: {time.monotonic() - pressed:.1f} s", flush=True)
                page.context.close()


if __name__ == "__main__":
    main()

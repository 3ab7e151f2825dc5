"""The real osmnx, in its own process, against a server on 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from unittest.mock import patch

import osmnx
import psutil
import pytest
from hypothesis import given, reject, settings

from prpp.model.errors import InputError, PrppError, ServiceError
from prpp.model.files import home
from prpp.sources.download import client as download_client
from prpp.sources.download import worker as download_worker
from prpp.sources.download.service import Area, Cancelled, download, find_place
from tests.mutations import mutated
from tests.osm_server import BOX, STREETS_INSIDE, grid_town

pytest_plugins = ["tests.osm_server"]
AREA = Area.of_box(*BOX)


@pytest.fixture(autouse=True)
def server(osm_server):
    before = psutil.Process().children()
    yield osm_server
    assert psutil.Process().children() == before


@pytest.fixture
def in_process(monkeypatch):
    """Run the worker's code here, which saves the seconds that osmnx takes to import."""

    def ask(request, patience):
        order = {**request, "deadline": time.time() + patience.seconds}
        try:
            return download_worker.carry_out(order)
        except download_worker.Failed as failure:
            raise download_client.failure(request, str(failure)) from None

    monkeypatch.setattr(download_client, "_ask_worker", ask)
    monkeypatch.setattr("socket.getaddrinfo", socket.getaddrinfo)  # osmnx patches it
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    for name in osmnx.settings.__annotations__:
        monkeypatch.setattr(osmnx.settings, name, getattr(osmnx.settings, name))


def test_from_a_name_to_streets_and_again_from_the_cache(server):
    with ThreadPoolExecutor() as threads:
        (town,), (dot,) = threads.map(find_place, ["Testville", "Dotville"])
    assert str(town) == "Testville, Testland (town, 0.2 km²)"
    assert (dot.outline, dot.centre) == (None, (50.003, 10.003))
    assert server.asked[1].when - server.asked[0].when >= 1

    server.faults, reports = ["429", None, "504"], []
    network = download(Area.of_place(town), households=True, report=reports.append)
    assert (network.title, len(network), network.inside.sum()) == ("Testville", 84, STREETS_INSIDE)
    assert (len(network.forbidden), network.households.sum()) == (1, 1)
    assert (network.direction.sum(), network.max_size.min()) == (6, 4.5)
    assert sum("busy" in report for report in reports) == 2
    assert all(asked.agent.startswith("prpp") for asked in server.asked)

    server.asked.clear()
    assert download(Area.of_place(find_place("Testville")[0]), households=True).ids == network.ids
    assert not server.asked


def test_a_hang_ends_at_the_deadline(server):
    server.fault = "hang"
    with pytest.raises(ServiceError, match="did not finish"):
        download(AREA, seconds=3)


def test_a_download_can_be_stopped(server):
    server.fault = "hang"
    with pytest.raises(Cancelled):
        download(AREA, stop=lambda: bool(server.asked))


def test_a_killed_worker_is_an_error(server):
    server.fault = "hang"

    def kill(report):
        for child in psutil.Process().children():
            if "prpp.sources.download.worker" in child.cmdline():
                child.kill()

    with pytest.raises(ServiceError, match="ended before"):
        download(AREA, report=kill)


def test_the_worker_ends_when_its_input_closes(server):
    server.fault = "hang"
    url, deadline = os.environ["PRPP_NOMINATIM_URL"], time.time() + 600
    order = json.dumps({"url": url, "name": "Testville", "deadline": deadline})
    command = [sys.executable, "-m", "prpp.sources.download.worker"]
    worker = subprocess.run(command, input=order + "\n", text=True, capture_output=True, timeout=60)
    assert (worker.stdout, worker.stderr) == ("", "")


@pytest.mark.usefixtures("in_process")
class TestReplies:
    @pytest.mark.parametrize(
        ("fault", "message", "tries"),
        [
            ("429", "too many requests", 3),
            ("504", "overloaded", 3),
            ("403", "refused", 1),
            ("html", "web page", 1),
            ("empty", "empty reply", 1),
            ("drop", "dropped", 1),
            ("remark", "Query timed out|not a list", 1),
            ("partial", "incomplete", None),
        ],
    )
    def test_faults_are_errors_and_are_not_cached(self, server, fault, message, tries):
        server.fault = fault
        with pytest.raises(ServiceError, match=f"({message}).*PRPP_OVERPASS_URL"):
            download(AREA)
        with pytest.raises(ServiceError, match=f"({message}).*PRPP_NOMINATIM_URL"):
            find_place("Testville")
        assert tries is None or len(server.asked) == 2 * tries
        server.fault = None
        assert len(download(AREA)) == 84

    def test_streets_without_their_restrictions_are_an_error(self, server):
        server.faults = [None, "remark"]
        with pytest.raises(ServiceError, match="only part"):
            download(AREA)

    def test_a_rate_limit_is_waited_out_if_there_is_time(self, server, monkeypatch):
        waits = []
        monkeypatch.setattr("time.sleep", waits.append)
        server.faults, server.retry_after = ["429", "429"], None
        with pytest.raises(ServiceError, match="too many requests"):
            download(AREA, seconds=20)
        assert len(download(AREA)) == 84
        assert sum(waits) == 30

    def test_no_match_and_no_streets_are_for_the_user_to_correct(self):
        with pytest.raises(InputError, match="No place matches 'Nowhere & \"Co\"'"):
            find_place('Nowhere & "Co"')
        with pytest.raises(InputError, match="name of a town"):
            find_place("  ")
        with pytest.raises(InputError, match="swapped"):
            download(Area.around(10, 50, 500))

    def test_households_are_fetched_only_on_request(self, server):
        assert download(AREA).households.sum() == 0
        assert len(server.asked) == 2

    def test_a_town_on_the_180th_meridian(self, server):
        server.elements = grid_town(179.9975)
        network = download(Area.of_box(179.9983, BOX[1], -179.9973, BOX[3]))
        assert (len(network), network.inside.sum()) == (84, STREETS_INSIDE)

    def test_a_damaged_cache_is_passed_over(self, server):
        download(AREA)
        for path in home("cache").iterdir():
            path.write_bytes(b"rubbish" * 100)
        assert len(download(AREA)) == 84
        assert len(server.asked) == 4

    def test_a_cache_that_cannot_be_written_is_passed_over(self, tmp_path):
        (tmp_path / "home").write_text("a file where the folder should be")
        assert len(download(AREA)) == 84

    def test_an_old_copy_is_renewed_but_stands_in_when_the_server_fails(self, server):
        download(AREA)
        for path in home("cache").iterdir():
            os.utime(path, (1e9, 1e9))
        server.fault = "504"
        assert "as downloaded on 2001" in download(AREA).notes[0]
        with pytest.raises(ServiceError):
            download(AREA, refresh=True)
        server.fault = None
        assert download(AREA).notes == ()


@settings(max_examples=60)
@given(content=mutated(json.dumps(grid_town()).encode()))
def test_mutated_replies_give_streets_or_one_of_our_errors(content):
    try:
        reply = json.loads(content)
    except ValueError:
        reject()  # the worker refuses what is not JSON
    with patch.object(download_client, "_ask_worker", return_value=reply), suppress(PrppError):
        assert download(AREA, refresh=True).inside.any()

"""The real osmnx, in its own process, against a server on 127.0.0.1."""

import json
import os
import socket
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import metadata
from itertools import groupby
from shutil import which
from unittest.mock import patch

import osmnx
import psutil
import pytest
import shapely
from hypothesis import given, reject, settings

from prpp.model.errors import InputError, PrppError, ServiceError
from prpp.model.files import home
from prpp.processes import Line
from prpp.sources.download import client as download_client
from prpp.sources.download.service import Area, Cancelled, download, find_place
from tests.mutations import mutated
from tests.osm_server import BOX, STREETS_INSIDE, OsmServer, grid_town

pytest_plugins = ["tests.osm_server"]
AREA = Area.of_box(*BOX)


def cache_files():
    return list(home("cache").glob("*.json.gz"))


def waits(reports):
    """The seconds from which each countdown among some reports starts."""
    runs = groupby(reports, lambda text: "Trying again" in text)
    return [int(next(texts).split()[-2]) for counting, texts in runs if counting]


@pytest.fixture(autouse=True)
def server(osm_server):
    before = psutil.Process().children()
    yield osm_server
    assert psutil.Process().children() == before


@pytest.fixture
def in_process(monkeypatch):
    """Run the worker's code here, which saves importing osmnx, with a clock that skips waits."""

    def run(task, report, **options):
        return task(Line(lambda: False, report))

    slept, now = [], time.time
    monkeypatch.setattr("prpp.processes.run", run)
    monkeypatch.setattr("truststore.inject_into_ssl", lambda: None)
    monkeypatch.setattr("socket.getaddrinfo", socket.getaddrinfo)  # osmnx patches it
    monkeypatch.setattr("time.sleep", slept.append)
    monkeypatch.setattr("time.time", lambda: now() + sum(slept))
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
    assert waits(reports) == [3, 3]
    assert all(
        asked.agent.startswith(f"prpp/{metadata.version('prpp')} ") for asked in server.asked
    )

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


def test_a_wait_can_be_stopped_and_the_parts_are_kept(server):
    server.faults, reports = [None, "504"], [""]
    with pytest.raises(Cancelled):
        download(AREA, report=reports.append, stop=lambda: "busy" in reports[-1])
    assert len(cache_files()) == 1


@pytest.mark.skipif(sys.platform != "linux" or not which("openssl"), reason="needs OpenSSL's store")
def test_the_systems_certificates_are_trusted_and_no_others(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    secure = OsmServer()
    secure.socket = context.wrap_socket(secure.socket, server_side=True)
    with secure:
        monkeypatch.setenv("PRPP_OVERPASS_URL", f"https://127.0.0.1:{secure.server_port}/api")
        with pytest.raises(ServiceError, match="certificate is not one that this computer trusts"):
            download(AREA)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))  # requests itself ignores this
        assert len(download(AREA)) == 84


@pytest.mark.usefixtures("in_process")
class TestReplies:
    @pytest.mark.parametrize(
        ("fault", "message", "tries"),
        [
            ("429", "too many requests", None),
            ("504", "overloaded", None),
            ("403", "refused", 1),
            ("html", "overloaded", None),
            ("portal", "web page", 3),
            ("empty", "empty reply", 3),
            ("drop", "dropped", 3),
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

    def test_a_rate_limit_is_waited_out_if_there_is_time(self, server):
        server.faults, server.retry_after, reports = ["429", "429"], None, []
        with pytest.raises(ServiceError, match="too many requests"):
            download(AREA, seconds=20)
        assert len(download(AREA, report=reports.append)) == 84
        assert waits(reports) == [30]

    @pytest.mark.parametrize("fault", ["504", "html"])
    def test_a_busy_server_is_asked_with_growing_waits_until_the_deadline(self, server, fault):
        server.fault, reports = fault, []
        with pytest.raises(ServiceError, match="overloaded"):
            download(AREA, report=reports.append)
        assert waits(reports)[:7] == [3, 6, 12, 24, 48, 60, 60]
        assert 240 < sum(waits(reports)) < 300
        assert len({asked.query for asked in server.asked}) == len(server.asked)

    def test_parts_that_arrived_are_not_asked_for_again(self, server):
        server.faults = [None, None, "403"]
        with pytest.raises(ServiceError, match="parts that arrived are kept"):
            download(AREA, households=True)
        assert download(AREA, households=True).households.sum() == 1
        assert (len(server.asked), len(cache_files())) == (4, 1)

    def test_many_islands_cost_few_queries(self, server):
        spots = [(10.05 + 0.03 * x, 50 + 0.03 * y) for x in range(8) for y in range(5)]
        islands = [shapely.Point(spot).buffer(0.002) for spot in [*spots, (11.5, 50)]]
        area = Area("Isles", shapely.union_all([AREA.outline, *islands]))
        assert download(area).inside.sum() == STREETS_INSIDE
        assert len(server.asked) == 4
        assert shapely.union_all(area.pieces(0)).contains(area.outline)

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

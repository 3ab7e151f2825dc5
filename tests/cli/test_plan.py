import json
import os
import signal
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import psutil
import pytest

from prpp.planning.search import warm_up
from prpp.storage.project import open_project
from tests.osm_server import OsmServer


def days_by_street(week):
    days = defaultdict(list)
    for feature in week["features"]:
        if feature["properties"]["action"] == "collect":
            days[feature["properties"]["street"]].append(feature["properties"]["day"])
    return days


def test_the_demo_is_planned_for_trucks_by_default(planned):
    week = planned(source="demo")
    assert week["prpp"]["settings"]["mode"] == "truck"
    assert {len(days) for days in days_by_street(week).values()} == {1, 2, 3, 6}


def test_the_papers_method_implies_postman_mode(planned):
    assert planned("--method paper")["prpp"]["settings"]["mode"] == "postman"


def test_the_last_frequency_wins_and_other_streets_are_driven_only(planned):
    assert len(days_by_street(planned("--frequency primary=2"))) == 3
    days = days_by_street(planned("--frequency primary=6 --frequency all=2 --frequency Primary=3"))
    assert (len(days["s0"]), len(days["s9"])) == (3, 2)


def test_single_streets_are_pinned_barred_closed_and_served_twice(planned):
    week = planned(
        "--bar s2=1,2,3,4,5 --close s5 --both-kerbs s6 --one-way s7=backward",
        "--pin",
        "street 1=Wed",
    )
    days = days_by_street(week)
    assert (days["s1"], days["s2"], len(days["s6"])) == ([3], [6], 2)
    assert [entry["street"] for entry in week["prpp"]["unserved"]] == ["s5"]
    assert week["prpp"]["marks"]["direction"] == {"s7": -1}


def test_a_schedule_replaces_the_marks_unless_they_are_kept(planned):
    Path("days.csv").write_text("street;days\nStreet 3;Di, Fr\n")
    assert days_by_street(planned("--schedule days.csv")) == {"s3": [2, 5]}
    assert len(days_by_street(planned("--schedule days.csv --keep-marks"))) == 24


def test_settings_come_from_the_preset_and_the_options(planned):
    options = "--preset sweeper --payload 900 --set drive_kmh=30 --first-day sun --days 5"
    settings = planned(options)["prpp"]["settings"]
    wanted = {"collect_kmh": 8, "payload_kg": 900, "drive_kmh": 30, "first_weekday": 6, "days": 5}
    assert wanted.items() <= settings.items()


@pytest.mark.parametrize("ending", ["gpkg", "gpx", "csv", "xlsx", "html", "zip"])
def test_the_ending_picks_the_format(run, ending):
    starts = {"gpkg": b"SQLite", "gpx": b"<", "csv": b"\xef\xbb\xbfstreet", "html": b"<"}
    assert run(f"plan town.prpp --iterations 1 -o week.{ending}").status == 0
    assert Path(f"week.{ending}").read_bytes().startswith(starts.get(ending, b"PK"))


def test_scenarios_are_kept_compared_and_exported(run):
    assert run("plan town.prpp --iterations 50 --scenario Today -o town.prpp").status == 0
    result = run("plan town.prpp --iterations 50 --keep-days -o town.prpp")
    assert "Against 'Today' (1 truck), days change on 0 blocks" in result.out
    assert list(open_project("town.prpp").scenarios) == ["Today"]
    assert run("export town.prpp --scenario Today -o today.geojson").status == 0
    assert run("check town.prpp today.geojson").status == 0
    assert "Choose a --scenario: Today" in run("export town.prpp --scenario Then").err


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("", 2, "Name the streets"),
        ("missing.osm", 2, "no file"),
        ("empty.osm", 2, "is empty"),
        ("notes.txt", 2, "not a kind of file"),
        ("cut.prpp", 2, "damaged"),
        ("town.prpp --frequency residental=1", 2, "Did you mean 'residential'"),
        ("town.prpp --frequency all", 2, "CLASS=N"),
        ("town.prpp --frequency all=-1", 2, "whole number"),
        ("town.prpp --frequency all=0", 2, "No street is marked"),
        ("town.prpp --frequency all=4 --mode postman", 2, "1, 2, 3, 6"),
        ("town.prpp --mode truck --method paper", 2, "postman mode only"),
        ("town.prpp --shift -3", 2, "Shift"),
        ("town.prpp --seconds nan", 2, "seconds"),
        ("town.prpp --workers 0", 2, "workers"),
        ("town.prpp --depot 10,0", 2, "swapped"),
        ("town.prpp --depot here", 2, "LAT,LON"),
        ("town.prpp --set shift=3", 2, "shift_hours"),
        ("town.prpp --start-date 9999-12-27", 2, "2999"),
        ("town.prpp --holiday 2027-01-01=skip", 2, "=cancel"),
        ("town.prpp --hours s1=8", 2, "08:00-12:00"),
        ("town.prpp --language tlh", 2, "tlh"),
        ("town.prpp --replace", 2, "--scenario"),
        ("town.prpp --pin s1=Sun", 2, "Saturday"),
        ("town.prpp --close Nowhere", 2, "no street name"),
        ("town.prpp --improve", 2, "no plan to go on from"),
        ("town.prpp --days 1 --shift 0.6 --trucks 1 --iterations 50", 4, "trucks would do"),
        ("town.prpp --payload 1", 4, "None of the marked streets"),
    ],
)
def test_a_failure_is_one_message_and_leaves_the_output(run, options, status, message):
    Path("empty.osm").touch()
    Path("notes.txt").write_text("streets")
    Path("cut.prpp").write_bytes(Path("town.prpp").read_bytes()[:500])
    Path("week.geojson").write_text("earlier")
    result = run(f"plan {options} -o week.geojson")
    assert result.status == status
    assert message in result.err and result.err.count("Error") == 1
    assert Path("week.geojson").read_text() == "earlier"


def test_a_place_is_named_before_its_download_and_a_failed_service_is_status_3(run, monkeypatch):
    with OsmServer() as server:
        for name, value in server.environment.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("PRPP_HOME", "home")
        result = run("plan --place Testville --frequency all=1 --iterations 1 -o week.geojson")
        assert result.status == 0 and result.out.startswith("'Testville' matches Testville")
        assert run("check --place Testville week.geojson").status == 0
        server.fault = "remark"
        assert run("plan --place Dotville --frequency all=1").status == 3


def test_cambridges_centrelines_and_districts_give_a_valid_plan(planned, real_data):
    folder = real_data / "municipal"
    zones = folder / "cambridge-sweeping-districts.geojson"
    week = planned(
        "--label all=1 --schedule", zones, source=folder / "cambridge-centerlines.geojson"
    )
    assert len(days_by_street(week)) > 10 * len(week["prpp"]["unserved"])


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to a single child")
def test_ctrl_c_writes_the_best_plan_so_far(run):
    warm_up("truck")
    command = [
        sys.executable,
        "-m",
        "prpp",
        "plan",
        "demo",
        "--seconds",
        "600",
        "-o",
        "week.geojson",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            next(line for line in process.stdout if "Ctrl-C" in line)
            time.sleep(0.5)
            children = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(signal.SIGINT)
            assert "Stopped early" in process.communicate(timeout=300)[0]
        finally:
            process.kill()
    assert process.returncode == 0 and not any(child.is_running() for child in children)
    assert json.loads(Path("week.geojson").read_bytes())["prpp"]["unserved"] == []
    assert run("check demo week.geojson").status == 0


@pytest.mark.parametrize("error", [KeyboardInterrupt, ImportError])
def test_ctrl_c_while_the_libraries_load_ends_quietly(run, monkeypatch, error):
    def loading(arguments):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise error from None  # A compiled library puts its own error in its place.

    monkeypatch.setattr("prpp.cli._run", loading)
    assert run("plan town.prpp") == (130, "", "")


def test_the_result_comes_first_and_the_tables_wait_for_verbose(run):
    command = "plan town.prpp --iterations 20 --workers 1 --close s5"
    brief, verbose = run(command).out, run(f"{command} --verbose").out
    assert brief.splitlines()[1].startswith("Testville: 23 blocks in 6 days with 1 truck")
    assert "You closed" in brief and "Truck 1, Mon" not in brief and "Truck 1, Mon" in verbose


def test_hours_are_kept_and_priced(run):
    hours = "--hours s0=09:00-10:00 --avoid s9=06:00-09:30 --start 06:00-08:00 --price-hours"
    result = run(f"plan town.prpp --days 1 {hours} --iterations 20 --workers 1 -o week.geojson")
    steps = [
        step["properties"] for step in json.loads(Path("week.geojson").read_bytes())["features"]
    ]
    (posted,) = (s["time"] for s in steps if (s["street"], s["action"]) == ("s0", "collect"))
    assert "09:00" <= posted < "10:00" and "a plan without them" in result.out
    assert min(step["time"] for step in steps if step["street"] == "s9") >= "09:30"

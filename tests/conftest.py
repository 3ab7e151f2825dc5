import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.browser"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real towns, municipal files and instances."""
    folder = os.environ.get("PRPP_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PRPP_TEST_DATA does not name a folder of real data")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """Keep caches and autosaves out of the user's own folders."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRPP_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def command_line_wording(monkeypatch):
    """A test that draws the page must not change the wording of the next test's messages."""
    monkeypatch.setenv("PRPP_AUDIENCE", "command")

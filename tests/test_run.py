"""run.py, with the programs that it starts replaced. `.ci/run` makes a real installation."""

import subprocess
import sys

import pytest

import run

NO_VERSION = "ERROR: No matching distribution found for hatchling\n"
RETRYING = "WARNING: Retrying (Retry(total=0)) after connection broken by "
FAILURES = {
    f"{RETRYING}'NewConnectionError(Name or service not known)'\n{NO_VERSION}": "internet",
    f"{RETRYING}'SSLError([SSL: CERTIFICATE_VERIFY_FAILED])'\n{NO_VERSION}": "root certificate",
    f"{RETRYING}'ProxyError(Tunnel connection failed: 407)'\n{NO_VERSION}": "HTTPS_PROXY",
    NO_VERSION: "server refused",
    "ERROR: No matching distribution found for numba<0.63,>=0.62.1": "not offered for this Python",
    f"{RETRYING}'ReadTimeout'\nOSError: [Errno 28] No space left on device": "disk is full",
    "OSError: [Errno 13] Permission denied: '.venv'": "cannot be written",
    "HINT: this system does not have Windows Long Path support enabled": "too long",
    "The virtual environment was not created because ensurepip is not\navailable": "python3-venv",
    "ImportError: DLL load failed while importing _typeconv": "Visual C++",
    "Something that nobody foresaw": "Something that nobody foresaw",
}


@pytest.mark.parametrize("output", FAILURES)
def test_a_failure_names_its_true_cause(output):
    message = str(run.StepFailed(output))
    assert FAILURES[output] in message
    assert ("internet" in message) == (FAILURES[output] == "internet")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    root = tmp_path / "Müllabfuhr Łódź"
    root.mkdir()
    for name, path in {"ROOT": "", "ENVIRONMENT": ".venv", "SPARE": ".python"}.items():
        monkeypatch.setattr(run, name, root / path)
    return root


def test_a_python_without_wheels_gives_way_to_the_spare_one(folder, monkeypatch):
    commands = []

    def step(*command, **variables):
        commands.append(" ".join(map(str, command)))
        if "--editable" in command and not any("-m uv venv" in done for done in commands):
            raise run.StepFailed("ERROR: No matching distribution found for numba")

    monkeypatch.setattr(run, "step", step)
    run.install_libraries(".")
    installs = [n for n, command in enumerate(commands) if "--editable" in command]
    spare = next(n for n, done in enumerate(commands) if f"--python {run.SPARE_PYTHON}" in done)
    assert installs[0] < spare < installs[1]
    assert all("--only-binary :all:" in commands[n] for n in installs)


def test_the_link_to_the_sources_is_ascii_in_any_folder(folder):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", run.ENVIRONMENT], check=True)
    link = next(run.ENVIRONMENT.rglob("site-packages")) / "_editable_impl_prpp.pth"
    link.write_text(str(folder), encoding="utf-8")
    (folder / "marker.py").touch()
    run.link_sources()
    assert link.read_bytes().isascii()
    subprocess.run([run.python_in(run.ENVIRONMENT), "-I", "-c", "import marker"], check=True)

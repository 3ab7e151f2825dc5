"""Install prpp into a local environment, the first time, and run it.

python run.py              open the app
python run.py test         run the tests
python run.py plan demo    any other prpp command

This file needs only the standard library, and also runs on a Python that is too old for prpp.
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import signal
import ssl
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SPARE = ROOT / ".python"  # holds the spare Python, and the tool that fetches it
OLDEST_PYTHON = (3, 11)
# Every dependency has wheels for this version on every system. `.ci/wheels.py` checks that.
SPARE_PYTHON = "3.12"
COMPILED_LIBRARIES = "highspy, numba, osmium, pandas, pyarrow, pyogrio, pyproj, scipy, shapely"
# The whole suite is shared among the cores. Each worker may run a browser, so they are few.
SHARED_TESTS = ("--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal")

# Each cause of a failure: the words that show it, and what the user is told. The first match holds,
# since a program that cannot connect also says that it found no version.
CAUSES = {
    "disk": (
        r"No space left|not enough space|Disk quota|\[(Errno 28|WinError 112)\]",
        "The disk is full. Free about 2 GB, also in the folder for temporary files.",
    ),
    "long path": (
        r"Long Path|\[WinError 206\]|File name too long",
        "This folder's path is too long. Move it to a short one, such as C:\\prpp.",
    ),
    "in use": (
        r"\[WinError 32\]|used by another process",
        "Another program holds a file of the installation. Close every window that runs prpp.",
    ),
    "permission": (
        r"Permission denied|Access is denied|Read-only file system|\[WinError 5\]",
        "This folder cannot be written. Move it into a folder of your own, such as Documents.",
    ),
    "venv": (
        r"ensurepip is not|No module named '?(venv|ensurepip)",
        "This Python lacks its venv module. On Debian or Ubuntu: sudo apt install python3-venv.",
    ),
    "runtime": (
        r"DLL load failed|Could not find module|\[WinError 126\]",
        "Microsoft's Visual C++ runtime is missing or too old. Install it from "
        "https://aka.ms/vs/17/release/vc_redist.x64.exe.",
    ),
    "certificate": (
        r"CERTIFICATE_VERIFY_FAILED|invalid peer certificate",
        "The server's certificate is not trusted, as happens on networks that inspect traffic. Ask "
        "your IT staff for their root certificate, and name its file in the variables PIP_CERT and "
        "SSL_CERT_FILE.",
    ),
    "proxy": (
        r"ProxyError|Proxy Authentication|Tunnel connection failed",
        "The network's proxy refused the download. Ask your IT staff for the value of the "
        "variable HTTPS_PROXY.",
    ),
    "connection": (
        r"connection broken|ConnectionError|timed out|Name or service not known|getaddrinfo"
        r"|Network is unreachable|dns error|error sending request",
        "The download server cannot be reached. Check the internet connection.",
    ),
    "server": (
        r"HTTP error [45]\d\d|too many [45]\d\d error|status (client|server) error"
        # pip reports a server that refuses everything as if it lacked the first thing asked for.
        r"|No matching distribution found for (hatchling|uv)\b",
        "The download server refused or failed. Wait, or ask your IT staff whether it is blocked.",
    ),
    "wheels": (
        r"No matching distribution|ResolutionImpossible|requires a different Python",
        "A library that prpp needs is not offered for this Python and system. prpp needs a 64-bit "
        f"system; install Python {SPARE_PYTHON} for it from python.org, and use that one.",
    ),
}


class StepFailed(Exception):
    """A step of the installation failed. As text, it gives the cause and the remedy."""

    def __init__(self, output: str) -> None:
        found = (name for name, (words, _) in CAUSES.items() if re.search(words, output, re.I))
        self.cause = next(found, None)
        remedy = CAUSES[self.cause][1] if self.cause else "The lines below say why."
        last_lines = "\n".join(f"  {line}" for line in output.strip().splitlines()[-6:])
        super().__init__(f"The installation failed. {remedy} Then try again.\n{last_lines}")


def python_in(environment: Path) -> Path:
    """The interpreter of a virtual environment."""
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def step(*command: str | Path, **variables: str) -> None:
    """Run a program, showing a dot for each line that it prints."""
    lines = []
    with subprocess.Popen(
        [str(word) for word in command],
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **variables},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as program:
        for line in program.stdout or ():
            lines.append(line.decode(errors="replace"))
            print(".", end="", flush=True)
    if lines:
        print(flush=True)
    if program.returncode:
        raise StepFailed("".join(lines) or f"A program ended with status {program.returncode}.")


def has_pip(environment: Path) -> bool:
    """Whether an environment exists, and can install packages."""
    command = [str(python_in(environment)), "-m", "pip", "--version"]
    exists = python_in(environment).exists()
    return exists and subprocess.run(command, capture_output=True, check=False).returncode == 0


def pip_install(environment: Path, *what: str) -> None:
    """Install ready-made wheels only, so that no compiler is ever needed."""
    options = ("--only-binary", ":all:", "--disable-pip-version-check", "--no-input")
    command = (str(python_in(environment)), "-m", "pip", "install", *options, *what)
    try:
        step(*command)
    except StepFailed as failure:
        # An older pip ignores the system's certificates, among which a council keeps its own.
        trusted = ssl.create_default_context().get_ca_certs(binary_form=True)
        if failure.cause != "certificate" or not trusted:
            raise
        bundle = environment / "system-certificates.pem"
        bundle.write_text("".join(map(ssl.DER_cert_to_PEM_cert, trusted)))
        step(*command, "--cert", bundle)


def use_spare_python() -> None:
    """Make the environment anew from a Python that suits. uv finds one, or downloads it."""
    tools = SPARE / "tools"
    step(sys.executable, "-m", "venv", "--clear", tools)
    pip_install(tools, "uv")
    print(f"This Python cannot run prpp here, so Python {SPARE_PYTHON} is used.", flush=True)
    shutil.rmtree(ENVIRONMENT, ignore_errors=True)
    step(
        *(python_in(tools), "-m", "uv", "venv", "--no-project", "--python", SPARE_PYTHON),
        ENVIRONMENT,
        UV_PYTHON_INSTALL_DIR=str(SPARE / "versions"),
        UV_SYSTEM_CERTS="true",
    )
    step(python_in(ENVIRONMENT), "-m", "ensurepip")


def link_sources() -> None:
    """Point the environment at this folder by a relative path.

    pip writes the full path, which Windows may misread if a folder's name is not ASCII.
    """
    for packages in ("Lib/site-packages", "lib/python*/site-packages"):
        for link in ENVIRONMENT.glob(f"{packages}/*prpp*.pth"):
            link.write_text(os.path.relpath(ROOT, link.parent.resolve()) + "\n", encoding="utf-8")


def install_libraries(target: str) -> None:
    """Install prpp and its libraries with this Python if it suits, and else with the spare one."""
    link_sources()
    if not has_pip(ENVIRONMENT):
        if sys.version_info < OLDEST_PYTHON:
            use_spare_python()
        else:
            # An environment whose Python has been removed cannot be mended.
            anew = [] if python_in(ENVIRONMENT).exists() else ["--clear"]
            step(sys.executable, "-m", "venv", *anew, ENVIRONMENT)
    try:
        pip_install(ENVIRONMENT, "--editable", target)
    except StepFailed as failure:
        if failure.cause != "wheels":
            raise
        use_spare_python()
        pip_install(ENVIRONMENT, "--editable", target)
    link_sources()
    step(python_in(ENVIRONMENT), "-c", f"import prpp, {COMPILED_LIBRARIES}")


def install(extra: str) -> None:
    """Install what pyproject.toml asks for, unless that is done: later starts need no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in {"app", extra or "app"}]
    python = python_in(ENVIRONMENT)
    if python.exists() and all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print("Installing prpp into .venv. This needs the internet and a few minutes.", flush=True)
    try:
        install_libraries(f".[{extra}]" if extra else ".")
        for stamp in stamps:
            stamp.write_text(wanted)
    except OSError as error:
        raise StepFailed(str(error)) from None
    # If this is cut short, the first plan compiles what is missing.
    subprocess.run([str(python), "-m", "prpp", "prepare"], cwd=ROOT, check=False)


def main(arguments: list[str]) -> int:
    """Run the tests or a prpp command, and return its exit status."""
    testing = arguments[:1] == ["test"]
    try:
        install("test" if testing else "")
    except StepFailed as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit("The installation was stopped. Run the command again to go on.")
    module = ["pytest", *(arguments[1:] or SHARED_TESTS)] if testing else ["prpp", *arguments]
    command = [str(python_in(ENVIRONMENT)), "-m", *module]
    with subprocess.Popen(command, cwd=ROOT if testing else None) as child:
        # Ctrl-C reaches the child too, which may still have a plan to write.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Show that every computer can install prpp from wheels, with its own Python or the spare one.

uv resolves for computers that we do not have. The table must be the one in docs/install.md.
"""

import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SPARE_PYTHON = runpy.run_path(str(ROOT / "run.py"))["SPARE_PYTHON"]
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# Each system, with uv's name for it and the version of macOS.
SYSTEMS = {
    "Windows": ("x86_64-pc-windows-msvc", ""),
    "Linux": ("x86_64-unknown-linux-gnu", ""),
    "Apple Mac, macOS 15": ("aarch64-apple-darwin", "15.0"),
    "Apple Mac, macOS 13": ("aarch64-apple-darwin", "13.0"),
    "Intel Mac, macOS 13": ("x86_64-apple-darwin", "13.0"),
}


def resolves(system: str, python: str) -> bool:
    platform, macos = SYSTEMS[system]
    options = ["--python-version", python, "--python-platform", platform, "--only-binary", ":all:"]
    result = subprocess.run(
        [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "pyproject.toml", *options],
        cwd=ROOT,
        env=os.environ | ({"MACOSX_DEPLOYMENT_TARGET": macos} if macos else {}),
        capture_output=True,
        text=True,
    )
    if result.returncode and "No solution found" not in result.stderr:
        sys.exit(result.stderr)
    return result.returncode == 0


def main() -> None:
    documented = (ROOT / "docs" / "install.md").read_text(encoding="utf-8")
    faults = []
    for system in SYSTEMS:
        with ThreadPoolExecutor() as pool:
            works = dict(zip(PYTHONS, pool.map(partial(resolves, system), PYTHONS), strict=True))
        row = f"| {system} | {' | '.join('own' if works[p] else 'spare' for p in PYTHONS)} |"
        print(row)
        if not works[SPARE_PYTHON]:
            faults.append(f"{system} cannot install even with Python {SPARE_PYTHON}.")
        # More wheels may be published at any time. That is no fault, but one fewer is.
        promised = next((line for line in documented.splitlines() if f"| {system} |" in line), "")
        for python, way in zip(PYTHONS, promised.split("|")[2:-1], strict=True):
            if way.strip() == "own" and not works[python]:
                faults.append(
                    f"{system} has no wheels for Python {python}, though the docs say so."
                )
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()

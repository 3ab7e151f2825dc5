"""`prpp prepare`."""

import time

from prpp.cli.terminal import say, working


def prepare() -> None:
    """Compile the solvers now, so that the first plan need not wait. run.py does this itself."""
    from prpp.api.preparing import preparations

    steps = preparations()
    for number, (description, step) in enumerate(steps.items(), start=1):
        begun, label = time.monotonic(), f"{description} ({number} of {len(steps)})"
        with working(label):
            step()
        say(f"{label}: done in {time.monotonic() - begun:.0f} s.")

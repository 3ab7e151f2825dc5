"""Sharing one search's time among several."""

import time
from collections.abc import Sequence
from dataclasses import replace

from prpp.solver.control import Control, Progress


def portion(control: Control, sizes: Sequence[float], position: int) -> Control:
    """The limits of one of several searches that run in turn, beginning now.

    It gets its share of the time that is left, by its size among those still to come. Iterations
    are not shared: each search makes them all. Its progress is reported as part of the whole.
    """
    if len(sizes) == 1:
        return control
    before, own, total = sum(sizes[:position]), sizes[position], sum(sizes)

    def report(progress: Progress) -> None:
        # One search's distance and trucks say nothing about the whole.
        control.report(Progress((before + own * progress.done) / total, None))

    seconds = None if control.seconds is None else control.seconds_left() * own / (total - before)
    return replace(control, seconds=seconds, started=time.monotonic(), report=report)

"""The sample files for the demo town. All that they say is invented."""

from pathlib import Path

from prpp.sources.streets.demo import data_folder

SAMPLES = {
    "sweeping.csv": "Sweeping, with posted hours",
    "schedule.csv": "Streets with their days",
    "streams.csv": "Refuse and paper",
    "zones.geojson": "Zones with their days",
    "containers.csv": "Containers",
}


def sample_path(name: str) -> Path:
    """Where one of the SAMPLES lies."""
    return data_folder() / "samples" / name

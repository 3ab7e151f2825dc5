"""A plan as a GeoPackage with the layers routes, steps and schedule."""

from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
from pyogrio import write_dataframe
from pyogrio.errors import DataLayerError, DataSourceError

from prpp.exports import frames
from prpp.model.plan import Plan
from prpp.model.words import printable

_LAYERS = {"routes": frames.routes, "steps": frames.steps, "schedule": frames.schedule}


def geopackage(plan: Plan, day: int | None = None) -> bytes:
    """The file's content. The credit is each layer's description, where a GIS shows it."""
    try:
        # GDAL can add a second layer only to a real file.
        with TemporaryDirectory(prefix="prpp-", ignore_cleanup_errors=True) as folder:
            path = Path(folder, "plan.gpkg")
            for name, frame in _LAYERS.items():
                _add_layer(path, name, frame(plan, day), printable(plan.network.credit))
            return path.read_bytes()
    except (DataSourceError, DataLayerError) as error:  # how GDAL tells of a full disk
        raise OSError("writing failed") from error


def _add_layer(path: Path, name: str, frame: gpd.GeoDataFrame, credit: str) -> None:
    for column in {"street", "name", "highway", "reason"} & set(frame):
        frame[column] = frame[column].str.replace("\0", printable("\0"))  # GDAL would stop there
    write_dataframe(
        frame,
        path,
        layer=name,
        driver="GPKG",
        dataset_options={"VERSION": "1.3"},  # older programs warn about 1.4
        layer_options={"DESCRIPTION": credit},
    )

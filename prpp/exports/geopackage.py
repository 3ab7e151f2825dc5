"""A plan as a GeoPackage: layers of its routes, steps, schedule, places and containers."""

from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
from pyogrio import write_dataframe
from pyogrio.errors import DataLayerError, DataSourceError

from prpp.exports import frames
from prpp.model.plans.plan import Plan
from prpp.model.words import printable


def geopackage(plan: Plan, *, day: int | None, truck: str | None) -> bytes:
    """The file's content. The credit is each layer's description, where a GIS shows it."""
    part = plan if truck is None else plan.of_truck(truck)
    layers = {
        "routes": frames.routes(part, day),
        "steps": frames.steps(part, day),
        "schedule": frames.schedule(plan, day, truck),
    }
    if plan.settings.service:
        layers["places"] = frames.depots_and_tips(part)
    if plan.marks.containers:
        layers["containers"] = frames.containers(plan, day, truck)
    try:
        # GDAL can add a second layer only to a real file.
        with TemporaryDirectory(prefix="prpp-", ignore_cleanup_errors=True) as folder:
            path = Path(folder, "plan.gpkg")
            for name, frame in layers.items():
                _add_layer(path, name, frame, plan)
            return path.read_bytes()
    except (DataSourceError, DataLayerError) as error:  # how GDAL tells of a full disk
        raise OSError("writing failed") from error


def _add_layer(path: Path, name: str, frame: gpd.GeoDataFrame, plan: Plan) -> None:
    for column in (name for name, kind in frame.dtypes.items() if kind in ("string", "str")):
        frame[column] = frame[column].str.replace("\0", printable("\0"))  # GDAL would stop there
    write_dataframe(
        frame,
        path,
        layer=name,
        driver="GPKG",
        dataset_options={"VERSION": "1.3"},  # older programs warn about 1.4
        layer_options={"DESCRIPTION": printable(plan.network.credit)},
        layer_metadata={"plan": printable(plan.name)},
    )

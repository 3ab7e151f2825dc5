"""Small made-up map layers, drawn in metres on the ground of `tests.towns`."""

import json
import zipfile

import numpy as np
import shapely

from prpp.model.town.network import METRES_PER_DEGREE


def on_earth(shape):
    """A shape in metres east and north as one in longitude and latitude."""
    scale, origin = [METRES_PER_DEGREE, METRES_PER_DEGREE, 1], [10, 0, 0]
    size = 3 if shape.has_z else 2
    return shapely.transform(
        shape, lambda p: p / np.array(scale[:size]) + origin[:size], include_z=shape.has_z
    )


def line(*points, **properties):
    return shapely.LineString(points), properties


def box(west, south, east, north, **properties):
    return shapely.box(west, south, east, north), properties


def point(east, north, **properties):
    return shapely.Point(east, north), properties


def write_geojson(path, *features, **members):
    content = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": shape and on_earth(shape).__geo_interface__,
        }
        for shape, properties in features
    ]
    collection = {"type": "FeatureCollection", **members, "features": content}
    path.write_text(json.dumps(collection, ensure_ascii=False), encoding="utf-8")
    return path


def write_with_gdal(path, *features, crs=4326, **options):
    """A GeoPackage, KML or Shapefile, which is zipped if the name ends in .zip."""
    import geopandas

    shapes = [on_earth(shape) for shape, _ in features]
    frame = geopandas.GeoDataFrame([p for _, p in features], geometry=shapes, crs=4326).to_crs(crs)
    if path.suffix != ".zip":
        frame.to_file(path, **options)
        return path
    folder = path.with_suffix("")
    folder.mkdir(exist_ok=True)
    frame.to_file(folder / f"{options.pop('layer', 'layer')}.shp", **options)
    return write_zip(path, {f"export/{f.name}": f.read_bytes() for f in sorted(folder.iterdir())})


def write_zip(path, members, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def read_zip(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}

"""KML placemarks, as Google's tools and GIS programs write them. Links are never followed."""

import io
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, tostring

import numpy as np
import shapely
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from prpp.model.errors import InputError
from prpp.model.limits import MAX_CELLS, MAX_NESTING, MAX_POINTS
from prpp.sources.layers.description import described
from prpp.sources.layers.features import Features, Request, too_many_points
from prpp.sources.tables.table import choose_parts, too_large
from prpp.sources.tables.text import decode, read_bytes

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)


def read_kml(path: Path, request: Request) -> Features:
    """Read every placemark, with its name, description, folder and data as columns."""
    data = read_bytes(path)
    if data.count(b",") > 2 * MAX_POINTS:
        raise too_many_points(request.name)
    if data.count(b"<") > MAX_CELLS // 2:
        raise too_large(request.name)
    declared = _DECLARED.match(data)
    encoding = request.encoding or (declared[1].decode() if declared else None)
    text, notes = decode(data, request.name, encoding)
    root = _parse(text.lstrip(), request)
    if root.find(".//NetworkLink") is not None:
        notes += (
            f"'{request.name}' links to other files or addresses, which are not opened. Save "
            "what they hold as KML of its own.",
        )
    folders = {p: f.findtext("name") for f in root.iter("Folder") for p in f.findall("Placemark")}
    placemarks = list(root.iter("Placemark"))
    names = list(dict.fromkeys(filter(None, folders.values())))
    if request.part:
        if not names:
            raise InputError(
                f"'{request.name}' has no folders, so '{request.part}' cannot be chosen from it. "
                "Read it whole."
            )
        wanted = choose_parts(names, request.part, request.name)
        placemarks = [placemark for placemark in placemarks if folders.get(placemark) in wanted]
    return Features(
        shapes=[_shape(placemark) for placemark in placemarks],
        records=[_record(placemark, folders.get(placemark)) for placemark in placemarks],
        notes=notes,
    )


def _parse(text: str, request: Request) -> Element:
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
            element.tag = element.tag.rpartition("}")[2]
            if depth == 0 and element.tag not in ("kml", "Document", "Folder"):
                raise InputError(f"'{request.name}' is XML, but not KML. Export the layer as KML.")
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise request.too_deep()
    except DefusedXmlException:
        raise InputError(
            f"'{request.name}' has a DOCTYPE, which can pull in other files and which KML does "
            "not need. Remove it, or export the layer again."
        ) from None
    except (ParseError, ValueError) as error:
        raise request.damaged(str(error)) from None
    return element


def _record(placemark: Element, folder: str | None) -> dict[str, Any]:
    description = placemark.find("description")
    record = described("" if description is None else _markup(description))
    if not record.get("description"):
        record.pop("description", None)
    own = {"name": placemark.findtext("name"), "folder": folder}
    record |= {data.get("name", ""): data.findtext("value", "") for data in placemark.iter("Data")}
    record |= {data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")}
    return {key: value for key, value in own.items() if value} | record


def _markup(element: Element) -> str:
    """An element's content. Some programs write a description's HTML without escaping it."""
    return (element.text or "") + "".join(tostring(child, "unicode") for child in element)


def _shape(placemark: Element) -> Any:
    try:
        parts = [shapely.points(_positions(point)[0]) for point in placemark.iter("Point")]
        parts += [shapely.linestrings(_positions(line)) for line in placemark.iter("LineString")]
        for polygon in placemark.iter("Polygon"):
            outer = polygon.findall("outerBoundaryIs/LinearRing")[0]
            holes = polygon.findall("innerBoundaryIs/LinearRing")
            parts.append(shapely.Polygon(_positions(outer), [_positions(hole) for hole in holes]))
        return shapely.GeometryCollection(parts)
    except (IndexError, ValueError, shapely.errors.ShapelyError):
        return None


def _positions(element: Element) -> Any:
    text = " ".join(element.findtext("coordinates", "").split())
    tuples = text.replace(", ", ",").replace(" ,", ",").split()
    positions = np.array([[*t.rstrip(",").split(","), "0"][:3] for t in tuples], float)
    if positions.shape[1:] != (3,) or not np.isfinite(positions).all():
        raise ValueError("not positions")
    return positions

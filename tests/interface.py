"""The names that outside scripts can rely on, as the prpp that is imported has them.

`python tests/interface.py > tests/formats/interface-N.json` records them for a release.
"""

import csv
import inspect
import io
import json
import tempfile
import xml.etree.ElementTree as ET
import zipfile
from dataclasses import fields
from pathlib import Path

import openpyxl
import pyogrio
import typer

import prpp
from prpp.cli.commands import cli
from prpp.model.service.settings import Settings

SAMPLE = Path(__file__).with_name("formats") / "project-1.prpp"


def commands():
    """For each command, its options and arguments with their kinds and defaults."""
    group = typer.main.get_command(cli)
    return {
        name: {
            flag: [option.multiple, getattr(option, "is_flag", False), repr(option.default)]
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
        for name, command in {"prpp": group, **group.commands}.items()
    }


def library():
    """For each public function, its arguments with their kinds, places and defaults."""
    found = {}
    for name in prpp.__all__:
        item = getattr(prpp, name)
        arguments = inspect.signature(item).parameters.values() if inspect.isfunction(item) else ()
        found[name] = {
            a.name: [a.kind.name, place * (a.kind is a.POSITIONAL_OR_KEYWORD), repr(a.default)]
            for place, a in enumerate(arguments)
        }
    return found


def columns(folder):
    """The columns and keys of each result, in their order."""
    plan = prpp.load(SAMPLE).plan

    def saved(name, kind=None):
        prpp.save(plan, folder / name, kind=kind)
        return folder / name

    steps, routes = (json.loads(saved("a.geojson", k).read_bytes()) for k in (None, "routes"))
    table = saved("a.csv").read_text(encoding="utf-8-sig")
    found = {
        "totals": list(prpp.totals(plan)),
        "geojson": list(steps["features"][0]["properties"]),
        "geojson prpp": list(steps["prpp"]),
        "geojson totals": list(steps["prpp"]["totals"]),
        "geojson settings": list(steps["prpp"]["settings"]),
        "geojson unserved": list(steps["prpp"]["unserved"][0]),
        "geojson routes": list(routes["features"][0]["properties"]),
        "csv": next(csv.reader(io.StringIO(table))),
        "gpx": sorted({element.tag for element in ET.parse(saved("a.gpx")).iter()}),
        "zip": zipfile.ZipFile(saved("a.zip")).namelist(),
    }
    for layer in ("steps", "routes", "schedule", "unserved"):
        found[f"frame {layer}"] = list(prpp.to_frame(plan, layer).columns)
    for sheet in openpyxl.load_workbook(saved("a.xlsx")):
        found[f"xlsx {sheet.title}"] = [cell.value for cell in sheet[1]]
    for layer, _ in pyogrio.list_layers(saved("a.gpkg")):
        found[f"gpkg {layer}"] = list(pyogrio.read_info(folder / "a.gpkg", layer=layer)["fields"])
    return found


def interface():
    """All of the above, and the settings with their defaults."""
    with tempfile.TemporaryDirectory() as folder:
        return {
            "commands": commands(),
            "library": library(),
            "settings": {"all": {f.name: repr(f.default) for f in fields(Settings)}},
            "columns": columns(Path(folder)),
        }


if __name__ == "__main__":
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(names)}" for name, names in items.items())
        + "\n }"
        for part, items in interface().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")

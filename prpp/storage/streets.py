"""The network's record: `streets.json` in a project's file.

Files of every earlier format are read here, so a column that an older file lacks needs a default.
"""

from dataclasses import fields
from typing import Any

import numpy as np

from prpp.model.errors import InputError
from prpp.model.limits import MAX_STREETS
from prpp.model.record import Record
from prpp.model.service.hours import hours_text, parse_hours
from prpp.model.town.addresses import NO_ADDRESSES, Addresses
from prpp.model.town.network import USUAL_JUNCTION, USUAL_STREET, Ferry, Network
from prpp.model.town.signs import MEASURES, Effect, Sign
from prpp.storage.documents import expect, finite_array, texts, within

_STREET_TEXTS = ("ids", "names", "highway", "no_access")
_STREET_ARRAYS = {
    "way_id": np.int64,
    "u": np.int64,
    "v": np.int64,
    "length_m": float,
    "direction": np.int64,
    "inside": bool,
    "households": float,
}
_ADDRESS_ARRAYS = {"number": np.int64, "street": np.int64, "side": np.int64, "along_m": float}


def network_record(network: Network) -> Record:
    """The network as plain data, fit for JSON."""
    record = {field.name: getattr(network, field.name) for field in fields(network)}
    record["max_size"] = np.where(np.isinf(network.max_size), -1, network.max_size).ravel()
    record["points"] = np.rint(network.points * 1e7).astype(np.int64).ravel()
    record["schools"] = np.rint(network.schools * 1e7).astype(np.int64).ravel()
    record["ferries"] = [
        {"name": name, "ends": np.ravel(ends).tolist()} for name, ends in network.ferries
    ]
    record["signs"] = [
        {"street": street, **sign._asdict(), "shut": hours_text(sign.shut)}
        for street, sign in network.signs
    ]
    record["addresses"] = {
        name: getattr(network.addresses, name).tolist() for name in _ADDRESS_ARRAYS
    }
    return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in record.items()}


def network_from(record: Record) -> Network:
    """The network of a record. One that is inconsistent raises an error of `documents.DAMAGE`."""
    streets = len(record["ids"])
    if streets > MAX_STREETS:
        raise InputError(f"The project has over {MAX_STREETS:,} streets. Plan a smaller area.")
    columns: dict[str, Any] = {name: texts(record[name]) for name in _STREET_TEXTS}
    columns |= {name: finite_array(record[name], kind) for name, kind in _STREET_ARRAYS.items()}
    expect(streets > 0 and all(len(column) == streets for column in columns.values()))
    for usual, rows in ((USUAL_STREET, streets), (USUAL_JUNCTION, len(record["node_id"]))):
        for name in usual.keys() & record.keys():
            columns[name] = finite_array(record[name], type(usual[name])).reshape(rows)
    size = finite_array(record["max_size"], float).reshape(streets, 4)
    network = Network(
        title=str(record["title"]),
        credit=str(record["credit"]),
        notes=texts(record["notes"]),
        max_size=np.where(size < 0, np.inf, size),
        first_point=finite_array(record["first_point"], np.int64).reshape(streets + 1),
        points=finite_array(record["points"], np.int64).reshape(-1, 2) / 1e7,
        node_id=finite_array(record["node_id"], np.int64),
        barrier=finite_array(record["barrier"], bool).reshape(len(record["node_id"])),
        forbidden=tuple(tuple(int(arc) for arc in run) for run in record["forbidden"]),
        signs=tuple(_sign_from(sign, streets) for sign in record.get("signs", ())),
        addresses=_addresses_from(record.get("addresses"), streets),
        schools=finite_array(record.get("schools", []), np.int64).reshape(-1, 2) / 1e7,
        ferries=tuple(map(_ferry_from, record.get("ferries", ()))),
        **columns,
    )
    expect(within(network.max_kmh, 0, 1e4) and within(network.fixed_minutes, 0, 1e6))
    expect(len(network.index) == streets and within(network.tail, 0, len(network.node_id)))
    expect(network.first_point[0] == 0 and network.first_point[-1] == len(network.points))
    expect((np.diff(network.first_point) > 1).all() and (np.abs(network.points) <= (180, 90)).all())
    expect(within(network.length_m, 0.05, 1e8) and within(network.households, 0, 1e12))
    expect(within(network.direction, -1, 2))
    expect(
        all(len(run) > 1 and 0 <= min(run) <= max(run) < 2 * streets for run in network.forbidden)
    )
    return network


def _ferry_from(record: Record) -> Ferry:
    ends = finite_array(record["ends"], float).reshape(-1, 2).tolist()
    return Ferry(str(record["name"]), tuple((lon, lat) for lon, lat in ends))


def _sign_from(record: Record, streets: int) -> tuple[int, Sign]:
    street = int(record["street"])
    sign = Sign(
        tag=str(record["tag"]),
        effect=Effect(record["effect"]),
        measure=str(record["measure"]),
        limit=float(record["limit"]),
        direction=int(record["direction"]),
        hours=str(record["hours"]),
        shut=parse_hours(str(record.get("shut", ""))),
    )
    expect(0 <= street < streets and sign.measure in ("", *MEASURES) and abs(sign.direction) <= 1)
    return street, sign


def _addresses_from(record: Record | None, streets: int) -> Addresses:
    if record is None:
        return NO_ADDRESSES
    columns = {name: finite_array(record[name], kind) for name, kind in _ADDRESS_ARRAYS.items()}
    addresses = Addresses(**columns)
    expect(all(len(column) == len(addresses) for column in columns.values()))
    expect(within(addresses.street, 0, streets) and (np.diff(addresses.street) >= 0).all())
    expect(within(addresses.side, -1, 2))
    return addresses

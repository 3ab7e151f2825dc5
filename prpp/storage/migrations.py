"""Bringing the records of earlier releases up to date.

Settings and marks need nothing here: what a record lacks takes the model's default.
"""

from prpp.model.record import Record

# A truck plan of the first release never promised these, so the checker must not ask for them.
_LATER_WISHES = ("fair", "territories", "strays")


def migrated_plan(record: Record) -> Record:
    """A plan's record, from a project or from GeoJSON, as this release would have written it."""
    settings = record["settings"]
    if "fair_minutes" in settings or settings.get("mode") == "postman":
        return record
    return record | {"waived": [*record.get("waived", ()), *_LATER_WISHES]}

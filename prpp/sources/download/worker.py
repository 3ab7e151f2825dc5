"""The task of the process that talks to Nominatim and Overpass.

It is a process of its own because osmnx keeps its settings in globals and patches `socket`, and
because a request that hangs cannot otherwise be ended.
"""

from typing import Any

from prpp.processes import Line
from prpp.sources.download.cache import Request


def carry_out(request: Request, deadline: float, line: Line) -> list[Any]:
    """The places that match a request's `name`, or the OSM elements of its `area`."""
    import truststore

    # A council's own root certificate is in the system's store. This must precede `requests`.
    truststore.inject_into_ssl()
    from prpp.sources.download import queries

    return (queries.search if "name" in request else queries.download)(request, deadline, line)

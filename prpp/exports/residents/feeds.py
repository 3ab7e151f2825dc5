"""Every street's calendar, as a folder that a town can publish and residents can subscribe to."""

import re
import unicodedata
from collections import Counter
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from prpp.exports.pages import page
from prpp.exports.residents.ics import StreetCalendars, calendar_file, text_line
from prpp.exports.residents.stretches import served_names
from prpp.model.errors import InputError
from prpp.model.files import AnyPath, write_atomically
from prpp.model.plans.plan import Plan
from prpp.model.service.dates import Year

_LONGEST_STEM = 60
_DAILY = (b"REFRESH-INTERVAL;VALUE=DURATION:P1D", b"X-PUBLISHED-TTL:P1D")
_INDEX = "index.html"
_OUR_INDEX = b'<meta name="generator" content="prpp">'
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def zip_file(plan: Plan) -> bytes:
    """The folder's files in a zip."""
    file = BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in _files(plan).items():
            archive.writestr(name, content)
    return file.getvalue()


def write_folder(plan: Plan, path: AnyPath) -> None:
    """Write the files into a folder, which may hold those of an earlier plan.

    A street that has lost its collections gets an empty calendar, so that its subscribers lose
    the old dates. Files that prpp did not write for this town stay as they are.
    """
    folder, files = Path(path), _files(plan)
    try:
        folder.mkdir(exist_ok=True)
        if (folder / _INDEX).exists() and _OUR_INDEX not in (folder / _INDEX).read_bytes():
            raise InputError(
                f"'{folder}' has an {_INDEX} of its own, which would be lost. Name a new folder."
            )
        for earlier in folder.glob("*.ics"):
            if earlier.name not in files and _town_line(plan) + b"\r\n" in earlier.read_bytes():
                files[earlier.name] = calendar_file([*_DAILY, _town_line(plan)])
    except OSError as error:
        raise InputError(
            f"'{folder}' cannot be used as a folder ({error.strerror}). Name a folder inside one "
            "that exists, or a file that ends in .zip."
        ) from None
    for name, content in files.items():
        write_atomically(folder / name, content)


def _files(plan: Plan) -> dict[str, bytes]:
    calendars, names = StreetCalendars(plan), _file_names(plan)
    served = {street: names[street] for street in served_names(plan)}
    head = [*_DAILY, _town_line(plan)]
    year = Year.of(plan.settings.calendar)
    files = {name: calendars.file([street], head) for street, name in served.items()}
    return files | {_INDEX: page("feeds.html", plan, False, streets=served, year=year)}


def _town_line(plan: Plan) -> bytes:
    return text_line("X-PRPP-TOWN", plan.network.title)


def _file_names(plan: Plan) -> dict[str, str]:
    """Each street's file, such as 'muhlstrasse.ics'. It is an address, so no plan changes it.

    Names that plain letters cannot tell apart, or cannot spell, end in a code of their own.
    """
    stems = {name: _stem(name) for name in set(plan.network.names) - {""}}
    uses = Counter(stems.values())
    files = {}
    for name, stem in stems.items():
        if not stem or uses[stem] > 1 or _WINDOWS_DEVICE.fullmatch(stem):
            code = sha256(name.encode(errors="replace")).hexdigest()[:8]
            stem = f"{stem or 'street'}-{code}"
        files[name] = f"{stem}.ics"
    return files


def _stem(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters))[:_LONGEST_STEM]

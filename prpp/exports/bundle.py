"""Every format in one zip."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from prpp.exports import FORMATS, file_name, render
from prpp.model.plan import Plan
from prpp.model.words import printable


def bundle(plan: Plan, day: int | None = None, *, miles: bool = False) -> bytes:
    """The files, and a README that says what each is and whose the streets are."""
    file = BytesIO()
    contents = []
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for kind in (kind for kind in FORMATS if kind != "zip"):
            name = file_name(plan, kind, day)
            archive.writestr(name, render(plan, kind, day=day, miles=miles))
            contents.append(f"{name:<26}{FORMATS[kind].label}")
        title, credit = printable(plan.network.title), printable(plan.network.credit)
        lines = [f"Plan for {title}", "", *contents, "", credit, ""]
        archive.writestr("README.txt", "\r\n".join(lines))
    return file.getvalue()

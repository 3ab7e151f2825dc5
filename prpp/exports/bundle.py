"""Every format in one zip."""

from collections.abc import Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from prpp.exports import FORMATS, file_name, offered, render
from prpp.model.plans.plan import Plan
from prpp.model.words import printable


def bundle(
    plan: Plan, *, day: int | None, truck: str | None, miles: bool, case: Mapping[str, Plan] | None
) -> bytes:
    """The files, and a README that says what each is and whose the streets are."""
    file = BytesIO()
    contents = []
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for kind in offered(plan, day=day, truck=truck):
            if FORMATS[kind].in_zip:
                name = file_name(plan, kind, day, stream=plan.only_stream, truck=truck)
                content = render(plan, kind, day=day, truck=truck, miles=miles, case=case)
                archive.writestr(name, content)
                contents.append(f"{name:<25} {FORMATS[kind].label}")
        title, credit = printable(plan.network.title), printable(plan.network.credit)
        lines = [f"{printable(plan.name)}: {title}", "", *contents, "", credit, ""]
        archive.writestr("README.txt", "\r\n".join(lines))
    return file.getvalue()

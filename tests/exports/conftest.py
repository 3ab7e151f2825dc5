import pytest

from prpp.exports import write


@pytest.fixture
def show(page, tmp_path):
    """Open one of a plan's pages in the browser. It may ask for nothing from the network."""

    def show(plan, kind, **options):
        write(plan, tmp_path / "page.html", kind=kind, **options)
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield show
    assert page.refused == []

"""The manual names every option, setting and public function, and its links lead somewhere."""

import re
from dataclasses import fields
from pathlib import Path

import prpp
from prpp.model.service.settings import Settings
from tests.interface import commands

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")}


def test_every_name_is_in_the_manual():
    words = set(re.findall(r"-*\w[\w-]*", " ".join(PAGES.values())))
    flags = {flag for own in commands().values() for flag in own if flag.startswith("--")}
    names = {*flags, *(setting.name for setting in fields(Settings)), *prpp.__all__}
    assert sorted(names - words - {"--browser", "--output", "--version"}) == []


def test_every_linked_file_is_there():
    for path, text in PAGES.items():
        targets = re.findall(r"\]\((?!https?:)([^)#]+)", text)
        assert [target for target in targets if not (path.parent / target).exists()] == [], path

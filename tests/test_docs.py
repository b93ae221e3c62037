"""The docs lead where they say."""

import re

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_has_its_file_and_its_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_in(target), f"{path}#{anchor}"


def test_the_developers_page_names_only_files_that_exist():
    text = (ROOT / "docs/developing.md").read_text("utf-8")
    files = [
        path.as_posix() + "/" * path.is_dir()
        for folder in ("app", "tests", "openapi")
        for path in (ROOT / folder, *(ROOT / folder).rglob("*"))
    ]
    for name in re.findall(r"`([\w/]+(?:/|\.py|\.js))`", text):
        assert any(file.endswith(f"/{name}") for file in files), name

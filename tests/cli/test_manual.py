"""The links between the pages of the manual."""

import re
from pathlib import Path

import pytest

from harness.programs import ROOT

PAGES = [ROOT / "README.md", ROOT / "deploy/README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page: Path) -> None:
    for link in re.findall(r'(?:\]\(|src=")([^\s)":]+)[)"]', page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page() -> None:
    table = (ROOT / "README.md").read_text().split("## The manual")[1]
    assert set(re.findall(r"docs/(\w+\.md)", table)) == {p.name for p in ROOT.glob("docs/*.md")}

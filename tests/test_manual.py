"""The manual stays true: its links lead somewhere, and its Python runs."""

import re
from pathlib import Path

import pytest

import galleria_analytics.api
import galleria_sim.api

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
INDEXES = [ROOT / "README.md", ROOT / "docs" / "trust.md", ROOT / "docs" / "reference" / "README.md"]
PYTHON_PAGE = (ROOT / "docs" / "reference" / "python.md").read_text()


def links(page):
    return re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    assert page == PAGES[0] or any(
        page == (index.parent / name).resolve() for index in INDEXES for name, _ in links(index)
    )
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_python_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", PYTHON_PAGE, re.S)[1], {})
    printed = capsys.readouterr().out.splitlines()
    assert "minutes" in printed[0] and "'mean'" in printed[3] and "'r5'" in printed[4]


@pytest.mark.parametrize("module", [galleria_analytics.api, galleria_sim.api])
def test_every_public_name_is_described(module):
    assert [name for name in module.__all__ if not re.search(rf"[`( ]{name}\b", PYTHON_PAGE)] == []

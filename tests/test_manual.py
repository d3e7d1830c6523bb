"""The manual stays true: its links lead somewhere, and its Python runs."""

import re
from pathlib import Path

import pytest

import galleria_analytics.api
import galleria_sim.api

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PYTHON_PAGE = (ROOT / "docs" / "python.md").read_text()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert page == PAGES[0] or f"docs/{page.name}" in PAGES[0].read_text()
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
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

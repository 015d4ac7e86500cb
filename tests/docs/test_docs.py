import re

import pytest

from tests.docs import reference

PAGES = [reference.DOCS.parent / "README.md", *sorted(reference.DOCS.glob("*.md"))]


@pytest.mark.parametrize("family", reference.families())
def test_a_family_page_has_the_tables_of_the_code(family):
    written = reference.TABLES.search(reference.page(family).read_text("utf-8"))[0]
    current = reference.tables(reference.families()[family])
    assert written == current, "run: python -m tests.docs.reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []

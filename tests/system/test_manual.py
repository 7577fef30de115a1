"""The manual's links, and its tutorial."""

import re
import shlex
import shutil

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text()
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), (file, anchor)


def test_the_tutorial_gives_its_figures(derfolio, shared):
    tutorial = ROOT / "docs/tutorial.md"
    shutil.copy(shared / "exports/smard/de_prices_2024_hour.csv", derfolio.folder / "prices.csv")
    shutil.copy(shared / "exports/pvgis/SA2_1kWp_2018_2020.csv", derfolio.folder / "pvgis.csv")
    (derfolio.folder / "park.toml").write_text(*blocks(tutorial, "toml"))
    commands = "".join(blocks(tutorial, "sh")).splitlines()
    printed = "".join(derfolio(*shlex.split(command)[1:]).stdout for command in commands)

    def figures(text):
        return [int(word.replace(",", "")) for word in re.findall(r"\b\d+,\d{3}\b(?!,)", text)]

    assert len(figures(tutorial.read_text())) >= 6
    for figure in figures(tutorial.read_text()):
        assert pytest.approx(figure, rel=1e-3) in figures(printed)

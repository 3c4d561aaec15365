"""A teacher's own site: its search and its marking."""

import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from dpteach_widgets import Exercise
from dpteach_widgets.site import kernel
from dpteach_widgets.site.pages import ASSETS
from tests.browser import pages
from tests.widgets.test_own_material import FRACTIONS, PERCENTAGES

pytestmark = pytest.mark.slow

TEXT = """# Week 1

## Preferences

Epstein–Zin utility separates risk from time. The value of the function is finite.

## Iteration

Today’s value function comes from tomorrow's.
"""
FOLD = """<details><summary>Proof</summary>

Discounting makes the map a contraction.

<details><summary>More</summary>

Blackwell's conditions suffice.

</details>
</details>"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    source, folder = tmp_path_factory.mktemp("notes"), tmp_path_factory.mktemp("site")
    cells = [new_markdown_cell(text) for text in (TEXT, "Filler.\n\n" * 40, FOLD, "## Code")]
    cells.append(new_code_cell("lambda: dp.solve_grid(model);", metadata={"tags": ["shown"]}))
    nbformat.write(new_notebook(cells=cells), source / "week.ipynb")
    subprocess.run([*pages.DPTEACH, "site", folder, "--notebooks", source], check=True)
    with pages.file_server(folder) as root:
        yield root


def search(page, text):
    page.get_by_label("Search").clear()
    page.get_by_label("Search").press_sequentially(text)
    return page.locator(".dp-search a strong")


def test_the_search_takes_dashes_dotted_names_and_phrases(page, site):
    page.goto(site)
    for text, headings in {
        "Epstein-Zin": ["Preferences"],
        "dp.solve_grid()": ["Code"],
        "epstein zin": ["Preferences"],
        "value function": ["Iteration", "Preferences"],
        '"value function"': ["Iteration"],
        "“function value”": [],
        "today's": ["Iteration"],
        '" - [(': [],
    }.items():
        expect(search(page, text)).to_have_text([f"Week 1 › {heading}" for heading in headings])
    assert not page.errors


def test_the_search_opens_the_folds_that_hold_a_hit(page, site):
    page.goto(site)
    hit = page.locator("main").get_by_text("Blackwell's conditions")
    for _ in ("from another page", "from the same address"):
        search(page, "blackwell")
        page.keyboard.press("Enter")
        expect(hit).to_be_in_viewport()
        page.get_by_text("Proof", exact=True).click()
        expect(hit).to_be_hidden()


def test_the_page_marks_fractions_and_percentages_as_python_does(page):
    page.add_script_tag(content="class StandIn {}" + (ASSETS / "marking.js").read_text("utf-8"))
    for typed, number in FRACTIONS.items():
        assert page.evaluate("text => readings(text)", typed) == [number] * (number is not None)
    for answer, in_percent, typed, _ in PERCENTAGES:
        exercise = Exercise(name="a", prompt="A", answer=answer, in_percent=in_percent)
        recording, _ = kernel._exercise({"prompt": "", "options": []}, exercise._kind)
        verdict = page.evaluate("both => mark(...both)", [recording["marking"], typed])
        assert verdict == exercise.check(typed)._asdict()

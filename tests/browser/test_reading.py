"""A lesson as a student reads it: its experiments, on a phone, and with assistive technology."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.pages import CONTROLS, LabPage, new_page


def test_a_button_in_the_text_opens_an_experiment_that_the_keyboard_can_finish(page, voila):
    page.goto(voila("01_bellman"))
    lab = LabPage(page, "bellman").open()
    card = lab.root.get_by_role("group", name="The experiment")
    button = page.get_by_role("link", name="Converged, and wrong")
    with lab.changing():
        button.click()
    expect(card).to_be_focused()
    expect(lab.root).to_be_in_viewport(ratio=0.97)
    address = lab.link()
    card.get_by_role("button", name="Run it").click()  # not without a prediction
    expect(card).to_have_attribute("data-stage", "predict")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(card).to_contain_text("As you predicted")
    lab.settle()
    assert lab.value("high") == "0.8" and '"pinned"' in lab.drawn()[1]
    card.get_by_role("button", name="Back to the text").click()
    expect(button).to_be_in_viewport()

    page.goto(address)
    expect(card).to_have_attribute("data-stage", "predict")
    expect(LabPage(page, "bellman").open().experiment("wave")).to_contain_text("You predicted")
    lab.press("Reset")
    expect(card).to_be_hidden()
    assert not page.errors


def serious_faults(page):
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (fault["id"], [node["html"][:150] for node in fault["nodes"][:3]])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("notebook", ["index", *CONTROLS])
def test_axe_finds_no_serious_fault_and_a_phone_scrolls_only_down(browser, voila, notebook):
    with new_page(browser) as page:
        page.goto(voila(notebook))
        page.locator(".dp-exercise, .dp-cards").first.wait_for()
        for position, name in enumerate(CONTROLS.get(notebook, ())):
            lab = LabPage(page, name).open()
            if position == 0:
                with lab.changing():
                    lab.root.get_by_label("Experiment", exact=True).select_option(index=1)
        page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
        for theme in ("Dark", "Light"):
            page.get_by_role("link", name=theme, exact=True).click()
            assert not serious_faults(page), theme

        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_function(
            """() => [...document.querySelectorAll("html, body, #rendered_cells")]
                .every((node) => node.scrollWidth <= innerWidth)
            && [...document.querySelectorAll(".dp-panels, .dp-controls")]
                .every((node) => node.scrollHeight <= node.clientHeight + 1)""",
            timeout=10_000,
        )

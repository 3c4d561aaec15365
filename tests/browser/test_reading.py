"""A lesson as a student reads it: its experiments, and on a slow computer."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import LabPage

pytestmark = pytest.mark.slow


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


def test_a_full_page_that_is_busy_while_the_labs_load_still_shows_them(page, voila):
    page.add_init_script(
        """const address = URL.createObjectURL;
        URL.createObjectURL = (script) => {
          URL.createObjectURL = address;
          setTimeout(() => { for (const end = Date.now() + 3000; Date.now() < end; ); });
          return address(script);
        };"""
    )
    page.goto(voila("01_bellman") + "?page=full")
    assert LabPage(page, "bellman").open().state == "converged" and not page.errors
    expect(page.locator("mjx-container").first).to_be_visible()
    expect(page.locator(".dp-code").first).to_contain_text("import numpy")

"""A lesson on a phone, and without a mouse."""

import re

import pytest
from playwright.sync_api import expect

from dpteach_widgets import lesson
from tests.browser.pages import LabPage, new_page

pytestmark = pytest.mark.slow


def swipe_up(page, x, y, by):
    """With a finger, as the browser's own input would report it."""
    session = page.context.new_cdp_session(page)
    for kind, up in [("touchStart", 0), *(("touchMove", by * i / 10) for i in range(1, 11))]:
        touch = {"type": kind, "touchPoints": [{"x": x + up / 10, "y": y - up}]}
        session.send("Input.dispatchTouchEvent", touch)
        page.wait_for_timeout(30)
    page.wait_for_timeout(200)  # so that the page does not glide on
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_on_a_phone_a_swipe_scrolls_and_the_steps_stay_beside_the_figure(browser, voila):
    with new_page(browser, 390, 800, has_touch=True, is_mobile=True, color_scheme="dark") as page:
        page.goto(voila("04_decomposition"))
        lab = LabPage(page, "path").open()
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
        lab.root.get_by_text("Export", exact=True).tap()
        expect(lab.root.locator(".dp-menu > div")).to_be_in_viewport(ratio=1)
        lab.root.locator("header > strong").tap()
        expect(lab.root.locator(".dp-menu > div")).to_be_hidden()

        for part in [*lab.root.locator("figure").all(), lab.control("T")]:
            part.evaluate("node => node.scrollIntoView({block: 'center'})")
            for together in (part, lab.root.get_by_label("Play"), lab.root.get_by_role("status")):
                expect(together).to_be_in_viewport(ratio=0.99)

        plot = lab.root.locator(".dp-body").first
        plot.evaluate("node => node.scrollIntoView({block: 'center'})")
        span, top = plot.evaluate("plot => plot.layout.xaxis.range"), plot.bounding_box()["y"]
        swipe_up(page, 200, top + 150, by=120)
        assert plot.bounding_box()["y"] < top - 80
        assert plot.evaluate("plot => plot.layout.xaxis.range") == span

        x, y = plot.evaluate(
            """({ _fullLayout: { xaxis, yaxis }, _fullData: [{ x, y }] }) =>
                [xaxis._offset + xaxis.d2p(x[20]), yaxis._offset + yaxis.d2p(y[20])]"""
        )
        plot.tap(position={"x": x, "y": y})
        expect(plot.locator(".hovertext")).to_be_visible()
        with lab.changing():  # no pointer leaves the figure
            lab.control("beta").locator("[type=range]").fill("10")
        expect(plot.locator(".hovertext")).to_have_count(0)
        assert not page.errors


def test_the_keyboard_reads_a_curve_and_leaves_every_menu(page, voila):
    page.goto(voila("04_decomposition"))
    lab, keys = LabPage(page, "path").open(), page.keyboard
    plot, readout = lab.root.locator(".dp-body").first, lab.root.locator(".dp-readout").first
    lab.root.get_by_text("More settings").focus()
    while not plot.evaluate("plot => plot === document.activeElement"):
        keys.press("Tab")
    expect(readout).to_contain_text("read points")
    for key in ("Home", "Shift+ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        keys.press(key)
    for _ in range(plot.evaluate("plot => plot.data.length")):
        if not readout.inner_text().startswith("path"):
            keys.press("ArrowDown")
    date, consumption = map(float, re.findall(r"= ([\d.]+)", readout.inner_text()))
    assert (date, consumption) == pytest.approx((11, lesson.lab("path").solve().c[11]), rel=1e-4)
    expect(plot.locator(".hovertext")).to_be_visible()
    span = plot.evaluate("plot => plot.layout.xaxis.range")
    keys.press("+")
    keys.press("Enter")
    expect(readout).to_contain_text("(hidden)")
    assert plot.evaluate("plot => plot.layout.xaxis.range[1]") == pytest.approx((span[1] + 11) / 2)
    keys.press("0")
    expect(readout).not_to_contain_text("(hidden)")
    assert plot.evaluate("plot => plot.layout.xaxis.range") == span

    experiments = lab.root.get_by_label("Experiment", exact=True)
    card = lab.root.get_by_role("group", name="The experiment")
    for key in ("ArrowDown", "ArrowDown"):
        experiments.press(key)
    lab.settle()
    assert card.is_hidden()
    experiments.press("Enter")
    expect(card).to_contain_text(lesson.lab("path").experiments[1].title)

    lab.root.get_by_role("button", name="Present").press("Enter")
    for key in ["Tab"] * 45 + ["Shift+Tab"] * 45:
        keys.press(key)
        assert lab.root.evaluate("lab => lab.contains(document.activeElement)")
    lab.root.get_by_text("Export", exact=True).press("Enter")
    keys.press("Tab")
    keys.press("Escape")
    expect(lab.root.locator(".dp-menu > div")).to_be_hidden()
    expect(lab.root).to_have_class(re.compile("dp-present"))
    lab.root.locator("header > strong").click()
    keys.press("Escape")
    expect(lab.root).not_to_have_class(re.compile("dp-present"))
    expect(page.locator("[inert]")).to_have_count(0)
    assert not page.errors

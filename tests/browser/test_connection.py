"""A dashboard over minutes, and with a network, a kernel or a server that fails."""

from contextlib import closing
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.pages import LabPage, course, eventually, kernels, new_page
from tests.browser.relay import Relay

pytestmark = pytest.mark.slow

# Moves the slider ten times a second. What the lab says is read by timers of the page's own, which
# keep their order with the lab's timers however slow the machine is.
KEEP_MOVING = """async ([lab, slider]) => {
  const moving = setInterval(() => {
    slider.value = 10 + (Number(slider.value) + 1) % 5;
    slider.dispatchEvent(new Event("input"));
  }, 100);
  const after = ms => new Promise(done => setTimeout(() => done(lab.dataset.state), ms));
  const states = await Promise.all([after(1000), after(3000)]);
  clearInterval(moving);
  return states;
}"""


def lesson(server, name="04_decomposition"):
    return server.url.replace("index", name)


def test_a_dashboard_outlasts_two_pings_and_an_idle_one_is_ended(browser, page):
    with course() as server, course("--idle", "0.6") as hasty, new_page(browser) as idle:
        sockets = []
        page.on("websocket", lambda socket: sockets.append(socket))
        for tab, address in ((page, lesson(server)), (idle, lesson(hasty))):
            tab.goto(address)
            LabPage(tab, "path").open()
        opened = len(sockets)
        assert eventually(lambda: len(kernels(hasty)) == 2)
        spare = kernels(hasty)[1]
        page.wait_for_timeout(65_000)
        assert len(sockets) == opened and not any(socket.is_closed() for socket in sockets)
        lab = LabPage(page, "path")
        lab.nudge("beta")
        assert lab.state == "converged" and eventually(lambda: kernels(hasty) == [spare])
        assert not any("ping" in line for line in server.lines.queue)


def interrupt(page, relay):
    """Lose at least one reply, and then the connection."""
    relay.deaf, before = True, relay.dropped
    while relay.dropped == before:
        page.wait_for_timeout(20)
    page.wait_for_timeout(300)
    relay.cut()


def test_a_connection_cut_mid_solve_or_mid_play_ends_on_the_right_frame(page, voila):
    address = voila("01_bellman")
    port = urlsplit(address).port
    with closing(Relay(port)) as relay:
        page.goto(address.replace(f":{port}/", f":{relay.port}/"))
        lab = LabPage(page, "bellman").open()
        for name, value in (("beta", 0.995), ("points", 3000)):
            lab.type(name, value)
        right, status = lab.drawn(), lab.status.split(" · ")[0]
        lab.type("points", 50)

        lab.control("points").locator("[type=text]").fill("3000")
        page.keyboard.press("Tab")
        expect(lab.root).to_have_attribute("data-state", "running")
        interrupt(page, relay)
        assert lab.settle().drawn() == right and lab.status.startswith(status)

        lab.type("beta", 0.5)
        lab.root.get_by_role("button", name="Play").click()
        lab.expect_status("Iteration 2 of")
        interrupt(page, relay)
        lab.expect_status("Converged")
        page.goto("about:blank")


def test_a_killed_kernel_is_shown_and_one_button_brings_everything_back(page):
    with course() as server:
        page.goto(lesson(server))
        lab = LabPage(page, "path").open()
        lab.type("beta", 0.9)
        lab.press("Pin")
        for kernel in kernels(server):
            kernel.kill()

        slider = lab.control("T").locator("[type=range]")
        handles = [lab.root.element_handle(), slider.element_handle()]
        assert page.evaluate(KEEP_MOVING, handles) == ["running", "lost"]
        lab.expect_lost()
        T, link = lab.value("T"), lab.link()
        assert f"set.T={T}&" in link and "set.beta=0.9&" in link and "pin.T=40&" in link

        exercise = page.locator('[data-exercise="parallel_sweeps"]')
        exercise.get_by_label("Your answer").fill("2")
        exercise.get_by_role("button", name="Check").click()
        expect(exercise.get_by_role("status")).to_contain_text("does not answer")
        with page.expect_navigation(wait_until="load"):
            exercise.get_by_role("button", name="Reconnect").click()
        expect(exercise.get_by_role("status")).to_contain_text("Right")
        expect(exercise).to_be_in_viewport()
        shown = lab.open().drawn()
        assert (lab.state, lab.value("T"), lab.link()) == ("converged", T, link)
        page.goto(link)
        assert lab.open().drawn() == shown and '"pinned"' in shown[0]


def test_a_restarted_server_gives_the_lab_back_as_it_was(page):
    with course() as server:
        page.goto(lesson(server))
        lab = LabPage(page, "path").open()
        lab.choose("method", "parallel")
        lab.press("Step back")
        lab.root.get_by_role("button", name="Present").click()
        shown, status = lab.drawn(), lab.status
    lab.root.get_by_role("button", name="Step back").click()
    lab.expect_lost()
    reconnect = lab.root.get_by_role("button", name="Reconnect")
    reconnect.click()
    lab.expect_status("server cannot be reached")
    with course(port=urlsplit(server.url).port):
        reconnect.click()
        expect(lab.root).to_have_attribute("data-state", "stepping")
        assert (lab.settle().drawn(), lab.status) == (shown, status)
        assert lab.root.bounding_box()["height"] == 768
        page.keyboard.press("Escape")
        assert "present" not in page.url


@pytest.mark.parametrize("fault", ["refused", "garbled"])
def test_plotly_comes_from_the_kernel_if_its_file_fails(page, voila, fault):
    page.route(
        "**/plotly.min.js*", lambda r: r.abort() if fault == "refused" else r.fulfill(body="")
    )
    page.goto(voila("04_decomposition"))
    lab = LabPage(page, "path").open()
    assert lab.state == "converged" and "Consumption" in lab.drawn()[0]


def test_a_page_that_cannot_get_plotly_at_all_says_so(page, voila):
    page.route("**/plotly.min.js*", lambda route: route.abort())
    page.add_init_script("delete window.DecompressionStream")
    page.goto(voila("04_decomposition"))
    LabPage(page, "path").expect_status("plotly.js could not be loaded")

"""JupyterLab, JupyterHub, and the life of a kernel."""

import os
import sys
import sysconfig
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dpteach_widgets.command.serve import choose_port
from tests.browser.pages import LabPage, course, kernels, new_page, process, run_all, wait_for_line


@pytest.fixture(scope="module")
def jupyterlab(tmp_path_factory):
    home = tmp_path_factory.mktemp("student")
    private = dict.fromkeys(("JUPYTERLAB_WORKSPACES_DIR", "JUPYTERLAB_SETTINGS_DIR"), str(home))
    with course("lab", str(home / "course"), env=os.environ | private) as server:
        yield lambda notebook: server.url.replace("index", notebook) + "&reset"


@pytest.mark.parametrize(
    ("notebook", "name"), [("04_decomposition", "path"), ("05_scenarios", "scenarios")]
)
def test_labs_work_in_jupyterlab(page, jupyterlab, notebook, name):
    page.goto(jupyterlab(notebook))
    run_all(page)
    lab = LabPage(page, name)
    before = lab.open().drawn()
    lab.nudge("T")
    assert all(old != new for old, new in zip(before, lab.drawn(), strict=True))
    lab.drag("T", [0.9, 0.1, 0.6])
    assert lab.root.locator(".dp-body").first.evaluate(
        "plot => Math.max(...plot._fullData[0].x)"
    ) == int(lab.value("T"))

    page.get_by_role("menuitem", name="Settings", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Theme", exact=True).click()
    theme = "Dark" if name == "path" else "Light"
    page.locator(".lm-Menu").get_by_text(f"JupyterLab {theme}", exact=True).click()
    page.wait_for_function(
        """([plot, dark]) => JSON.stringify(plot.layout.template).includes("#e8e8e8") === dark
            && plot.layout.width > 200""",
        arg=[lab.root.locator(".dp-body").first.element_handle(), theme == "Dark"],
    )

    shown, link = lab.drawn(), lab.link()
    assert "token" not in link
    page.goto(link)
    run_all(page)
    assert lab.open().drawn() == shown
    expect(page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(0)


def test_a_code_exercise_in_jupyterlab(page, jupyterlab):
    page.goto(jupyterlab("11_your_model"))
    run_all(page, to_top=False)
    exercise = page.locator('[data-exercise="steady_capital"]')
    expect(exercise).to_contain_text("Write the function")
    cell = page.locator(".jp-CodeCell", has_text="def steady_capital").locator(".cm-content")
    for rate, feedback in (("delta", "golden rule"), ("1 / beta - 1 + delta", "Right on all")):
        function = (
            f"def steady_capital(alpha, beta, delta, tau): return ((1 - tau) * alpha / ({rate})) "
            "** (1 / (1 - alpha))"
        )
        cell.fill(f'{function}\nlesson.exercise("steady_capital", steady_capital)')
        cell.press("Control+Enter")
        expect(exercise).to_contain_text(feedback)


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.2)
    return False


@pytest.mark.parametrize("why", ["closed", "idle"])
def test_a_dashboards_kernel_ends(page, why):
    with course(*(["--idle", "0.15"] if why == "idle" else [])) as server:
        page.goto(server.url.replace("index", "04_decomposition"))
        LabPage(page, "path").open()
        assert len(kernels(server)) == 1
        if why == "closed":
            page.goto("about:blank")
        assert eventually(lambda: not kernels(server))


def test_two_users_of_a_real_hub_each_get_a_dashboard(browser, tmp_path):
    public, hub, proxy = (choose_port("127.0.0.1", 0) for _ in range(3))
    documented = Path(__file__).parents[2] / "docs" / "jupyterhub_config.py"
    (tmp_path / "jupyterhub_config.py").write_text(
        f"""{documented.read_text(encoding="utf-8")}
c.JupyterHub.bind_url = "http://127.0.0.1:{public}/course/"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{hub}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{proxy}"
c.JupyterHub.authenticator_class, c.JupyterHub.spawner_class = "dummy", "simple"
c.Authenticator.allow_all = True
c.SimpleLocalProcessSpawner.home_dir_template = {str(tmp_path / "{username}")!r}
c.Spawner.args += ["--allow-root"]
c.Spawner.http_timeout = c.Spawner.start_timeout = 180
""",
        encoding="utf-8",
    )
    environment = os.environ | {
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    }
    with process([sys.executable, "-m", "jupyterhub"], cwd=tmp_path, env=environment) as server:
        wait_for_line(server, "JupyterHub is now running")
        with new_page(browser) as first, new_page(browser) as second:
            labs = []
            for page, user, beta in ((first, "student1", 0.8), (second, "student2", 0.9)):
                page.goto(f"http://127.0.0.1:{public}/course/hub/login")
                page.get_by_label("Username").fill(user)
                page.get_by_role("button", name="Sign in").click()
                page.get_by_role("link", name="One period at a time").click()
                labs.append(LabPage(page, "path").open())
                labs[-1].type("beta", beta)
                assert f"/course/user/{user}/voila/render/" in page.url
                expect(page.locator("mjx-container").first).to_be_attached()
                assert not page.foreign
            assert labs[0].drawn() != labs[1].drawn()
            shown, link = labs[0].drawn(), labs[0].link()
            assert "/course/user/student1/" in link
            first.goto(link)
            assert labs[0].open().drawn() == shown

"""Programs written against a release keep working. Never edit a release's record."""

import ast
import json
import pickle
import re
import zipfile
from pathlib import Path

import plotly.graph_objects as go
import pytest

import dpteach as dp
from dpteach_widgets import Lab
from tests.lessons.cells import sources
from tests.released import outcomes
from tests.released.surface import surface

HERE = Path(__file__).parent


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


RELEASES = {path.stem: read(path) for path in sorted(HERE.glob("*.json"))}
every_notebook = pytest.mark.parametrize(
    ("notebook", "cells"),
    [
        pytest.param(name, cells, id=f"{release}-{name}")
        for release, record in RELEASES.items()
        for name, cells in record["cells"].items()
    ],
)


def every(kind):
    """Script or pickle, with its release's folder and the numbers that it gave."""
    cases = [
        pytest.param(path.parent, name, numbers, id=f"{path.parent.name}-{name}")
        for path in sorted(HERE.glob(f"*/{kind}s.json"))
        for name, numbers in read(path).items()
    ]
    assert cases
    return pytest.mark.parametrize(("folder", "name", "numbers"), cases)


def accepts_the_same_calls(old, new):
    """Old arguments keep their names, places and defaults, and new ones are optional. A default
    may become None, to tell that the argument was left out: `test_meanings` covers those."""
    by_name = {argument[0]: argument for argument in new}
    for position, (name, kind, *default) in enumerate(old):
        _, new_kind, *new_default = by_name.pop(name, (name, "missing"))
        if kind != "KEYWORD_ONLY" and (new_kind != kind or new[position][0] != name):
            return False
        if new_kind == "missing" or (default and new_default not in (default, ["None"])):
            return False
    return all(len(added) == 3 or added[1].startswith("VAR") for added in by_name.values())


def test_every_released_name_argument_and_member_is_still_there():
    today, broken = surface(), []
    for name, old in (item for each in RELEASES.values() for item in each["surface"].items()):
        new = today.get(name)
        if name.endswith(".quietly") and old is RELEASES["0.1.0"]["surface"].get(name):
            old = RELEASES["0.1.0"]["surface"][name.removesuffix(".quietly")]  # it passed all on
        if new is not None and "arguments" in old:
            intact = accepts_the_same_calls(old["arguments"], new.get("arguments", []))
        else:
            intact = new is not None and old.items() <= new.items()
        broken += [] if intact else [(name, old, new)]
    assert RELEASES and not broken


@every_notebook
def test_students_copies_still_run(notebook, cells):
    names = {}
    for cell in cells:
        *setup, last = ast.parse(cell).body
        exec(compile(ast.Module(setup, []), notebook, "exec"), names)
        if not isinstance(last, ast.Expr):
            exec(ast.unparse(last), names)
            continue
        shown = eval(ast.unparse(last), names)
        if isinstance(shown, Lab):
            assert shown.check({}) is not None
        elif isinstance(shown, go.Figure):
            assert shown.data
        elif not ast.unparse(last).startswith("print("):
            assert getattr(shown, "markup", None) or shown._repr_mimebundle_()


@every_notebook
def test_a_link_still_finds_its_lab_in_the_same_lesson(notebook, cells):
    today = "\n".join(sources(notebook, "code"))
    assert all(call in today for call in re.findall(r"lesson\.lab\(.*?\)", "\n".join(cells)))


@every("script")
def test_an_exported_script_gives_its_numbers(folder, name, numbers):
    listing = (folder / "scripts.txt").read_text(encoding="utf-8")
    scripts = dict(text.split("\n", 1) for text in listing.split("# ---- ")[1:])
    names, figures, printed = outcomes.run_script(scripts[name])
    assert printed and (figures or "/" in name)  # a paper's table is only printed
    assert numbers and not outcomes.differences(numbers, names)


@every("pickle")
def test_a_pickle_opens_whole_and_can_be_used(folder, name, numbers):
    with zipfile.ZipFile(folder / "pickles.zip") as archive:
        files = [file for file in archive.namelist() if file.startswith(f"{name}/")]
        things = [pickle.loads(archive.read(file)) for file in files]
    assert things and numbers
    for thing in things:
        assert not outcomes.differences(numbers, {"thing": thing})
        assert str(thing) and repr(thing)
    if "thing.converged" in numbers:
        assert things[0].message in repr(things[0]) and things[0]._repr_html_()
        assert things[0].plot().data


def test_a_changed_number_is_noticed():
    recorded = {"x": outcomes.digest([1, 2, 3])}
    assert not outcomes.differences(recorded, {"x": [1, 2 + 1e-9, 3]})
    for other in ([1, 2.01, 3], [1, 2], [1, float("nan"), 3], None):
        assert outcomes.differences(recorded, {"x": other})


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_meanings_of_a_second_argument_that_is_positional_or_left_out():
    """The numbers are those that version 0.1 gave."""
    model = dp.Growth(beta=0.95, gamma=2, delta=0.1, shocks=dp.AR1(0.9, 0.05))
    k = model.steady_state().k
    for solution in (
        dp.solve_dpnlp.quietly(model),
        dp.solve_reference.quietly(model),
        dp.solve_endogenous_grid.quietly(model),
        dp.solve_grid.quietly(model, points=5000, search="monotone", howard=30),
    ):
        assert solution.consumption(k, 3) == pytest.approx(1.142, abs=2e-3)
        assert (
            solution.consumption(k)
            == solution.consumption(k, 0)
            == solution.consumption(k, shock=0)
        )
    simulated = dp.solve_simulation.quietly(model, degree=4)
    assert simulated.consumption(k, 3) == pytest.approx(2.329, abs=2e-3)
    assert simulated.consumption(k) == simulated.consumption(k, theta=1.0)
    capital, shocks = dp.solve_dpnlp.quietly(model).simulate(k, 6, 1)
    assert (round(capital[-1], 4), shocks.tolist()) == (3.3905, [3, 3, 4, 3, 4, 4, 4])

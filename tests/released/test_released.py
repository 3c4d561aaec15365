"""Programs written against a release keep working. Never edit a release's record."""

import json
import re
from pathlib import Path

import pytest

import dpteach as dp
from dpteach_widgets import Lab
from tests.lessons.cells import sources
from tests.released.surface import surface

RELEASES = [json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")]
CELLS = [(name, cells) for release in RELEASES for name, cells in release["cells"].items()]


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
    for name, old in (item for release in RELEASES for item in release["surface"].items()):
        new = today.get(name)
        if name.endswith(".quietly"):  # it passed everything on to the solver
            old = RELEASES[0]["surface"].get(name.removesuffix(".quietly"), old)
        if new is not None and "arguments" in old:
            intact = accepts_the_same_calls(old["arguments"], new.get("arguments", []))
        else:
            intact = new is not None and old.items() <= new.items()
        broken += [] if intact else [(name, old, new)]
    assert RELEASES and not broken


@pytest.mark.parametrize(("notebook", "cells"), CELLS, ids=[name for name, _ in CELLS])
def test_students_copies_still_run(notebook, cells):
    names = {}
    for cell in cells:
        setup, _, last = cell.rpartition("\nlesson.") if "\nlesson." in cell else ("", "", cell)
        exec(setup, names)
        shown = eval(last if last.startswith("lesson.") else f"lesson.{last}", names)
        if isinstance(shown, Lab):
            assert shown.check({}) is not None
        else:
            assert getattr(shown, "markup", None) or shown._repr_mimebundle_()


@pytest.mark.parametrize(("notebook", "cells"), CELLS, ids=[name for name, _ in CELLS])
def test_a_link_still_finds_its_lab_in_the_same_lesson(notebook, cells):
    today = "\n".join(sources(notebook, "code"))
    assert all(call in today for call in re.findall(r"lesson\.lab\(.*?\)", "\n".join(cells)))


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

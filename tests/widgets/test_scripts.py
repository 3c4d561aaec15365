"""An exported script gives what its lab shows, and reads as a student's."""

import ast
import io
import linecache
import sys
from collections import deque
from dataclasses import replace
from importlib.resources import files
from itertools import islice
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

import dpteach as dp
from dpteach.methods import METHODS
from dpteach.results import Result
from dpteach_widgets import lesson, lessons
from dpteach_widgets.frame import script

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = lessons.lab_names()
ILLUSTRATIONS = {"capital_market", "chebyshev", "foresight", "search_fall", "search_map"}
# Large sizes take time, and no other line of a script.
MOST = {"points": 257, "effort": 1, "scenarios": 12, "sweeps": 20, "countries": 5, "T": 1000}
MOST_IN = {"linear_programme": {"points": 25}, "search_cost": {"points": 65}}
CHAIN = {"chain": "0.9,0.75,0.25\n1.1,0.5,0.5\n"}
LIFE_TABLE = (files("dpteach") / "readers/samples/life_table.csv").read_text(encoding="utf-8")
BEYOND_PRESETS = {
    "bellman": [{"guess": guess} for guess in ("stay", "wild", "falling")],
    "life_cycle": [{"table": LIFE_TABLE, "search": "rapid", "memory": "neither"}],
    "scenarios": [CHAIN],
    "search": [{"objective": kind, "search": "monotone"} for kind in ("growth", "kinked", "peaks")],
    "shape_shocks": [CHAIN],
    "simulation": [{"basis": "paper"}, {"method": "pea", "fit": "envelope"}],
    "your_model": [
        *({"method": method, "sigma": 0.01} for method in METHODS),
        {"utility": "ln(c)", "method": "grid", **CHAIN},
    ],
}


@pytest.fixture
def execute(monkeypatch):
    """Runs a script as on Windows with its output in a pipe. Gives its names, and its figures."""

    def execute(text):
        shown = []
        with monkeypatch.context() as patch:
            patch.setattr(go.Figure, "show", lambda figure: shown.append(figure))
            patch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
            exec(compile(text, "exported.py", "exec"), names := {"__name__": "__main__"})
            pipe.flush()
        return names | {"shown": shown, "printed": pipe.buffer.getvalue().decode(pipe.encoding)}

    return execute


def numbers(result):
    frame = result.to_frame().select_dtypes("number")
    return frame.drop(columns="seconds", errors="ignore").to_numpy(float)


def both(name, made, seen, values):
    """The numbers that the script `made`, and those of the lab."""
    result, history = made.get("result"), seen.history
    match name:
        case "welfare":
            return made["frame"].welfare, history["welfare"]
        case "linear_programme" | "search_cost" | "world_size":
            columns = [c for c in history if c not in ("milliseconds", "search")]
            return made["frame"][columns], history.to_frame()[columns]
        case "slopes":
            return result.history["policy_error"], history["policy_error"]
        case "world_methods":
            return [path.k for path in made["results"]], [path.k for path in seen.paths.values()]
        case "life_cycle_cost":
            counts = dict(line.split()[:2] for line in made["printed"].splitlines())
            return [int(counts[s]) for s in seen.passes], [
                p.evaluations for p in seen.passes.values()
            ]
        case "shape" if values["both"]:
            ours, theirs = (result, made["free"]), (seen.shaped, seen.free)
            return (np.hstack([one.coefficients for one in pair]) for pair in (ours, theirs))
        case "shape" | "shape_policies":
            return result.coefficients, seen.shaped.coefficients
        case "your_model" if not seen.model.discrete:
            k, c = seen.k[:, None], seen.policies.c
            assert result.model == seen.model
            return [result.rule.period(k, np.full(len(k), z)).c for z in range(len(c))], c
        case "your_model":
            return numbers(result), numbers(seen.solution)
    assert (result.iterations, result.converged) == (seen.iterations, seen.converged) or hasattr(
        seen, "solved"
    )
    return numbers(result), numbers(seen)


def cases(name):
    """The defaults at the end and at a step, and then each preset."""
    lab, most = lesson.lab(name), MOST | MOST_IN.get(name, {})
    for position, given in enumerate([{}, *lab.presets.values(), *BEYOND_PRESETS.get(name, [])]):
        values = lab.check(given)
        for key in most.keys() & values.keys():
            values[key] = min(values[key], max(most[key], int(lab.all_settings({})[key].low)))
        if given is not lab.presets.get("Break: a grid from zero"):  # which shows nothing
            yield values, None
        if position == 0 or values.get("finite"):
            yield values, 32 if name == "cloud" else 1


@pytest.mark.parametrize("name", NAMES)
def test_a_script_gives_the_numbers_on_screen(name, execute, monkeypatch):
    lab, plot = lesson.lab(name), Result.plot
    for position, (values, step) in enumerate(cases(name)):
        text = script.write(lab, values, step)
        monkeypatch.setattr(Result, "plot", plot if position < 2 else lambda *_, **__: go.Figure())
        made = execute(text)
        (seen,) = deque(islice(lab.steps(**values), None if step is None else step + 1), maxlen=1)
        assert made["shown"] and made["printed"], text
        if name in ILLUSTRATIONS or values.get("search") == "nested":
            assert (
                made["result"].message == seen.message
                and made["settings"].items() <= values.items()
            )
        else:
            ours, theirs = both(name, made, seen, values)
            np.testing.assert_allclose(ours, theirs, rtol=1e-12, err_msg=text)
            assert "dpteach_widgets" not in text and "sys" not in text
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "dp":
                assert node.attr in dp.__all__


RELEASED = Path(__file__).with_name("scripts_0.1.0.txt").read_text(encoding="utf-8")
OLD_SCRIPTS = dict(text.split("\n", 1) for text in RELEASED.split("# ---- ")[1:])


@pytest.mark.parametrize("name", OLD_SCRIPTS)
def test_a_script_that_a_release_exported_still_prints_its_numbers(name, capsys):
    exec(OLD_SCRIPTS[name], made := {"__name__": "__main__"})
    _, numbers = capsys.readouterr().out.split("figure,series")
    if "islice" not in made:  # it ran to the end
        assert made["result"].converged and numbers.count("\n") > 3


def test_a_papers_table_prints_its_greek(execute):
    made = execute(script.write(lesson.lab("dpnlp/1"), {}, 1))
    assert "β = 0.9, γ = 0.5, η = 0.2" in made["printed"] and len(made["result"].rows) == 1


@pytest.mark.parametrize("note", ['"""', "\\", "'''\"\r\nprint(1)\n#", "θ\u2028{x}"])
def test_a_users_text_stays_text(note):
    table = f"# {note}\n{CHAIN['chain']}"
    lab = replace(lesson.lab("scenarios"), title=f"coding: {note}")
    tree, usual = (
        ast.parse(script.write(lab, lab.check({"chain": text}), None).encode())
        for text in (table, CHAIN["chain"])
    )
    assert table in [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    assert [type(node) for node in ast.walk(tree)] == [type(node) for node in ast.walk(usual)]


@pytest.mark.parametrize("reward", ["x - x'", "x - \\theta x'", "x\n- x′", "-(x − x’)²"])
def test_a_formula_reaches_the_model_as_it_was_typed(reward, execute):
    lab = lesson.lab("your_model")
    values = lab.check({"kind": "reward", "reward": reward})
    assert execute(script.write(lab, values, None))["model"].reward == values["reward"]


NOTEBOOK = """
import math
from dataclasses import dataclass
from functools import partial
import numpy as np
import dpteach as dp
from dpteach import solve_path
from dpteach_widgets import Lab, Slider

RISK = dp.MarkovChain([0.9, 1.1], np.full((2, 2), 0.5))
MODEL, LUCK, UNWRITABLE = dp.Growth(beta=0.9, shocks=RISK), np.linspace(1, 2, 50), object()

@dataclass
class Root:
    c: float
    converged = True
    iterations = 1
    message = "θ"

def luck(T: int) -> np.ndarray:
    return np.array([LUCK[t] for t in range(T + 1)])

def run(T, model=MODEL):
    return solve_path.steps(model, T=T, theta=luck(T))

def own(T):
    yield Root(math.sqrt(T))

def scaled(scale):
    return lambda T: run(scale * T)

RUNS = [
    run, own, scaled(2), partial(dp.solve_path.steps, MODEL), partial(run, model=dp.Growth()),
    lambda T: dp.solve_path.steps(MODEL, T=T), lambda T: (lambda n: run(n))(T + 1),
    lambda T: UNWRITABLE and run(T),
]
LABS = [Lab(name="path", title="Mine", settings=[Slider("T", "T", 9, 5, 20)], run=r, figures=[])
        for r in RUNS]
"""


@pytest.fixture
def teachers_labs(monkeypatch):
    """As from a notebook's cell, whose source is in no file."""
    monkeypatch.setitem(linecache.cache, "<cell>", (1, None, NOTEBOOK.splitlines(True), "<cell>"))
    exec(compile(NOTEBOOK, "<cell>", "exec"), names := {"__name__": "__main__"})
    return names["LABS"]


def test_a_teachers_script_brings_what_it_needs_from_the_notebook(teachers_labs, execute):
    for lab in teachers_labs[:-1]:
        made = execute(script.write(lab, {"T": 7}, None))
        assert np.array_equal(made["result"].c, lab.solve(T=7).c)
    assert execute(script.write(teachers_labs[0], {"T": 7}, 1))["result"].iterations == 1


def test_a_teachers_script_names_what_it_cannot_bring(teachers_labs, execute):
    with pytest.raises(SystemExit, match="Copy UNWRITABLE from"):
        execute(script.write(teachers_labs[-1], {"T": 7}, None))

"""The names that users' programs can rely on."""

import inspect
import json
import re
import warnings
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np
from anywidget import AnyWidget

import dpteach as dp
import dpteach_widgets as widgets
from dpteach_widgets import lesson, lessons
from dpteach_widgets.command import notebooks
from dpteach_widgets.command.main import parser
from tests.released.kinds import other_kinds, screen_kinds

PLOTS = ("figure", "line", "curve", "dots", "band", "bars", "shade", "faded", "errors", "key")
DOCS = Path(__file__).parents[2] / "docs"


def specimens():
    """One of everything that the first release's names return. kinds.py has the rest."""
    chain = dp.MarkovChain([0.9, 1.1], [[0.8, 0.2], [0.2, 0.8]])
    growth = dp.Growth(beta=0.9, shocks=chain)
    models = [dp.Growth, dp.CustomGrowth, dp.International, dp.LifeCycle, dp.EpsteinZin, dp.AR1]
    found = {
        kind.__name__: kind() for kind in [*models, dp.LaborGrowth, dp.TwoCountry, dp.TwoSector]
    }
    found |= {
        "MarkovChain": chain,
        "path": dp.solve_path.quietly(growth, T=9),
        "scenarios": dp.solve_scenarios.quietly(growth, T=9, scenarios=3),
        "grid": dp.solve_grid.quietly(growth, points=9),
        "life_cycle": dp.solve_life_cycle.quietly(dp.LifeCycle(), points=33, max_iter=1),
        "epstein_zin": dp.solve_epstein_zin.quietly(dp.EpsteinZin(), points=9, states=2),
        "trace": dp.trace_search.quietly([1, 2, 1]),
        "dpnlp": dp.solve_dpnlp.quietly(growth),
        "reference": dp.solve_reference.quietly(growth),
        "simulation": dp.solve_simulation.quietly(growth, T=200),
        "endogenous_grid": dp.solve_endogenous_grid.quietly(growth, points=9),
        "comparison": dp.compare.quietly(growth, effort=1),
        "bellman_step": dp.bellman_operator(growth, [0.1, 0.2], 0.0),
        "steady_state": growth.steady_state(),
        "closed_form": dp.EpsteinZin().closed_form(),
        "life_table": dp.read_life_table(
            (files("dpteach") / "readers/samples/life_table.csv").read_bytes()
        ),
        "lab": lesson.lab("path"),
        "slider": widgets.Slider("a", "A", 1, 0, 2),
        "choice": widgets.Choice("a", "A", "x", {"x": "X"}),
        "switch": widgets.Switch("a", "A", True),
    }
    dpnlp = found["dpnlp"]
    return found | {
        "history": dpnlp.history,
        "band": found["scenarios"].confidence_band(),
        "round": found["trace"].rounds[0],
        "trial": found["comparison"].trials[0],
        "basis": dpnlp.basis,
        "residuals": dpnlp.residuals,
        "errors": dpnlp.errors(found["reference"]),
        "simulated": dpnlp.simulate(0.2, 3),
    }


def describe(thing):
    """A callable's arguments, or what kind of value this is."""
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__]}
    if callable(thing):
        plain = (int, float, str, bool, type(None), tuple)
        return {
            "arguments": [
                [p.name, p.kind.name, repr(p.default) if isinstance(p.default, plain) else "…"]
                if p.default is not p.empty
                else [p.name, p.kind.name]
                for p in inspect.signature(thing).parameters.values()
            ]
        }
    if isinstance(thing, np.ndarray):
        return {"dimensions": thing.ndim}
    return {"fields": list(thing._fields)} if hasattr(thing, "_fields") else {}


def _words_in_code(text):
    code = re.findall(r"```.*?```|`[^`]*`|^ *>>>[^\n]*|^[\w, ]+ : ", text, re.DOTALL | re.MULTILINE)
    return set(re.findall(r"\w+", " ".join(code)))


@cache
def _words_of_the_manual():
    pages = [page for page in DOCS.glob("*.md") if page.stem != "development"]
    return _words_in_code("\n".join(page.read_text(encoding="utf-8") for page in pages))


def members(thing):
    """Without those of a tuple or a widget, which are not ours to keep."""
    foreign = [base for base in type(thing).__mro__ if base in (tuple, BaseException, AnyWidget)]
    inherited = {member for base in foreign for member in dir(base)}
    return [member for member in dir(thing) if member[0] != "_" and member not in inherited]


def public_members(thing):
    """Those that the manual or the class's docstring names, as docs/api.md defines them."""
    ours = [base for base in type(thing).__mro__ if base.__module__.startswith("dpteach")]
    docstrings = "\n".join(base.__doc__ or "" for base in ours)
    named = _words_of_the_manual() | _words_in_code(docstrings)
    named.update(getattr(thing, "_fields", ()))
    return [member for member in members(thing) if member in named]


def _flags(command, name):
    found = {}
    for action in command._actions:
        found |= {f"{name} {flag}": {} for flag in action.option_strings}
        if isinstance(action.choices, dict):
            for word, subcommand in action.choices.items():
                found |= _flags(subcommand, f"{name} {word}")
    return found


def surface(members=members):
    found = {}
    for package in (dp, widgets):
        for name in package.__all__:
            thing = getattr(package, name)
            found[f"{package.__name__}.{name}"] = describe(thing)
            for variant in ("steps", "quietly") if inspect.isfunction(thing) else ():
                if hasattr(thing, variant):
                    found[f"{package.__name__}.{name}.{variant}"] = describe(
                        getattr(thing, variant)
                    )
    with warnings.catch_warnings(action="ignore"):
        for name, thing in (specimens() | other_kinds() | screen_kinds()).items():
            found[name] = describe(thing)
            for member in members(thing):
                found[f"{name}.{member}"] = describe(getattr(thing, member))
    for name in ("begin", "cards", "lab", "source", "exercise"):
        found[f"lesson.{name}"] = describe(getattr(lesson, name))
    for name in [*PLOTS, *filter(str.isupper, dir(widgets.plots))]:
        found[f"plots.{name}"] = describe(getattr(widgets.plots, name))
    for lab in map(lesson.lab, lessons.lab_names()):
        names = [f"setting {name}" for name in lab.check({})]
        names += [f"preset {name}" for name in lab.presets]
        names += [f"experiment {experiment.name}" for experiment in lab.experiments]
        found |= {f"lab {lab.name}: {name}": {} for name in names}
    found |= _flags(parser(), "command dpteach")
    return found | {f"exercise {name}": {} for name in lessons.exercises()}


def cells():
    """The code of each notebook, of which students keep copies."""
    return {
        path.stem: [
            "".join(cell["source"])
            for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]
            if cell["cell_type"] == "code"
        ]
        for path in sorted(notebooks.folder().glob("*.ipynb"))
    }

"""What users' programs can rely on. At a release, add its surface to the record:

python -m tests.released.surface > tests/released/VERSION.json
"""

import inspect
import json
import pkgutil
import warnings
from importlib.resources import files

import numpy as np

import dpteach as dp
import dpteach_widgets as widgets
from dpteach_widgets import labs, lesson
from dpteach_widgets.command import notebooks
from dpteach_widgets.exercises.view import catalogue

PLOTS = ("figure", "line", "curve", "dots", "band", "bars", "shade", "faded", "errors", "key")


def specimens():
    """One of everything that the public names return."""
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


def members(name, thing, inherited=()):
    names = [member for member in dir(thing) if member[0] != "_" and member not in inherited]
    return {f"{name}.{member}": describe(getattr(thing, member)) for member in names}


def surface():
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
        for name, thing in specimens().items():
            found[name] = describe(thing)
            found |= members(name, thing, dir(tuple) if isinstance(thing, tuple) else ())
    for name in ("begin", "cards", "lab", "source", "exercise"):
        found[f"lesson.{name}"] = describe(getattr(lesson, name))
    for name in [*PLOTS, *filter(str.isupper, dir(widgets.plots))]:
        found[f"plots.{name}"] = describe(getattr(widgets.plots, name))
    for module in pkgutil.iter_modules(labs.__path__):
        lab = lesson.lab(module.name)
        names = [f"setting {name}" for name in lab.check({})]
        names += [f"preset {name}" for name in lab.presets]
        found |= {f"lab {module.name}: {name}": {} for name in names}
    return found | {f"exercise {name}": {} for name in catalogue()}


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


if __name__ == "__main__":
    parts = [
        f'"{part}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in rows.items())
        for part, rows in (("surface", surface()), ("cells", cells()))
    ]
    print("{" + "\n},\n".join(parts) + "\n}}")

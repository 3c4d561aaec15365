"""Record the code of this checkout as a release: python -m tests.released.record NAME

NAME.json gets its names and its notebooks' cells. The folder NAME gets the scripts that its labs
export, its pickles, and the numbers that both gave.
"""

import argparse
import ast
import json
import pickle
import re
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import pandas as pd

import dpteach as dp
from dpteach.core.solution import Solution
from dpteach.results import Result
from dpteach_widgets import lesson
from dpteach_widgets.frame import script
from tests.released import outcomes, surface
from tests.released.kinds import other_kinds
from tests.widgets.test_scripts import NAMES, cases

# Times, and counts that a last digit's rounding may change.
UNSTEADY = re.compile("seconds|iteration|evaluations|sweeps|misses")
LARGEST_USED = 100_000  # bytes
SOLVED = {
    dp.Growth: "dp.solve_path(thing, T=9).c",
    dp.CustomGrowth: "dp.solve_endogenous_grid(thing, points=33).policy",
    dp.CustomModel: "dp.solve_grid(thing).value",
    dp.International: "dp.solve_path(thing, T=9).k",
    dp.LifeCycle: "dp.solve_life_cycle(thing, points=33, max_iter=1).consumption",
    dp.EpsteinZin: "dp.solve_epstein_zin(thing, points=9, states=2).value",
    dp.LaborGrowth: "dp.solve_reference(thing).to_frame()['c']",
    dp.TwoCountry: "dp.solve_reference(thing).consumption([1.0, 1.1])",
    dp.TwoSector: "dp.solve_simulation(thing, T=200).coefficients",
    dp.AR1: "dp.solve_endogenous_grid(dp.Growth(beta=0.9, shocks=thing), points=9).policy",
    dp.MarkovChain: "thing.stationary()",
}


def _columns(expression, frame):
    numeric = frame.select_dtypes(["number", "bool"])
    return [f"{expression}[{name!r}]" for name in numeric if not UNSTEADY.search(name)]


def _fields(thing):
    """Its public numbers and stored texts. Texts that it composes may be reworded."""
    for member in surface.public_members(thing):
        value = getattr(thing, member)
        if isinstance(value, str):
            if member in getattr(thing, "__dict__", ()):
                yield f"thing.{member}"
        elif member == "history":
            yield from (f"thing.history[{name!r}]" for name in value)
        else:
            with suppress(TypeError, ValueError):  # unless it is numbers
                outcomes.digest(value)
                yield f"thing.{member}"


def _uses(thing):
    """Expressions in `thing` that show whether it is whole."""
    yield from _fields(thing)
    if hasattr(thing, "to_frame"):
        yield from _columns("thing.to_frame()", thing.to_frame())
    if type(thing) in SOLVED:
        yield SOLVED[type(thing)]
    if isinstance(thing, Solution):
        frame = thing.to_frame()
        state = frame.filter(regex=r"^[kx](_?\d)?$").iloc[len(frame) // 3].to_numpy().squeeze()
        shock = "theta=[1.0] * 4" if isinstance(thing.model, dp.TwoSector) else "shock=0"
        yield f"thing.next_capital({state.tolist()}, {shock})"
        yield f"thing.simulate({state.tolist()}, T=3, seed=0).k"
        yield "thing.accuracy().euler_error"


def _measured(expressions, names):
    return {expression: outcomes.evaluate(expression, names) for expression in expressions}


def pickles():
    """Of each kind as it is made; and of small ones after use too, with what they then cache."""
    files, found = {}, {}
    for name, thing in (surface.specimens() | other_kinds()).items():
        if type(thing).__module__.startswith("dpteach."):
            fresh = pickle.dumps(thing)
            used = pickle.loads(fresh)
            found[name] = _measured(_uses(thing), {"thing": used})
            if isinstance(used, Result):
                used.plot()
            files[f"{name}/fresh"] = fresh
            after_use = pickle.dumps(used)
            if 1.05 * len(fresh) < len(after_use) < LARGEST_USED:
                files[f"{name}/used"] = after_use
    return files, found


def _vocabulary(text):
    """The attributes, and the calls with their named arguments, that a script relies on."""
    words = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Attribute):
            words.add(node.attr)
        elif isinstance(node, ast.Call):
            words.update((ast.unparse(node.func), keyword.arg) for keyword in node.keywords)
    return words


def scripts():
    """Each lab's at its defaults, with large sizes cut down; and any that relies on more."""
    found, known = {}, set()
    for name in NAMES:
        for position, (values, step) in enumerate(cases(lesson.lab(name))):
            text = script.write(lesson.lab(name), values, step)
            if position == 0 or not _vocabulary(text) <= known:
                found[f"{name} {position}" if position else name] = text
                known |= _vocabulary(text)
    return found | {"dpnlp/1": script.write(lesson.lab("dpnlp/1"), {}, 1)}


def _computed(names):
    """Expressions for what a script has computed."""
    for name, value in names.items():
        if isinstance(value, pd.DataFrame):
            yield from _columns(name, value)
        elif isinstance(value, Result):
            yield f"{name}.converged"
            yield from _columns(f"{name}.to_frame()", value.to_frame())
        elif isinstance(value, list) and value and isinstance(value[-1], Result):
            yield from _columns(f"{name}[-1].to_frame()", value[-1].to_frame())


def _write(path, parts):
    """JSON with one entry to a line."""
    blocks = []
    for part, rows in parts.items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items()]
        blocks.append(f"{json.dumps(part)}: {{\n" + ",\n".join(lines) + "\n}")
    path.write_text("{" + ",\n".join(blocks) + "}\n", encoding="utf-8")


def record(folder):
    names = {"surface": surface.surface(surface.public_members), "cells": surface.cells()}
    files, pickled = pickles()
    texts, computed = scripts(), {}
    for name, text in texts.items():
        left, _, _ = outcomes.run_script(text)
        computed[name] = _measured(_computed(left), left)

    folder.mkdir()
    _write(folder.with_name(f"{folder.name}.json"), names)
    _write(folder / "pickles.json", pickled)
    _write(folder / "scripts.json", computed)
    listing = "".join(f"# ---- {name}\n{text}" for name, text in texts.items())
    (folder / "scripts.txt").write_text(listing, encoding="utf-8")
    with zipfile.ZipFile(folder / "pickles.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{name}.pickle", content)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="the release's version or commit")
    folder = Path(__file__).with_name(parser.parse_args().name)
    if folder.with_name(f"{folder.name}.json").exists():
        parser.error(f"{folder.name} is recorded already, and a record is never changed.")
    with warnings.catch_warnings(action="ignore"):
        record(folder)

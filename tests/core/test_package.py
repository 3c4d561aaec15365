import ast
import dataclasses
import graphlib
import importlib.metadata
import inspect
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import dpteach as dp

SOURCE = Path(dp.__file__).parent


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, *code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def imports():
    """Module → what it imports, anywhere in its text."""
    found = {}
    for path in SOURCE.rglob("*.py"):
        names = found[".".join(path.relative_to(SOURCE.parent).with_suffix("").parts)] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names |= {node.module} | {f"{node.module}.{alias.name}" for alias in node.names}
    return found


def test_the_installed_version_is_the_packages():
    assert importlib.metadata.version("dpteach") == dp.__version__


def test_no_modules_import_each_other_in_a_circle():
    """`make lint` checks the layers, and the circles between packages."""
    graph = imports()
    graph["dpteach.core.solution"].remove("dpteach.accuracy.estimate")  # as pyproject.toml allows
    graph["dpteach.core.model"].remove("dpteach.methods")
    assert list(graphlib.TopologicalSorter(graph).static_order())


def test_importing_every_public_name_compiles_nothing(tmp_path):
    code = (
        "from numba.core import event\n"
        "with event.install_recorder('numba:compile') as compiled:\n"
        "    from dpteach import *\n"
        "print(len(compiled.buffer))"
    )
    assert python(["-c", code], NUMBA_CACHE_DIR=str(tmp_path)) == "0"
    assert not list(tmp_path.rglob("*.nbc"))


def test_the_same_seed_gives_the_same_numbers_on_any_number_of_threads():
    code = (
        "import dpteach as dp\n"
        "for model in dp.Growth(shocks=dp.AR1()), dp.International(countries=3):\n"
        "    print(dp.solve_scenarios(model, scenarios=37, seed=5).c.tobytes().hex()[::997])\n"
        "print(dp.solve_grid(dp.Growth(), points=30_000, search='monotone', howard=50).evaluations)"
    )
    assert len({python(["-c", code], NUMBA_NUM_THREADS=n) for n in ("1", "5")}) == 1


def test_the_small_tests_pass_with_the_jit_off():
    small = [str(path) for path in Path(__file__).parents[1].glob("*/test_small.py")]
    assert len(small) == 5
    arguments = ["-m", "pytest", "-q", "-p", "no:cacheprovider", *small]
    assert " passed" in python(arguments, NUMBA_DISABLE_JIT="1")


def test_results_are_immutable_and_print_a_summary():
    result = dp.solve_path(dp.Growth())
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.converged = False
    for numbers in (result.c, result.history["euler"]):
        with pytest.raises(ValueError, match="read-only"):
            numbers[0] = 1
    assert "largest residual" in repr(result)
    assert "<table>" in result._repr_html_()


@pytest.mark.parametrize(
    ("solve", "model", "settings", "field"),
    [
        (dp.solve_path, dp.Growth(), {}, "c"),
        (dp.solve_path, dp.International(), {"k0": [0.9, 1.2], "T": 9, "method": "parallel"}, "k"),
        (dp.solve_scenarios, dp.Growth(shocks=dp.AR1()), {"scenarios": 30}, "c"),
        (dp.solve_grid, dp.Growth(beta=0.8), {"points": 50, "howard": 3}, "value"),
        (dp.solve_life_cycle, dp.LifeCycle(), {"points": 513}, "assets"),
        (dp.solve_epstein_zin, dp.EpsteinZin(), {"states": 5}, "value"),
        (dp.solve_endogenous_grid, dp.Growth(), {}, "policy"),
    ],
)
def test_stepping_gives_the_same_answer_and_leaves_earlier_steps_alone(
    solve, model, settings, field
):
    steps = [(step, getattr(step, field).copy()) for step in solve.steps(model, **settings)]
    assert [step.converged for step, _ in steps] == [False] * (len(steps) - 1) + [True]
    assert all(np.array_equal(getattr(step, field), then) for step, then in steps)
    assert np.array_equal(steps[-1][1], getattr(solve(model, **settings), field))


JUNK = [None, "junk", -1, np.nan, np.inf, 10**400, [[1], [1, 2]], 1j, object()]
CALLS = {
    dp.Growth: (),
    dp.International: (),
    dp.LifeCycle: (),
    dp.EpsteinZin: (),
    dp.AR1: (),
    dp.MarkovChain.rouwenhorst: (),
    dp.MarkovChain.tauchen: (),
    dp.solve_path: (dp.Growth(),),
    dp.solve_scenarios: (dp.Growth(),),
    dp.solve_grid: (dp.Growth(),),
    dp.solve_life_cycle: (dp.LifeCycle(),),
    dp.solve_epstein_zin: (dp.EpsteinZin(),),
    dp.solve_endogenous_grid: (dp.Growth(),),
    dp.trace_search: ([1, 2],),
    dp.compare: (dp.Growth(),),
}


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_junk_in_any_argument_gets_an_error_that_names_it(call):
    parameters = list(inspect.signature(call).parameters.values())[len(CALLS[call]) :]
    for parameter in parameters:
        for junk in JUNK:
            a_constant_guess = parameter.name == "start" and junk == -1
            if not (junk is parameter.default or a_constant_guess):
                with pytest.raises(dp.InputError, match=parameter.name.removesuffix("s")):
                    call(*CALLS[call], **{parameter.name: junk})


@pytest.mark.parametrize(
    "call",
    [
        lambda: dp.solve_scenarios(dp.Growth(), T=100_000, scenarios=100_000),
        lambda: dp.solve_scenarios(dp.International(countries=2000), T=1000),
        lambda: dp.solve_grid(dp.Growth(), points=100_000, search="brute"),
        lambda: dp.solve_epstein_zin(dp.EpsteinZin(), search="brute"),
    ],
)
def test_sizes_past_the_limit_are_refused(call):
    with pytest.raises(dp.InputError, match="limit"):
        call()

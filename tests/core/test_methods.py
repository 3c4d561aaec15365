"""The registry, and the table of names that have moved."""

import subprocess
import sys
from dataclasses import replace
from importlib import import_module

import pytest

import dpteach as dp
from dpteach import endogenous_grid, moved
from dpteach.core.assumptions import Assumption
from dpteach.methods import METHODS
from dpteach_widgets import lesson

CAKE = {"utility": "ln c", "resources": "k", "beta": 0.9, "capital_range": (0, 1)}
TRAP = {"resources": "k^0.33 (1 + k^6 / (4^6 + k^6)) + 0.8 k", "beta": 0.85}


@pytest.mark.parametrize(
    ("model", "trusted", "jumps"),
    [
        (dp.Growth(), list(METHODS), False),
        (dp.Growth(delta=0.1, irreversible=True), ["grid", "dpnlp", "endogenous grid"], False),
        (dp.CustomGrowth(**CAKE), ["grid", "endogenous grid"], False),
        (dp.CustomGrowth(**TRAP), ["grid"], True),
        (dp.CustomModel(reward="x - x'", states=[0, 1]), ["grid"], True),
    ],
    ids=["growth", "irreversible", "cake", "trap", "discrete"],
)
def test_a_method_is_refused_where_an_assumption_that_it_needs_fails(model, trusted, jumps):
    assert [name for name in METHODS if name not in model.objections()] == trusted
    assert model.policy_may_jump == jumps
    for name, reason in model.objections().items():
        with pytest.raises(dp.InputError) as refusal:
            METHODS[name].require(model)
        assert reason in str(refusal.value)


def test_one_entry_in_the_registry_brings_a_method_to_compare_and_to_models(monkeypatch):
    strict = replace(endogenous_grid.METHOD, name="strict", needs=(Assumption.EULER_EQUATION,))
    monkeypatch.setitem(METHODS, "strict", strict)
    race = dp.compare(dp.Growth(beta=0.9), methods=["strict"], effort=3)
    assert race.table["strict"].policy_error < 1e-3
    assert "strict" in dp.CustomGrowth(**CAKE).objections()


def test_listing_the_methods_loads_no_solver():
    code = "import sys, dpteach.methods; print([m for m in sys.modules if m.endswith('.solve')])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_whatever_has_moved_is_where_the_table_says():
    for old, new in moved.MODULES.items():
        module = import_module(f"dpteach.{new}")
        name = next(
            n for n, x in vars(module).items() if getattr(x, "__module__", "") == module.__name__
        )
        assert getattr(import_module(f"dpteach.{old}"), name) is getattr(module, name)
    for old, new in moved.NAMES.items():
        assert new.rpartition(".")[2] in lesson.source("Code", old).markup

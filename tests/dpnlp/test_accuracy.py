"""Answers against true values, the paper's tables, closed forms and other methods."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import dpteach as dp
from dpteach.papers import dpnlp as paper

TRUE_VALUES = Path(__file__).with_name("true_values.json")


def build(kind: str, **parameters: float) -> Any:
    if kind == "two_country":
        return dp.TwoCountry(**parameters)
    return dp.LaborGrowth(shocks=paper.SHOCKS if kind == "stochastic" else None, **parameters)


@pytest.mark.parametrize(
    ("kind", "bound"), [("deterministic", 2e-5), ("stochastic", 2e-5), ("two_country", 3e-4)]
)
def test_true_values(kind: str, bound: float) -> None:
    data = json.loads(TRUE_VALUES.read_text())[kind]
    for row in data["rows"]:
        model = build(kind, beta=row["beta"], gamma=row["gamma"], eta=row["eta"])
        methods = {"c": "consumption", "l": "labor", "kplus": "next_capital", "V": "value"}
        if "I" in row:
            methods["I"] = "investment"
        for result, within in ((dp.solve_dpnlp(model), bound), (dp.solve_reference(model), 1e-8)):
            for key, method in methods.items():
                for shock, true in enumerate(row[key] if kind == "stochastic" else [row[key]]):
                    ours = getattr(result, method)(data["k"], shock)
                    np.testing.assert_allclose(ours, true, within, within * (key in ("V", "I")))


def test_tables() -> None:
    rows = [row for table in paper.TABLES for row in list(table.steps())[-1].rows]
    entries: list[Any] = [entry for row in rows for entry in row.entries]
    assert len(entries) == 126
    assert all(entry.ours < 1.1 * entry.published for entry in entries)
    different = [entry for entry in entries if entry.verdict == "different"]
    assert len(different) <= 5
    assert all("falls to" in entry.reason for entry in different)


def test_finer_settings_beat_every_entry() -> None:
    for cases in paper.CASES.values():
        for model, published in cases:
            result = dp.solve_dpnlp(model, **paper.FINER_SETTINGS[model.stocks])
            assert (np.array(result.errors(dp.solve_reference(model))) < published).all()


@pytest.mark.parametrize("kind", ["deterministic", "stochastic", "two_country", "growth"])
@pytest.mark.slow
def test_random_draws(kind: str) -> None:
    rng, failures = np.random.default_rng(2013), 0
    for draw in range(300):
        gamma, eta, patience = np.exp(rng.uniform(*np.log([[0.3, 0.1, 0.005], [10, 8, 0.2]])))
        shared = {"beta": 1 - patience, "gamma": gamma if draw % 10 else 1.0}
        if kind == "growth":
            delta = rng.uniform(0.02, 1) if draw % 3 else 1.0
            model = dp.Growth(alpha=rng.uniform(0.1, 0.7), delta=delta, **shared)
        else:
            model = build(kind, eta=eta, **shared)
        result = dp.solve_dpnlp.quietly(model)
        failures += not result.converged or result.caveat
        if result.converged:
            assert max(result.errors(dp.solve_reference(model, tol=1e-7))) < 3e-4, model
    assert failures <= 3


def test_no_setting_is_both_converged_and_wrong() -> None:
    rng, outcomes = np.random.default_rng(7), set()
    for _ in range(150):
        beta, gamma, eta = rng.uniform([0.8, 0.3, 0.1], [0.995, 10, 8])
        model, degree = dp.LaborGrowth(beta=beta, gamma=gamma, eta=eta), int(rng.integers(2, 26))
        result = dp.solve_dpnlp.quietly(
            model,
            degree=degree,
            nodes=degree + int(rng.integers(1, 6)),
            shape_nodes=int(rng.integers(2, 100)),
            monotone=rng.random() < 0.7,
            concave=rng.random() < 0.7,
            expanded=rng.random() < 0.7,
        )
        error = max(result.errors(dp.solve_reference(model)))
        assert error < (1e-3 if result.converged else np.inf)
        outcomes.add(result.outcome)
    assert outcomes == {"solved", "degree too low", "spurious optimum", "unbounded"}


@pytest.mark.parametrize("shocks", [None, paper.SHOCKS, dp.AR1(0.9, 0.02)])
def test_closed_form_with_its_derivatives(shocks: Any) -> None:
    model = dp.Growth(beta=0.95, gamma=1.0, shocks=shocks)
    k, weight = np.linspace(*model.domain(), 40), model.alpha / (1 - model.alpha * model.beta)
    for result, within in ((dp.solve_dpnlp(model), 1e-5), (dp.solve_reference(model), 1e-10)):
        assert ("Rouwenhorst" in result.message) == isinstance(shocks, dp.AR1)
        for shock, theta in enumerate(model.chain.values):
            policy = model.exact_policy(k, theta)
            np.testing.assert_allclose(result.next_capital(k, shock), policy, within)
            np.testing.assert_allclose(result.value(k, shock), model.exact_value(k)[shock], within)
            np.testing.assert_allclose(result.value(k, shock, 1), weight / k, 10 * within)
            np.testing.assert_allclose(result.value(k, shock, 2), -weight / k**2, 300 * within)


def test_irreversible_investment_against_a_grid() -> None:
    model = dp.Growth(beta=0.9, gamma=1.0, delta=0.05, irreversible=True)
    k = 5 * model.steady_state().k * 0.95 ** (np.arange(1200, -1, -1) / 27)  # 0.95 k is on the grid
    low, high = k[0], k[-1]
    c = (k**model.alpha + 0.95 * k)[:, None] - k
    utility = np.where((c > 0) & (k >= 0.9499 * k[:, None]), np.log(c.clip(1e-300)), -np.inf)
    V = np.zeros(len(k))
    for _ in range(120):
        V = (utility + model.beta * V).max(axis=1)
    result = dp.solve_dpnlp(model, degree=30, domain=(low, high), tol=2e-3)
    assert (result.next_capital(k) >= 0.95 * k * (1 - 1e-15)).all()
    assert result.investment(high) == pytest.approx(0, abs=1e-12)
    np.testing.assert_allclose(result.value(k), V, atol=5e-4)


@pytest.mark.parametrize(
    "utility", ["log(c - 0.5)", "1e-9 * log(c - 0.5)", "1e9 * log(c - 0.5) + 1e12"]
)
def test_subsistence_in_any_units_of_utility(utility: str) -> None:
    model = dp.CustomGrowth(utility=utility, resources="theta * k**0.3 + 0.9 * k", beta=0.95)
    assert max(dp.solve_dpnlp(model).errors(dp.solve_reference(model))) < 1e-6


def test_reference_follows_a_perfect_foresight_path() -> None:
    model = dp.Growth(beta=0.95, gamma=3.0, delta=0.1)
    k0 = model.domain()[0]
    path = dp.solve_path(model, T=400, k0=k0, method="newton")
    np.testing.assert_allclose(dp.solve_reference(model).simulate(k0, 50).k, path.k[:51], 1e-8)


def test_reference_widens_a_domain_that_the_policy_leaves() -> None:
    narrow, usual = (dp.solve_reference(dp.LaborGrowth(), domain=d) for d in ((0.3, 0.5), None))
    assert narrow.domain[1] > 1
    assert narrow.consumption(0.4) == pytest.approx(usual.consumption(0.4), rel=1e-8)

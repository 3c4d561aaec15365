"""Formulas as lecture notes print them, and those that are valid but probably not meant."""

import warnings
from xml.etree import ElementTree

import numpy as np
import pytest

import dpteach as dp
from dpteach.formulas.parser import VARIABLES, parameter_names
from dpteach.formulas.tree import evaluate
from dpteach.formulas.typeset import wrapping
from dpteach_widgets import lesson
from tests.custom.test_notation import COBB_DOUGLAS, tree

REWARDS = [
    ("(x - x')^+ - 2", "max(x - y, 0) - 2"),
    ("3 [x - x']^{+} x", "3 * max(x - y, 0) * x"),
    ("(x - x')⁺ + (x - 2x')^-", "max(x - y, 0) + max(2 * y - x, 0)"),
    ("(x - x')_+ - 2 (x' - x)_{+}", "max(x - y, 0) - 2 * max(y - x, 0)"),
    ("(x-x')^+-(x'>x)", "max(x - y, 0) - (y > x)"),
    ("x'^+2 + 2^-x", "y**2 + 2.0**-x"),
    (r"x - 4 \mathbb{1}\{x' > x\}", "x - 4 * (y > x)"),
    (r"x \mathbf{1}_{\{x' \neq x\}} - 1_{x' = 0}", "x * (y != x) - (y == 0)"),
    (r"2 𝟙(x' < x) + 3 \mathbb{I}[x' ≥ 2]", "2 * (y < x) + 3 * (y >= 2)"),
    (
        r"\begin{cases} x & \text{if } x' = 0, \\ 2x' & x' > x "
        r"\\ -1 & \text{otherwise.} \end{cases}",
        "x if y == 0 else 2 * y if y > x else -1",
    ),
    (
        r"5 - 2\begin{cases} x, & \text{for } x' < x \\ x', & \text{when } x' \ge x \\ \end{cases}",
        "5 - 2 * max(x, y)",
    ),
    ("x if x' = 0, 2 x' if x' > x; -1 otherwise", "x if y == 0 else 2 * y if y > x else -1"),
    ("x - x', x' ≤ x", "x - y if y <= x else -inf"),
    (r"x - x', \quad x' \le x,\ x' > 0.", "x - y if 0 < y <= x else -inf"),
    ("x - x' s.t. x' = 0 or x' = 2, x > 0", "x - y if y in (0, 2) and x > 0 else -inf"),
    ("1 if x' > x else 2, x' < 2", "(1 if y > x else 2) if y < 2 else -inf"),
]


@pytest.mark.parametrize(("text", "python"), REWARDS)
def test_a_reward_means_what_it_does_in_print(text, python):
    for x, y in np.ndindex(4, 4):
        expected = eval(python, {"x": x, "y": y, "inf": np.inf})
        assert evaluate(tree("reward", text), {"x": 1.0 * x, "x_next": 1.0 * y}) == expected
    assert len(ElementTree.fromstring(f"<p>{wrapping(text, VARIABLES['reward'])}</p>"))


@pytest.mark.parametrize(
    "utility",
    [
        "c^(1-σ)/(1-σ), σ > 0",
        r"\begin{cases} \frac{c^{1-σ}}{1-σ} & σ \neq 1 \\ \ln c & σ = 1 \end{cases}",
    ],
)
@pytest.mark.parametrize("sigma", [1, 2])
def test_utility_with_a_condition_on_its_parameter(utility, sigma):
    model = dp.CustomGrowth(utility=utility, parameters={"σ": sigma}, beta=0.9)
    expected = dp.solve_reference(dp.Growth(beta=0.9, gamma=sigma)).consumption(0.15)
    assert dp.solve_reference(model).consumption(0.15) == pytest.approx(expected)


def test_an_inventory_with_a_positive_part():
    demand = dp.MarkovChain(range(4), np.full((4, 4), 0.25))
    reward = "2 min(x,θ) - 0.1 (x-θ)^+ - (x'>x)"
    model = dp.CustomModel(reward=reward, states=range(8), beta=0.95, shocks=demand)
    assert dp.solve_grid(model).value[2, 0] == pytest.approx(53.15, abs=5e-3)


@pytest.mark.parametrize(
    "text",
    [
        r"c_t + k_{t+1} \le \theta_t k_t^\alpha + (1 - \delta) k_t",
        "θ k^α + (1 - δ) k ≥ c + k′",
        "θ k^α + (1 - δ) k = c + k′",
        "c + k' - (1 - δ) k = θ k^α",
        "c = θ k^α + (1 - δ) k - k'",
        "c + k' <= θ k^α + (1 - δ) k, c ≥ 0",
        "2 c + 2 k' = 2 θ k^α + 2 (1 - δ) k",
    ],
)
def test_a_budget_may_be_arranged_in_any_way(text):
    point = {"k": 2.0, "theta": 1.1, "alpha": 0.3, "delta": 0.1}
    found, expected = (evaluate(tree("resources", each), point) for each in (text, COBB_DOUGLAS))
    assert found == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize("condition", [", k' ≥ -b", " s.t. -b <= k_{t+1}, c > 0", ", k' + b ≥ 0"])
def test_a_limit_after_the_budget(condition):
    text = f"c + k' = 1.02 k + θ{condition}"
    model = dp.CustomGrowth(resources=text, parameters={"b": 2}, beta=0.9, capital_range=(-2, 5))
    assert dp.solve_endogenous_grid(model).next_capital(-1.99) == -2
    assert parameter_names(resources=text) == ["b"]


N, SHOCKS = 0.03, dp.MarkovChain.rouwenhorst(3, 0.8, 0.02)
# With x = (1 + n) k as the state, the price is gone.
PRICED, UNPRICED = (
    dp.CustomGrowth(
        utility="ln(c - 0.2)", resources=text, parameters={"n": N}, beta=0.93, shocks=SHOCKS
    )
    for text in ("c + (1 + n) k' = θ k^0.3 + 0.9 k", "θ (k/(1 + n))^0.3 + 0.9 k/(1 + n)")
)


@pytest.mark.parametrize(
    ("solve", "options"),
    [
        (dp.solve_grid, {"points": 1500, "search": "auto"}),
        (dp.solve_endogenous_grid, {}),
        (dp.solve_dpnlp, {}),
        (dp.solve_reference, {}),
        (dp.solve_simulation, {"degree": 3, "T": 500}),
        (dp.solve_backward, {"T": 5}),
    ],
)
def test_a_price_on_saving_is_a_change_of_units(solve, options):
    ours, theirs = (solve(model, **options) for model in (PRICED, UNPRICED))
    k = PRICED.steady_state().k
    assert ours.consumption(k, shock=1) == pytest.approx(
        theirs.consumption(k * (1 + N), shock=1), 1e-4
    )
    for frame in (ours.simulate(k, T=4).to_frame(), ours.to_frame().query("k > 1")):
        k_next = frame.get("k_next", frame.k.shift(-1))
        gap = frame.c + (1 + N) * k_next - frame.theta * frame.k**0.3 - 0.9 * frame.k
        assert gap.abs().max() < 1e-9
    assert ours.accuracy().policy_error == pytest.approx(theirs.accuracy().policy_error, 0.3, 1e-8)
    eaten = [
        max(np.nanmax(trace.y) for trace in each.plot().data if trace.yaxis == "y")
        for each in (ours, theirs)
    ]
    assert eaten[0] == pytest.approx(eaten[1], rel=0.01)


def test_the_price_in_paths_steady_states_and_the_race():
    assert PRICED.steady_state().c == pytest.approx(UNPRICED.steady_state().c)
    assert "subsistence: 0.2\n" in repr(PRICED)
    for solve in (dp.solve_path, dp.solve_scenarios):
        ours, theirs = solve(PRICED, T=30, k0=1), solve(UNPRICED, T=30, k0=1 + N)
        assert ours.c == pytest.approx(theirs.c) and (1 + N) * ours.k == pytest.approx(theirs.k)
    ours, theirs = (dp.compare(each, effort=2).to_frame() for each in (PRICED, UNPRICED))
    for column in ("policy_error", "welfare_loss"):
        assert ours[column].to_numpy() == pytest.approx(theirs[column].to_numpy(), rel=0.1)


@pytest.mark.parametrize("text", ["c + k'/(1 + r) = k", "k' = (1 + r)(k - c)", "c + q k' ≤ k"])
def test_a_cake_that_earns_interest_against_the_closed_form(text):
    parameters = {"q": 1 / 1.05} if "q" in text else {"r": 0.05}
    model = dp.CustomGrowth(resources=text, parameters=parameters, beta=0.9, capital_range=(0, 10))
    solution = dp.solve_endogenous_grid(model)
    assert solution.consumption(4) == pytest.approx(0.4)
    assert solution.next_capital(4) == pytest.approx(1.05 * 3.6)


def test_the_lab_takes_a_whole_budget():
    lab, text = lesson.lab("your_model"), "c + (1 + n) k' ≤ k^α + (1 - δ) k"
    policies = lab.solve(resources=text, p_n=N).policies
    assert policies.c[0] + (1 + N) * policies.saved[0] == pytest.approx(
        policies.k**0.33 + 0.9 * policies.k
    )
    shown = ElementTree.fromstring(f"<p>{wrapping(text, VARIABLES['resources'])}</p>")
    assert "".join(shown.itertext()).replace("\u2062", "").replace(" ", "")[:12] == "c+(1+n)k′≤kα"


@pytest.mark.parametrize(
    ("role", "text", "cause"),
    [
        ("reward", r"V(x) = \max_{x'} \{ x - x' + \beta V(x') \}", "whole Bellman.*before β V"),
        ("utility", "V(k) = max ln c + β E V(k')", "whole Bellman.*one period's utility"),
        ("utility", r"\sum_{t=0}^\infty \beta^t \ln c_t", "whole sum over time"),
        ("resources", "c + a' = (1 + r) a + θ", "Call the state k"),
        ("resources", "c + k' ≥ k^0.3", "turn the inequality round"),
        ("resources", "c + k'/θ = k", "depends on parameters alone"),
        ("resources", "c + k' + (k' - k)^2 = k", "must have the form"),
        ("resources", "c + k' = k^0.3, k' ≥ 0.9 k", "irreversible=True"),
        ("resources", "c + k' = k^0.3, k' ≤ 5", "beside the budget"),
        ("reward", "x - 0,5 > x'", "decimals with a point"),
        ("reward", r"\begin{cases} x & x' > 0", "never ended"),
        ("reward", r"\begin{cases} x \\ x' \end{cases}", "needs a value"),
        ("reward", "x' if x > 0 & x < 2", "the word “and”"),
    ],
)
def test_what_cannot_be_read_is_told_what_to_write(role, text, cause):
    with pytest.raises(dp.InputError, match=cause):
        tree(role, text)


@pytest.mark.parametrize(
    ("given", "notice"),
    [
        ({"resources": "e^θ k^0.33 + 0.9k", "shocks": dp.AR1()}, "already a level"),
        ({"resources": "exp(θ) k^0.33", "shocks": SHOCKS}, "already a level"),
        ({"utility": "c^1-γ/1-γ", "parameters": {"γ": 2}}, "exponent is 1 alone"),
        ({"utility": "c^(1-γ)/1-γ", "parameters": {"γ": 0.5}}, "divided by 1 alone"),
        ({"resources": "k^1/3"}, "exponent is 1 alone"),
        ({"resources": "2 k^2/3"}, r"k\^\(2/3\)"),
        ({"resources": "k^θ + 0.9 k"}, "without shocks it is 1"),
        ({"resources": "k^0.3 + 0.9 K", "parameters": {"K": 1}}, "K is a parameter"),
    ],
)
def test_what_is_probably_not_meant_gets_a_notice(given, notice):
    with pytest.warns(UserWarning, match=notice):
        assert dp.CustomGrowth(**given).notices


@pytest.mark.parametrize(
    "given",
    [
        {"utility": "c - c^2 / 20"},
        {"utility": "c^-4/-4", "resources": "1.1 k^1"},
        {"resources": "θ k^0.3 (1 + (k > K))", "parameters": {"K": 1}},
        {"resources": "e^θ k^0.3", "shocks": dp.MarkovChain([-0.1, 0.1], np.full((2, 2), 0.5))},
    ],
)
def test_what_may_well_be_meant_gets_none(given):
    with warnings.catch_warnings(action="error"):
        assert not dp.CustomGrowth(**given).notices

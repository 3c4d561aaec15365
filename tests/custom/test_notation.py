"""What people really type: LaTeX, dates, equations and conditions; and any mangling of them."""

import random
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest

import dpteach as dp
from dpteach.formulas.parser import VARIABLES, parse
from dpteach.formulas.tokens import Formula
from dpteach.formulas.tree import evaluate
from dpteach.formulas.typeset import wrapping
from dpteach_widgets.parts import examples

COBB_DOUGLAS = "θ k^α + (1 - δ) k"
SAME = [
    ("utility", r"\frac{c_t^{1-\gamma} - 1}{1-\gamma}", "(c^(1-γ) - 1)/(1-γ)"),
    ("utility", r"$u(c_{t}) = \ln\left(c_t - \bar{c}\right)$", "ln(c - c_bar)"),
    ("utility", r"-\dfrac{1}{\varphi}\, \mathrm{e}^{-\varphi c}", "-(1/φ) e^(-φ c)"),
    ("utility", r"\log(cₜ - c_{min})", "ln(c - c_min)"),
    ("resources", r"\theta_t k_t^\alpha + \left(1-\delta\right)k_t", COBB_DOUGLAS),
    ("resources", r"c_t + k_{t+1} = \theta_{t} k_t^{\alpha} + (1-\delta) k_t", COBB_DOUGLAS),
    ("resources", "k_{t + 1} = θ k_t^α - c_t + (1 - δ) k_t", COBB_DOUGLAS),
    ("resources", "kₜ₊₁ = θₜ kₜ^α + (1 - δ) kₜ - cₜ", COBB_DOUGLAS),
    ("resources", "k′ + c = θ k^α + (1 - δ) k", COBB_DOUGLAS),
    ("resources", r"F(k, θ) = \max\{k, \frac{1}{2} \sqrt{k}\}", "max(k, (1/2) sqrt(k))"),
    ("reward", r"x_t - x_{t+1} \text{ if } x_{t+1} \leq x_t", "x - x_next if x_next <= x"),
    ("reward", "r(x, x’) = c x′ where 0 ≤ x' ≠ k", "c x_next if 0 <= x_next and x_next != k"),
]
REWARDS = [examples.INVENTORY, examples.REPLACEMENT, examples.JOB_SEARCH, examples.ADJUSTMENT]


def tree(role, text):
    return parse(Formula(role, text), VARIABLES[role])


@pytest.mark.parametrize(("role", "typed", "plain"), SAME)
def test_a_textbooks_notation_means_the_plain_formula(role, typed, plain):
    assert tree(role, typed) == tree(role, plain)


@pytest.mark.parametrize(
    ("text", "python"),
    [
        ("x - 3 (x' > x) + (x' >= x)", "x - 3 * (y > x) + (y >= x)"),
        (r"\mathbb{1}\{x' \ne x\} + 2 [x' == 1]", "(y != x) + 2 * (y == 1)"),
        ("x' if 0 < x' <= x else -inf", "y if 0 < y <= x else -inf"),
        ("1 if x' < x else 2 if x' = x else -∞", "1 if y < x else 2 if y == x else -inf"),
        ("x if x' = 0 or x = 2 and x' > 1", "x if y == 0 or (x == 2 and y > 1) else -inf"),
        ("x if (x' = 0 or x = 2) and x' < 1", "x if (y == 0 or x == 2) and y < 1 else -inf"),
    ],
)
def test_conditions_mean_what_they_do_in_python(text, python):
    for x, y in np.ndindex(3, 3):
        expected = eval(python, {"x": x, "y": y, "inf": np.inf})
        assert evaluate(tree("reward", text), {"x": x, "x_next": y}) == expected


def test_conditions_are_typeset_in_the_order_typed():
    markup = wrapping("x - (x' > 1) if x' ≥ x or x_{t+1} < 1 else -∞", VARIABLES["reward"])
    root = ElementTree.fromstring(f"<p>{markup}</p>")
    assert "".join(root.itertext()).replace(" ", "") == "x−(x′>1)ifx′≥xorx′<1else−∞"
    assert len(root) == 5


def test_a_comparison_is_compiled_for_a_growth_model():
    model = dp.CustomGrowth(resources="k^0.5 - 0.1 (k > 1) + (k if k >= 9 else 0)")
    assert model.F([0.25, 4, 9], 1.0).value == pytest.approx([0.5, 1.9, 11.9])
    assert "not concave" in model.objections()["dpnlp"]


@pytest.mark.parametrize(
    ("role", "text", "cause"),
    [
        ("resources", "k^0.3 - k_{t+1}", "tomorrow's k.*split into c and k′"),
        ("resources", "k_{t-1}^0.3", "write k_t here"),
        ("resources", "k' = k^0.3", "must have the form"),
        ("resources", "k^0.3 - c_t", "not on c"),
        ("utility", "ln c_t + β ln c_{t+1}", "one period"),
        ("utility", r"\frac12 c", "braces"),
        ("utility", r"\int c", "of LaTeX"),
        ("reward", "x - 2 x' > x", "comparison in brackets"),
        ("reward", "x' if x", "takes a comparison"),
        ("reward", "x' else 2", "cannot stand here"),
        ("reward", "x' θ'", "today's θ"),
    ],
)
def test_a_mistake_is_told_its_cause(role, text, cause):
    with pytest.raises(dp.InputError, match=cause):
        tree(role, text)


def test_a_parameter_that_was_given_a_dated_name_stays_one():
    model = dp.CustomGrowth(resources="theta_t k^0.5", parameters={"theta_t": 3})
    assert model.F(4.0, 1.0).value == pytest.approx(6)


@pytest.mark.parametrize(
    ("utility", "name"),
    [("ln(c) + ψ ln(1 - l)", "l"), ("ln(c - ψ n_t^2)", "n_t"), ("ln c - ψ h", "h")],
)
def test_labour_that_is_only_a_number_gets_a_notice(utility, name):
    with pytest.warns(UserWarning, match=f"{name} is a parameter.*labour is not chosen"):
        dp.CustomGrowth(utility=utility, parameters={"ψ": 0.1, name: 0.3})
    assert not dp.CustomGrowth(utility="ln(c - h)", parameters={"h": 0.1}).notices


def test_a_shock_that_is_only_a_number_gets_a_notice():
    with pytest.warns(UserWarning, match="no effect.*z is a parameter.*write θ"):
        model = dp.CustomGrowth(resources="z k^0.3", parameters={"z": 1}, shocks=dp.AR1())
    assert "z is a parameter" in repr(model)


PIECES = [
    *"xkcθ01'+-*/^(){}_=<>≤$ \\,∞ₜ",
    r"\frac",
    r"\left(",
    r"\right)",
    r"\bar{",
    "_{t+1}",
    "_t",
]
PIECES += [" if ", " else ", " and ", " or ", "inf", "ln", "x'"]


def mangled(rng, text):
    for _ in range(rng.randrange(4)):
        i = rng.randrange(len(text) + 1)
        j = i + rng.choice([0, 0, 1, 3, 9])
        text = text[:i] + rng.choice(["", rng.choice(PIECES), text[i:j] * 2]) + text[j:]
    return text


def test_any_mangling_gives_a_model_or_an_input_error():
    rng, models = random.Random(0), dict.fromkeys(VARIABLES, 0)
    formulas = [case[:2] for case in SAME] + [("reward", text) for text in REWARDS]
    for _ in range(2500):
        role, text = rng.choice(formulas)
        text = mangled(rng, text)
        try:
            names = set(tree(role, text).names()) - {*VARIABLES[role], "beta"}
            given = {role: text, "parameters": dict.fromkeys(names, 0.5)}
            ElementTree.fromstring(f"<p>{wrapping(text, VARIABLES[role])}</p>")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # notices
                if role == "reward":
                    model = dp.CustomModel(**given, states=range(4), beta=0.5)
                    assert not np.isnan(dp.solve_grid.quietly(model).value).any()
                else:
                    ends = rng.choice([{}, {"capital_range": (0, 5)}, {"least_capital": -1}])
                    model = dp.CustomGrowth(**given, **ends)
            ElementTree.fromstring(f"<div>{model._repr_html_()}</div>")
        except dp.InputError:
            continue
        models[role] += 1
    assert min(models.values()) > 100

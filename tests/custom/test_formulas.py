"""Reading and typesetting formulas."""

import ast
import math
import random
import subprocess
import sys
from xml.etree import ElementTree

import numba
import numpy as np
import pytest

import dpteach as dp
from dpteach.core import primitives
from dpteach.formulas import compiler, mathml, parameter_names, symbolic
from dpteach.formulas.curves import TreeCurve
from dpteach.formulas.parser import parse
from dpteach.formulas.tokens import Formula
from dpteach.formulas.tree import evaluate

VARIABLES = ("k", "theta")
VALUES = {"k": 1.7, "theta": 1.1, "alpha": 0.3, "delta": 0.2, "A": 2.0, "k_bar": 0.4}


def tree(text):
    return parse(Formula("resources", text), VARIABLES)


@pytest.mark.parametrize(
    ("text", "python"),
    [
        ("θk^α + (1−δ)k", "theta * k**alpha + (1 - delta) * k"),
        ("ϑ·𝑘^𝛼 × 2 ÷ 3", "theta * k**alpha * 2 / 3"),
        (r"\theta \cdot k^{\alpha}", "theta * k**alpha"),
        ("k² − 3k⁻¹ + kᵅ", "k**2 - 3 * k**-1 + k**alpha"),
        ("k¹⁻ᵟ(1 - δ)", "k ** (1 - delta) * (1 - delta)"),
        ("-k^2^alpha", "-(k ** (2**alpha))"),
        ("A(1 - δ)[k + 1]", "A * (1 - delta) * (k + 1)"),
        ("k^α θ", "k**alpha * theta"),
        ("ln k + LOG(k)^2", "log(k) + log(k) ** 2"),
        ("2e^-k + 1e-1 + .5e", "2 * exp(-k) + 0.1 + 0.5 * exp(1)"),
        ("√k + sqrt(k - k̄)", "k**0.5 + (k - k_bar) ** 0.5"),
        ("1 - k - 2 / k / 3 * A", "1 - k - 2 / k / 3 * A"),
        ("max(k, A) + min(k, A) * abs(-k)", "A + k * k"),
    ],
)
def test_spellings(text, python):
    expected = eval(python, {"log": math.log, "exp": math.exp}, VALUES)
    assert evaluate(tree(text), VALUES) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("1/2", "k", "ambiguous"),
        ("1/2 ", "k", "ambiguous"),
        ("e^-2", "k", "ambiguous"),
        ("k^α", "θ", "ambiguous"),
        ("", "Ak^α", r"A\*k"),
        ("", "ln k^2", "brackets"),
        ("k ", "2", "operator"),
        ("k + ", "(1 - δ", "never closed"),
        ("k", ")", "no opening"),
        ("(k", "]", "no opening"),
        ("k^0", ",3", "point"),
        ("k *", "", "missing"),
        ("k * ", "* 2", "missing"),
        ("y ", "= k", "right-hand side"),
        ("k + ", "sin(k)", "not one of the functions"),
        ("k + ", "max(k)", "two arguments"),
        ("k - ", "c", "not on c"),
        ("k^", "α", "alpha has no value"),
        ("k * ", "1e99", "constant"),
        ("k * ", "1e-999", "constant"),
        ("k + 9^9", "^9^9", "no finite value"),
        ("k + ", "ln(-k)", "no finite value"),
        ("k", ".real", "no meaning"),
        ("", "__import__('os')", "no meaning"),
        ("(" * 20, "(k" + ")" * 21, "nested"),
        ("", "", "empty"),
    ],
)
def test_a_mistake_is_pointed_at(before, after, message):
    with pytest.raises(dp.InputError, match=message) as caught:
        dp.CustomGrowth(resources=before + after)
    _, shown, caret = str(caught.value).split("\n")
    assert shown[caret.index("^") :] == after


@pytest.mark.parametrize("text", ["k" + " " * 400, "k" + "+k" * 100])
def test_length_is_limited(text):
    with pytest.raises(dp.InputError, match=r"limit|at most"):
        tree(text)


def test_parameter_names():
    names = parameter_names("ln(c − c̄) + β e", "Aθk^α + (1 - delta)k + α + λ₁")
    assert names == ["c_bar", "A", "alpha", "delta", "lambda1"]


def test_mathml_looks_as_typed():
    root = ElementTree.fromstring(mathml("theta*ln(k)^(1-α)/(2 + k_min) - [1-δ]k", VARIABLES))
    assert "".join(root.itertext()) == "θ⋅ln(k)1−α2+kmin−[1−δ]\u2062k"
    assert [len(root.findall(f".//{tag}")) for tag in ("mfrac", "msup", "msub")] == [1, 1, 1]


def test_checking_and_typesetting_need_no_sympy():
    script = (
        "import sys, dpteach.formulas as f, dpteach as dp;"
        "f.mathml('ln c', ('c',)); f.parameter_names('ln c', 'k^a'); repr(dp.CustomGrowth());"
        "assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["k", "k", "k", "θ", "α", "2", "0.5", "1"])
    forms = ["({} + {})", "({} - {})", "{} * {}", "({} / ({}))", "({})^({})", "({})^2", "(-{})"]
    forms += ["ln({})", "exp({})", "sqrt({})", "tanh({})", "abs({})", "min({}, {})", "max({}, {})"]
    return rng.choice(forms).format(*(random_formula(rng, rng.randrange(depth)) for _ in "ab"))


def test_any_text_gives_a_model_or_an_input_error(monkeypatch):
    def forbidden(*arguments):
        raise AssertionError("checking a model must build no code")

    monkeypatch.setattr(compiler, "_build", forbidden)
    pieces = [*"kcθα019.,+-*/^()[]{} e²⁻√_'\"<>&=\\\n\x00\ud800٣", "ln", "**", "9e9", "exec", "max"]
    rng, models = random.Random(0), 0
    for trial in range(2000):
        role = rng.choice(["utility", "resources"])
        text = "".join(rng.choices(pieces, k=rng.randint(0, 9)))
        if trial % 4 == 0:
            text = random_formula(rng, 4)
            text = text.replace("k", "c").replace("θ", "c") if role == "utility" else text
        try:
            model = dp.CustomGrowth(**{role: text}, parameters={"α": 0.3} if "α" in text else {})
        except dp.InputError:
            continue
        models += 1
        assert "grid" not in model.objections()
        ElementTree.fromstring(f"<div>{model._repr_html_()}</div>")
    assert models > 200


def test_the_compiled_source_holds_none_of_the_text():
    source = symbolic.source(tree("exit * k^quit"), VARIABLES, {"exit": 0, "quit": 1})
    names = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    assert {name.rstrip("0123456789") for name in names} == {"x", "p", "v", "power"}


def test_symbolic_derivatives_agree_with_numerical_ones(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    rng, compared = random.Random(1), 0
    p = primitives.parameters(own=0.3)
    for _ in range(300):
        formula, k = tree(random_formula(rng, 4)), np.array([rng.uniform(0.3, 3)])
        curve = TreeCurve("resources", formula, {"alpha": 0.3})
        with np.errstate(all="ignore"):
            parts = [evaluate(node, VALUES | {"k": k}) for node in formula.walk()]
            if not all(1e-3 < abs(part) < 1e3 for part in parts):
                continue
            curvature = (curve.slopes(k + 1e-6, 1.1) - curve.slopes(k - 1e-6, 1.1)) / 2e-6
            expected = np.concatenate([curve.values(k, 1.1), curve.slopes(k, 1.1), curvature])
        function = compiler.from_tree.__wrapped__(formula, VARIABLES, (("alpha", 0),))
        assert function(k[0], 1.1, p) == pytest.approx(expected, rel=1e-6, abs=1e-7)
        compared += 1
    assert compared > 150


def test_exponential_utility_is_concave_though_it_underflows():
    assert not dp.CustomGrowth(utility="-exp(-2 c)", resources="k^0.3 + 0.9 k").objections()

"""Files that no rule was written for, and relatives of them."""

import json
from pathlib import Path

import numpy as np
import pytest

import dpteach as dp

FILES = Path(__file__).parent / "files" / "more"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))
CHAIN = dp.MarkovChain([0.9, 1.1], [[0.8, 0.2], [0.3, 0.7]])

pytestmark = pytest.mark.filterwarnings("ignore::dpteach.errors.DataWarning")


@pytest.mark.parametrize("name", EXPECTED)
def test_each_gives_its_numbers(name):
    expected = EXPECTED[name]
    found = getattr(dp, expected["reader"])(FILES / name, **expected["arguments"])
    if "q" in expected:
        deaths = {age: 1 - found.survival[int(age) - 20] for age in expected["q"]}
        assert deaths == pytest.approx(expected["q"])
    else:
        assert found.transition == pytest.approx(np.array(expected["transition"]), abs=1e-6)


def test_two_decimals_are_rescaled_with_a_warning():
    with pytest.warns(UserWarning, match="row 1 sums to 1.01, row 2 sums to 0.99"):
        dp.read_markov_chain(FILES / "chain_two_decimals.csv", values=[1, 2, 3])


@pytest.mark.parametrize(
    "line",
    [
        'print("%.2f" % z[0])  # 1) the first',
        "print(len(z) // 2, '#')",
        "m = [n % 2 for n in range(4)]",
        'print("mean",\n      len(z) % 2)',
        "% a) a comment with a bracket",
    ],
)
def test_a_comment_mark_inside_brackets_is_no_comment(line):
    text = f"z = [0.9, 1.1]\nP = [[0.8, 0.2],  % low (a)\n     [0.3, 0.7]]\n{line}\n"
    assert dp.read_markov_chain(text.encode()) == CHAIN


def test_a_matrix_product_in_r_is_not_taken_for_a_comment():
    text = "z <- c(0.9, 1.1)\nP <- matrix(c(0.8, 0.3, 0.2, 0.7), nrow=2)\nP <- P %*% P\n"
    with pytest.raises(dp.InputError, match="would have to be run"):
        dp.read_markov_chain(text.encode())


def q(age, scale=1):
    return round(scale * 0.0004 * 1.08 ** (age - 20), 6)


@pytest.mark.parametrize(
    ("suffix", "encoding"),
    [("세", "cp949"), ("歳", "cp932"), ("岁", "gbk"), ("歲", "big5"), (" лет", "cp1251")],
)
def test_ages_with_a_word_in_any_code_page(suffix, encoding):
    rows = "".join(f"{age}{suffix},{q(age)}\n" for age in range(100))
    table = dp.read_life_table(f"{suffix},qx\n{rows}".encode(encoding))
    assert table.survival[30] == pytest.approx(1 - q(50))


@pytest.mark.parametrize("codes", ["MF", "mw", "HF", "MFT"])
def test_letters_for_the_sexes_under_any_heading(codes):
    rows = [f"{age},{code},{q(age, 1 + i)}" for i, code in enumerate(codes) for age in range(90)]
    file = "\n".join(["age,płeć,qx", *rows]).encode()
    assert dp.read_life_table(file, sex="female").survival[30] == pytest.approx(1 - q(50, 2))
    with pytest.raises(dp.InputError, match="Whose table"):
        dp.read_life_table(file)


def test_other_letters_are_asked_about():
    rows = [
        f"{age},{code},{q(age, 1 + i / 9)}" for i, code in enumerate("FGHM") for age in range(90)
    ]
    with pytest.raises(dp.InputError, match="Which numbers"):
        dp.read_life_table("\n".join(["age,region,qx", *rows]).encode())

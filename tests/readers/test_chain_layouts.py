"""A made-up chain, as programs print it and as people paste it."""

import numpy as np
import pandas as pd
import pytest

import dpteach as dp
from dpteach.errors import ChoiceNeeded, DataWarning

pytestmark = pytest.mark.filterwarnings("error::dpteach.errors.DataWarning")

VALUES, P = [0.9, 1.1], [[0.75, 0.25], [0.4, 0.6]]
CHAIN = dp.MarkovChain(VALUES, P)

WHOLE = {
    "python": "import numpy as np\n\nz = np.array([0.9, 1.1])  # 2 states\n"
    "P = np.array([\n    [0.75, 0.25],\n    [0.4, 0.6],\n], dtype=float)\nmc = MarkovChain(P, z)",
    "python prompt": ">>> P\narray([[0.75, 0.25],\n       [0.4 , 0.6 ]])\n>>> z\narray([0.9, 1.1])",
    "python tuples": "P = ((3/4, 1/4), (2/5, 3/5)); z = [0.9, 1.1]",
    "python transposed": "z = [0.9, 1.1]\nP = np.array([[0.75, 0.4], [0.25, 0.6]]).T",
    "python dtype by position": "z = np.array([0.9, 1.1],float)\n"
    "P = np.array([[0.75, 0.25], [0.4, 0.6]], np.float64)",
    "python arguments": "  n=100,\n  z=np.array([0.9, 1.1]),\n  P=[[0.75, 0.25], [0.4, 0.6]],",
    "python tuples alone": "z = (0.9, 1.1)\nP = ((0.75, 0.25), (0.4, 0.6))",
    "numpy print": "[0.9 1.1]\n[[0.75 0.25]\n [0.4  0.6 ]]",
    "json": '{"values": [0.9, 1.1], "transition": [[0.75, 0.25], [0.4, 0.6]]}',
    "matlab": "% 2 states\nz = [.9 1.1]';\nP = [.75 ...\n .25; .4 .6]; % rows sum to 1",
    "matlab transposed": "z = [0.9 1.1]; P = [0.75 0.4; 0.25 0.6]';",
    "matlab display": ">> z\n\nz =\n\n    0.9000\n    1.1000\n\n>> P\n\nP =\n\n"
    "    0.7500    0.2500\n    0.4000    0.6000\n",
    "julia": "z = [0.9, 1.1]\nP = [0.75 0.25\n     0.4 0.6]",
    "julia display": "2-element Vector{Float64}:\n 0.9\n 1.1\n\n2×2 Matrix{Float64}:\n"
    " 0.75  0.25\n 0.4   0.6",
    "r by row": "z <- c(0.9, 1.1)\nP <- matrix(c(0.75, 0.25,\n 0.4, 0.6), nrow = 2, byrow = TRUE)",
    "r by column": "z <- c(0.9, 1.1)\nP <- matrix(c(0.75, 0.4, 0.25, 0.6), 2, 2)",
    "r in steps": "z <- c(0.9, 1.1)\nP <- c(0.75, 0.25,\n 0.4, 0.6)\n"
    "P <- matrix(P, nrow=2, ncol=2)\nP <- t(P)",
    "fortran source": "! 2 states, 1 shock\nz = (/0.9d0, 1.1d0/)\n"
    "P = reshape( (/0.75, 0.25, & ! low\n & 0.4, 0.6 /), (/2,2/))\nP = transpose(P)",
    "matlab reshaped": "z = [0.9 1.1]; P = reshape([0.75 0.4 0.25 0.6], 2, 2);",
    "r rbind": "z <- c(0.9, 1.1)\nP <- rbind(c(0.75, 0.25), c(0.4, 0.6))",
    "r display": "> z\n[1] 0.9 1.1\n> P\n     [,1] [,2]\n[1,] 0.75 0.25\n[2,] 0.40 0.60",
    "r with values": '"","z","X1","X2"\n"1",0.9,0.75,0.25\n"2",1.1,0.4,0.6',
    "stata": "matrix z = (0.9 \\ 1.1)\nmatrix P = (0.75, 0.25 \\ 0.4, 0.6)",
    "mathematica": "{{0.9, 0.75, 0.25}, {1.1, 0.4, 0.6}}",
    "fortran": " 0.9D+00 0.75D+00 0.25D+00\n 0.11D+01 0.4D+00 0.6D+00",
    "latex": r"$\theta \in \{0.9, 1.1\}$, $P = \begin{pmatrix} \frac34 & \frac{1}{4} \\"
    r" 0.4 & 0.6 \end{pmatrix}$",
    "latex table": "\\begin{tabular}{l|cc}\n\\toprule\n$\\theta$ & low & high \\\\ \\midrule\n"
    "0.9 & 75\\% & 25\\% \\\\\n1.1 & 40\\% & 60\\% \\\\\n\\bottomrule\n\\end{tabular}",
    "values after": "0.75,0.25\n0.4,0.6\n\n0.9,1.1",
    "values last": "0.75,0.25,0.9\n0.4,0.6,1.1",
    "values in a labelled row": ",low,high\nvalue,0.9,1.1\nlow,0.75,0.25\nhigh,0.4,0.6",
    "values as the header": ",0.9,1.1\n1,0.75,0.25\n2,0.4,0.6",
    "stationary shares": "z,a,b,stationary\n0.9,0.75,0.25,0.62\n1.1,0.4,0.6,0.38",
    "labels in another order": ",z,then high,then low\nnow low,0.9,0.25,0.75\nnow high,1.1,0.6,0.4",
}
BARE = {
    "r display": "     [,1] [,2]\n[1,] 0.75 0.25\n[2,] 0.40 0.60",
    "r with tabs": '"V1"\t"V2"\n"1"\t0.75\t0.25\n"2"\t0.4\t0.6',
    "r csv2": '"";"V1";"V2"\n"1";0,75;0,25\n"2";0,4;0,6',
    "pandas print": str(pd.DataFrame(P)),
    "pandas print from 1": str(pd.DataFrame(P, [1, 2], [1, 2])),
    "pandas without index": "0,1\n0.75,0.25\n0.4,0.6",
    "numbers in another order": "from/to,2,1\n1,0.25,0.75\n2,0.6,0.4",
    "stata list": "P[2,2]\n     c1   c2\nr1  .75  .25\nr2   .4   .6",
    "computed values": "z = np.linspace(0.9, 1.1, 2)\nP = [[0.75, 0.25], [0.4, 0.6]]",
    "regimes": "regime,0,1\n0.0,0.75,0.25\n1.0,0.4,0.6",
    "numbered groups": "half,H1,H2\n1,0.75,0.25\n2,0.4,0.6",
    "shares as names": ",lower 50%,upper 50%\nlower 50%,0.75,0.25\nupper 50%,0.4,0.6",
    "sums": "a,b,sum\n0.75,0.25,1\n0.4,0.6,1",
}


@pytest.mark.parametrize("name", WHOLE)
def test_a_layout_with_values(name):
    assert dp.read_markov_chain(WHOLE[name].encode()) == CHAIN


@pytest.mark.parametrize("name", BARE)
def test_a_layout_without_values(name):
    with pytest.raises(ChoiceNeeded, match="without values"):
        dp.read_markov_chain(BARE[name].encode())
    assert dp.read_markov_chain(BARE[name].encode(), values=VALUES) == CHAIN


@pytest.mark.parametrize("typed", ["0.9,1.1", "0.9, 1.1", "0,9; 1,1", "0,9 1,1", "[0.9 1.1]"])
def test_values_may_be_typed(typed):
    assert dp.read_markov_chain(np.array(P), values=typed) == CHAIN


@pytest.mark.parametrize(
    ("text", "answers", "message"),
    [
        ("P = [3 1; 2 2] / 4", {}, "would have to be run"),
        ("z = np.exp([0.1, 0.2])\nP = [[0.75, 0.25], [0.4, 0.6]]", {}, "would have to be run"),
        ("z = [0.1 0.2];\nz = exp(z);\nP = [1 0; 0 1]", {}, "Row 2: .*would have to be run"),
        ("z = [0.9, 1.1]\nP = [[1, 0], [0, 1]]\nP[0, 0] = 0.5", {}, "Row 3: .*have to be run"),
        ("P = [[0.5, 0.5], [0.5, __import__('os').getpid()]]", {}, "would have to be run"),
        ("z = [0.9 1.1]\nP = [0.75 0.25\n0.4 0.5]", {}, "Row 3: .*sums to 0.9"),
        ("P = [[0.5, 0.5], [0.5, 0.5]", {}, "never closed"),
        (r"\frac12 \begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}", {}, "factor"),
        ("z =\n 1.0e+03 *\n\n 0.9 1.1\nP =\n 0.75 0.25\n 0.4 0.6", {}, "common factor"),
        ("0.75,0.4\n0.25,0.6", {}, "transpose"),
        ("z,a,b\n0.9,0.75,0.4\n1.1,0.25,0.6", {}, "transpose"),
        ("75,40\n25,60", {}, "% sign"),
        ("-0.2 0.2\n0.5 -0.5", {}, "continuous time"),
        ("P = reshape([.7, .3, .3, .7], [2, 2], order=[2, 1])", {}, "would have to be run"),
        ("P = [1 0; 0 1];" + "P = P';" * 20, {}, "would have to be run"),
        ("P =\n Columns 1 through 2\n .5 .2\n .1 .8\n 0 .5\n Column 3\n .3", {}, "mat2str"),
        (pd.DataFrame(np.eye(9)).to_string(max_cols=4, show_dimensions=True), {}, "left some"),
        ("0.9,0.5,0.5,0\n1,0.3,0.7,0", {}, "2 states"),
        ("value,a,b,c\n0.9,1e-9,0.5,0.5\n1.1,0,0.3,0.7", {}, "2 states"),
        ("from,to,p\n1,1,0.75\n1,2,0.25\n2,1,0.4\n2,2,0.6", {}, "4 states"),
        (BARE["sums"], {"values": [1, 2, 3]}, "3 numbers, but the matrix has 2"),
        (BARE["sums"], {"values": "low, high"}, "must be 2 numbers"),
        (BARE["sums"], {"values": [1, 900], "log": True}, "too far"),
        (BARE["sums"], {"log": "yes"}, "True or False"),
    ],
)
def test_mistakes_are_named(text, answers, message):
    with pytest.raises(dp.InputError, match=message) as caught:
        dp.read_markov_chain(text.encode(), **answers)
    assert not isinstance(caught.value, ChoiceNeeded)


@pytest.mark.parametrize(
    ("text", "chains"),
    [
        ("wage,hours,a,b\n0.9,7,0.75,0.25\n1.1,8,0.4,0.6", [CHAIN, dp.MarkovChain([7, 8], P)]),
        (
            "0.1,0.9\n0.75,0.25\n0.4,0.6",
            [dp.MarkovChain([0.1, 0.9], P), dp.MarkovChain([0.4, 0.6], [[0.1, 0.9], P[0]])],
        ),
        ("ln z,a,b\n0.9,0.75,0.25\n1.1,0.4,0.6", [CHAIN, dp.MarkovChain(np.exp(VALUES), P)]),
        (
            "z = [0.9 1.1];\ntheta = exp(z);\nP = [0.75 0.25; 0.4 0.6];",
            [CHAIN, dp.MarkovChain(np.exp(VALUES), P)],
        ),
    ],
)
def test_each_option_gives_one_of_the_readings(text, chains):
    with pytest.raises(ChoiceNeeded) as asked:
        dp.read_markov_chain(text.encode())
    answers = ({asked.value.argument: value} for value in asked.value.options.values())
    assert {dp.read_markov_chain(text.encode(), **answer) for answer in answers} == set(chains)


def test_values_that_count_are_taken_only_if_named_or_with_a_warning():
    rows = b"1,0.75,0.25\n2,0.4,0.6"
    assert dp.read_markov_chain(b"value,a,b\n" + rows).values.tolist() == [1, 2]
    for header in (b"", b"wage,a,b\n"):
        with pytest.warns(DataWarning, match="only number the rows"):
            assert dp.read_markov_chain(header + rows).values.tolist() == [1, 2]


@pytest.mark.parametrize("title", ["", "A chain\n"])
@pytest.mark.parametrize(
    "text", ["1.5,1", "n,z,p\n1,1.5,1", "z,p,sum\n1.5,1,1", "n,z,p,sum\n1,1.5,1,1"]
)
def test_one_state(title, text):
    assert dp.read_markov_chain((title + text).encode()) == dp.MarkovChain([1.5], [[1]])


def test_values_that_numpy_wraps_over_lines():
    values = np.linspace(1, 2, 10)
    chain = dp.read_markov_chain(f"{values}\n{np.eye(10)}".encode())
    assert chain.values == pytest.approx(values)


def test_rounding_in_the_seventh_digit_needs_no_warning():
    chain = dp.read_markov_chain(b"0.9 0.3333333 0.6666666\n1.1 0.5 0.5")
    assert chain.transition.sum(axis=1) == pytest.approx(1, abs=1e-14)


@pytest.mark.parametrize("labels", [VALUES, ["low", "high"], [0, 1], [1, 2]])
def test_a_frame_is_read_by_its_labels(labels):
    frame = pd.DataFrame(P, labels, labels).iloc[:, ::-1]
    assert dp.read_markov_chain(frame, values=None if labels == VALUES else VALUES) == CHAIN
    assert dp.MarkovChain(VALUES, frame) == CHAIN
    values = pd.Series(VALUES, labels).iloc[::-1]
    assert dp.MarkovChain(values, frame) == dp.read_markov_chain(frame, values=values) == CHAIN


def test_a_quantecon_chain():
    quantecon = pytest.importorskip("quantecon")
    logs = quantecon.MarkovChain(P, [-0.1, 0.1])
    with pytest.raises(ChoiceNeeded, match="log=True"):
        dp.read_markov_chain(logs)
    assert dp.read_markov_chain(logs, log=True) == dp.MarkovChain(np.exp([-0.1, 0.1]), P)
    assert dp.read_markov_chain(quantecon.MarkovChain(P), values=VALUES) == CHAIN
    with pytest.raises(dp.InputError, match="read_markov_chain"):
        dp.Growth(shocks=logs)

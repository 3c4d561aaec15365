import io
import random
from importlib.resources import files

import numpy as np
import pytest

import dpteach as dp
from dpteach.readers.source import decoded
from dpteach_widgets.parts.uploads import chain_text

SAMPLE = files("dpteach.readers") / "samples" / "markov_chain.csv"
CHAIN = dp.MarkovChain([0.9, 1.1], [[0.75, 0.25], [0.5, 0.5]])
CLEAN = "0.9,0.75,0.25\n1.1,0.5,0.5\n"


def test_the_sample():
    chain = dp.read_markov_chain(SAMPLE)
    assert chain.values.tolist() == [0.95, 1, 1.05]
    assert chain.transition[1].tolist() == [0.125, 0.75, 0.125]


def test_every_kind_of_source(tmp_path):
    path, content = tmp_path / "chain.txt", CLEAN.encode()
    path.write_bytes(content)
    for source in (path, str(path), content, memoryview(content), io.BytesIO(content)):
        assert dp.read_markov_chain(source) == CHAIN
    assert dp.read_markov_chain(io.StringIO("\ufeff" + CLEAN)) == CHAIN


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings(encoding):
    assert dp.read_markov_chain(f"Chaîne à 2 états\n{CLEAN}".encode(encoding)) == CHAIN
    assert dp.read_markov_chain(CLEAN.encode(encoding)) == CHAIN


@pytest.mark.parametrize(
    "text",
    [
        "0,9;0,75;0,25\r\n1,1;0,5;0,5",
        "0,9\t0,75\t0,25\r1,1\t0,5\t0,5\r",
        '"0,9","0,75","0,25"\n"1,1","0,5","0,5"',
        "  0.9   0.75  0.25\n  1.1   0.5   0.5",
        "0,9 0,75 0,25\n1,1 0,5 0,5",
        "0.9, 75%, 25 %\n1.1, 50%, 50\u00a0%",
        "9/10,3/4,¼\n1 1/10,1 / 2,5E-01",
        "0,900;0,750;0,250\n1,100;0,500;0,500",
        ",1.1,0.9\n0.9,0.25,0.75\n1.1,0.5,0.5",
        ",value,high,low\nlow,0.9,0.25,0.75\nhigh,1.1,0.5,0.5",
        "low,high,value\n0.75,0.25,0.9\n0.5,0.5,1.1",
        "sep=;\n0.9;0.75;0.25\n1.1;0.5;0.5",
        "Table 3, from 1999\n\nVALUE,Low,High\n,,\n0.9,0.75,0.25\n\n1.1,0.5,0.5\n\nSource: ours",
        "value,low (%),high (%)\n0.9,75,25\n1.1,50,50",
        ",0.9,1.1\n" + CLEAN,
        "from/to,1,2\n" + CLEAN,
        "0,1,2\n" + CLEAN,
        ",value,low,high\n0,0.9,0.75,0.25\n1,1.1,0.5,0.5",
        ",0,1,2\n0,0.9,0.75,0.25\n1,1.1,0.5,0.5",
        "state,value,low,high\nlow,0.9,0.75,0.25\nhigh,1.1,0.5,0.5",
        "value,low,high,Sum\n0.9,0.75,0.25,1\n1.1,0.5,0.5,1",
        ",,0.9,0.75,0.25,,a note\n,,1.1,0.5,0.5,,",
        "# made by hand\n0.9,0.75,0.25\n# 1.0,0.5,0.5\n1.1,0.5,0.5",
        "| θ | low | high |\n|---|---|---|\n| 0.9 | 0.75 | 0.25 |\n| 1.1 | 0.5 | 0.5 |",
    ],
)
def test_spellings_give_the_clean_result(text):
    assert dp.read_markov_chain(text.encode()) == CHAIN


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("value,low,high", "No row holds"),
        ("Title\n\n0.9,0.75,0.25\n1.1,0.5,0.4", "Row 4: .*sums to 0.9"),
        ("0.9,1.25,-0.25\n1.1,0.5,0.5", "Row 1: .*negative"),
        ("-0.1,0.75,0.25\n0.1,0.5,0.5", "cannot be negative.*log=True.*log=False"),
        ("O.9,0.75,0.25\n1.1,0.5,0.5", "Row 1: .*O.9"),
        ("#DIV/0!,0.75,0.25\n1.1,0.5,0.5", "Row 1: .*DIV"),
        ("0.9,0.75,0.25\n1.1,half,half", "Row 2: .*half"),
        ("0.9,0.75,0.25\n1.1,0.5", "Row 2: .*state 2 is missing"),
        ("0.9,0.75,0.25\n1.1,nan,0.5", "Row 2: .*not a number"),
        ("0.9,0.75,1/0\n1.1,0.5,0.5", "Row 1: .*1/0"),
        ("0.9,0.75,0.25\n1.1,01-Feb,0.5", "Row 2: .*date"),
        ("0.9,0.75,0.5\n1.1,0.25,0.5", "transpose"),
        ("0.9,75,25\n1.1,50,50", "% sign"),
        ("0.75,0.25\n0.5,0.5", "without values"),
        (CLEAN + "1.2,0.5,0.5", "3 states"),
        ("1,050;1/2;1/2\n2;1/2;1/2", "Row 1: .*thousands"),
        ("1.050;0,5;0,5\n2;0,5;0,5", "Row 1: .*thousands"),
        (",value,high,lo\nlow,0.9,0.25,0.75\nhigh,1.1,0.5,0.5", "Row 1: .*order"),
        ('"title\n' + CLEAN, "Row 1: .*quotation"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(dp.InputError, match=message):
        dp.read_markov_chain(text.encode())


def test_rounded_rows_are_rescaled_with_a_warning():
    with pytest.warns(UserWarning, match="row 3 sums to 0.9999"):
        chain = dp.read_markov_chain(b"value,a,b\n0.9,0.5,0.5\n1.1,0.3333,0.6666")
    assert chain.transition[1] == pytest.approx([1 / 3, 2 / 3])


@pytest.mark.filterwarnings("ignore:The first column was read")
@pytest.mark.parametrize("n", [1, 2, 7, 200])
def test_to_csv_reads_back_exactly(n):
    transition = np.random.default_rng(n).dirichlet(np.ones(n), n)
    for chain in (dp.MarkovChain(np.arange(1, n + 1), transition), dp.MarkovChain.rouwenhorst(n)):
        assert dp.read_markov_chain(chain_text(chain).encode()) == chain


@pytest.mark.filterwarnings("ignore:Rescaled")
def test_a_damaged_file_gives_a_chain_or_an_input_error():
    rng, chains = random.Random(0), 0
    for _ in range(1500):
        content = bytearray(SAMPLE.read_bytes())
        for _ in range(rng.randint(1, 4)):
            i = rng.randrange(len(content))
            content[i : i + rng.randint(0, 8)] = [rng.choice(b'019.,;\n\r\t "#%/e-\x00\xff')]
        try:
            chains += isinstance(dp.read_markov_chain(content), dp.MarkovChain)
        except dp.InputError:
            continue
    assert chains > 50


@pytest.mark.parametrize(
    ("title", "encoding"), [("연령", "cp949"), ("状態", "cp932"), ("Цепь", "cp1251")]
)
def test_another_code_page_garbles_only_the_title(title, encoding):
    assert dp.read_markov_chain(f"{title}\n{CLEAN}".encode(encoding)) == CHAIN


def test_short_text_in_utf_8_is_never_taken_for_another_encoding():
    """A lab gives pasted text to the readers in that form."""
    rng = np.random.default_rng(0)
    pieces = ["θ", "½", "¼", "−", "\u00a0%", "‰", "₁", "é", "→", "0.9", "0,25", "1", "low", "2"]
    for _ in range(500):
        cells = rng.choice(pieces, (rng.integers(2, 4), rng.integers(3, 5)))
        text = "\n".join(map(str(rng.choice([",", ";", "\t", " "])).join, cells))
        assert decoded(text.encode()) == text

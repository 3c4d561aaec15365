"""A file in a lab: its reader's questions, and the account of what was read."""

import json
from pathlib import Path

import numpy as np
import pytest

import dpteach as dp
from dpteach_widgets import lesson
from dpteach_widgets.frame import links
from dpteach_widgets.parts import uploads
from tests.widgets.page import Page

FILES = Path(__file__).parents[1] / "readers" / "files"


def about(page, name):
    return json.loads(json.dumps(page.last("settings")["uploads"][name]))


def test_questions_come_one_by_one_and_an_answer_can_be_changed():
    page, file = Page(lesson.lab("life_cycle")), FILES / "life_sheet_per_period.xlsx"
    page.send("upload", name="table", file=file.read_bytes())
    (sheet,) = about(page, "table")["questions"]
    assert sheet["options"] == ["2032-2034", "2031-2033"] and not page.controller.values["table"]
    page.send("answer", name="table", question=0, given="2031-2033")
    assert not about(page, "table")["taken"]

    for label, sex in (("women", "female"), ("men", "male")):
        page.send("answer", name="table", question=1, given=label)
        expected = dp.read_life_table(file, sheet="2031-2033", sex=sex).survival
        assert tuple(page.controller.result.model.survival) == expected
    assert about(page, "table")["taken"]

    elsewhere = Page(lesson.lab("life_cycle"), link=page.last("settings")["link"], start=False)
    assert about(elsewhere, "table")["reading"] == about(page, "table")["reading"]
    assert not about(elsewhere, "table")["questions"]

    page.send("answer", name="table", question=0, given="2032-2034")
    assert [q["given"] for q in about(page, "table")["questions"]] == ["2032-2034", None]
    page.send("preset")
    assert about(page, "table") == {"questions": [], "taken": False, "reading": None}
    page.send("answer", name="table", question=0, given="2032-2034")
    assert "Upload it again" in page.status["text"]


def test_a_typed_answer_that_is_refused_loses_neither_the_file_nor_the_question():
    page = Page(lesson.lab("scenarios"))
    page.send("upload", name="chain", file=b"0.9 0.1\n0.2 0.8")
    page.send("answer", name="chain", question=0, given="0.9, 1, 1.1")
    assert page.status["state"] == "error" and not page.controller.values["chain"]
    page.send("answer", name="chain", question=0, given="0.8 1.2")
    assert page.status["state"] == "converged"
    assert set(page.controller.result.theta.ravel()) == {0.8, 1.2}


def test_what_was_read_agrees_with_closed_forms():
    """Two states: the shares are 2/3 and 1/3, and the persistence is 0.9 + 0.8 − 1."""
    chain = uploads.chain_reading("1,0.9,0.1\n4,0.2,0.8")
    assert "mean 2, standard deviation 1.4 and persistence (autocorrelation) 0.7." in chain.line
    assert chain.y == pytest.approx([2 / 3, 1 / 3])
    assert "persistence" not in uploads.chain_reading("1.5,1").line

    table = uploads.life_table_reading("age,qx\n" + "".join(f"{a},0.02\n" for a in range(21, 86)))
    expectancy = 21 + (1 - 0.98**64) / -np.log(0.98)
    assert f"{0.98**44:.0%} reach 65" in table.line and f"is {expectancy:.1f}," in table.line


def test_doubts_about_a_table_travel_with_its_link():
    text = "age,survival\n" + "".join(f"{age},{1 if age == 21 else 0.5}\n" for age in range(21, 86))
    with pytest.warns(UserWarning) as doubts:
        dp.read_life_table(text.encode())
    assert str(doubts[0].message) in uploads.life_table_reading(text).line


def file_of(chain):
    return uploads.chain_text(chain).encode()


EVEN = np.random.default_rng(0).dirichlet(np.full(21, 5), 21)
LARGE = {
    "rouwenhorst": dp.MarkovChain.rouwenhorst(21, 0.9, 0.02),
    "tauchen": dp.MarkovChain.tauchen(21, 0.95, 0.01),
    "dense": dp.MarkovChain(np.linspace(0.9, 1.1, 21), EVEN),
}


@pytest.mark.parametrize("kind", LARGE)
def test_a_chain_of_21_states_fits_into_an_address_with_its_pin(kind):
    with pytest.warns(UserWarning, match=r"rounded to \d decimals.$"):
        text = uploads.tidy_chain(file_of(LARGE[kind]))
    kept, doubts = uploads._read(dp.read_markov_chain, text)
    assert kept.transition == pytest.approx(LARGE[kind].transition, abs=5e-5) and not doubts
    assert kept.values == pytest.approx(LARGE[kind].values, rel=1e-11)
    for lab in map(lesson.lab, ("scenarios", "shape_shocks", "your_model")):
        values = lab.check({"chain": text})
        link = links.write(lab, links.State(values, pinned=values))
        assert len(link) < 7850 and links.read(lab, link).pinned == values  # and 150 for the page


def test_a_lab_solves_21_states_and_its_advice_on_more_can_be_followed():
    page = Page(lesson.lab("scenarios"))
    page.send("upload", name="chain", file=file_of(LARGE["rouwenhorst"]))
    assert page.controller.result.model.shocks.values.size == 21
    kept = page.controller.values["chain"]
    page.send("upload", name="chain", file=file_of(dp.MarkovChain.rouwenhorst(60, 0.9, 0.02)))
    assert "Use a chain of up to 21 states" in page.status["text"]
    assert page.controller.values["chain"] == kept


def test_rounding_spares_small_chains_and_the_rare_moves_that_decide_the_long_run():
    small = dp.MarkovChain.rouwenhorst(9, 0.9, 0.02)
    assert dp.read_markov_chain(uploads.tidy_chain(file_of(small)).encode()) == small
    rare = 1e-100 * EVEN
    sticky = dp.MarkovChain(np.linspace(0.9, 1.1, 21), rare + np.eye(21))
    with pytest.warns(UserWarning, match="5 digits. Some servers"):
        kept = dp.read_markov_chain(uploads.tidy_chain(file_of(sticky)).encode())
    assert kept.stationary() == pytest.approx(LARGE["dense"].stationary(), rel=1e-4)

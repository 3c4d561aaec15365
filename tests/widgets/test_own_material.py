"""What a teacher declares means what the guide says."""

import math

import numpy as np
import pytest

import dpteach as dp
from dpteach.readers.numbers import readings
from dpteach_widgets import Choice, Exercise, Slider, lesson

FRACTIONS = {
    **dict.fromkeys(["1½", "1 ½", "1 1/2", "1 1⁄2", "1¹⁄₂", "k = 1½", "1½ years", "3/2"], 1.5),
    "½": 0.5,
    "¹⁄₄": 0.25,
    "-2¾": -2.75,
    "12½%": 0.125,
    "2½k": 2500,
    "1 100/4": 275,
    **dict.fromkeys(["½0", "1.5½", "2^½", "½½", "1₂", "1 1/0"]),
}
PERCENTAGES = [  # the answer, in_percent, what is typed, and how the verdict starts
    (21.6, None, "21.6%", "Right"),
    (21.6, None, "21.6 percent", "Right"),
    (21.6, None, "21.6", "Right"),
    (21.6, None, "30%", "30% is too high"),
    (21.6, None, "0.216", "0.216 is too low"),
    (1.5, None, "150%", "Right"),
    (0.216, None, "21.6%", "Right"),
    (0.216, None, "0.216%", "0.00216 is too low"),
    (0.5, True, "0.5%", "Right: it is 0.5%"),
    (0.5, True, "50%", "50% is too high"),
    (21.6, False, "21.6%", "0.216 is too low"),
]


@pytest.mark.parametrize(("typed", "number"), FRACTIONS.items())
def test_a_mixed_number_is_its_whole_part_plus_its_fraction(typed, number):
    assert readings(typed) == ([] if number is None else [number])


@pytest.mark.parametrize(("answer", "in_percent", "typed", "verdict"), PERCENTAGES)
def test_an_answer_in_percent(answer, in_percent, typed, verdict):
    feedback = Exercise(name="a", prompt="A", answer=answer, in_percent=in_percent).check(typed)
    assert feedback.text.startswith(verdict) and feedback.right == verdict.startswith("Right")


@pytest.mark.parametrize(
    "body", ["pass", "...", '"""A."""', '"""A."""; ...', "return", "return ..."]
)
def test_a_function_that_is_still_a_stub_is_no_answer(body):
    exec(f"def stub(x): {body}\ndef begun(x): y = 1", names := {})
    exercise = Exercise(name="a", prompt="A", answer=abs, cases=[(1,)])
    assert exercise.check(names["stub"]).right is None
    assert "`return` missing" in exercise.check(names["begun"]).text


@pytest.mark.parametrize(
    "slider",
    [
        Slider("gamma", "Risk aversion", 2, 0.5, 5.0, 0.5),
        Slider("gamma", "Risk aversion", 2, 1, 5, 0.5),
        Slider("gamma", "Risk aversion", 2, 1, 5, stops=[1, 2.5, 5]),
        Slider("gamma", "Risk aversion", 2, 1, 5, stops=np.array([1, 2.5, 5])),
    ],
)
def test_a_whole_default_does_not_overrule_a_fraction_in_the_declaration(slider):
    stops = slider.control()["stops"]
    assert 2.5 in stops and [slider.check(stop) for stop in stops] == stops
    assert type(slider.from_text("3")) is int
    with pytest.raises(dp.InputError, match="gamma = 0"):
        slider.check(0)


@pytest.mark.parametrize("options", [{}, {"log": True}, {"stops": list(np.geomspace(5, 99, 9))}])
def test_a_slider_of_whole_numbers_stays_one(options):
    slider = Slider("T", "Horizon", 20, 5.0, 100.0, **options)
    assert {type(stop) for stop in slider.control()["stops"]} == {int}
    with pytest.raises(dp.InputError, match="whole number"):
        slider.check(20.5)


@pytest.mark.parametrize(
    ("declare", "cause"),
    [
        (lambda: Slider("a", "A", 1.0, 2, 0), "'a' has high = 0"),
        (lambda: Slider("a", "A", 1.0, "0", 2), "'a' has low = '0'"),
        (lambda: Slider("a", "A", 1.0, 0, 2, log=True), "cannot hold 0"),
        (lambda: Slider("a", "A", 1.0, 0, math.inf), "needs stops"),
        (lambda: Slider("a", "A", 1.0, 0, 2, 1e-12), "Raise step"),
        (lambda: Choice("a", "A", "1", {1: "One"}), "Write '1'"),
        (lambda: Choice("a", "A", "x", "xy"), "needs a dict"),
    ],
)
def test_a_control_that_could_not_be_drawn_is_refused_where_it_is_declared(declare, cause):
    with pytest.raises(dp.InputError, match=cause):
        declare()


def test_odd_declarations_with_one_meaning_are_drawn():
    assert Slider("a", "A", 1.0, 1.0, 1.0).control()["stops"] == [1]
    assert Slider("a", "A", 1.0, 0, 1, -0.5).control()["stops"] == [0, 0.5, 1]
    assert Slider("a", "A", 1.0, 0, math.inf, stops=[1, 9]).check(1e9) == 1e9
    assert Choice("a", "A", "x", ["x", "y"]).control()["options"] == [("x", "x"), ("y", "y")]


def test_a_page_links_only_to_notebooks_in_its_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ".ipynb" not in lesson.begin().markup and "?theme=dark" in lesson.begin().markup
    for name in ("index", "00_cake"):
        (tmp_path / f"{name}.ipynb").touch()
    markup = lesson.begin("01_bellman").markup
    assert 'href="index.ipynb"' in markup and 'href="00_cake.ipynb"' in markup
    assert "02_rapid" not in markup

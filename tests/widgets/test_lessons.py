import json
import re

import numpy as np
import pytest

from dpteach.readers.numbers import readings
from dpteach_widgets import Slider, lesson, lessons
from dpteach_widgets.command import notebooks
from dpteach_widgets.exercises.kinds import Code, Predict, Tune

EXERCISES = lessons.exercises()


def cells(name):
    return json.loads((notebooks.folder() / f"{name}.ipynb").read_text(encoding="utf-8"))["cells"]


@pytest.mark.parametrize("name", [entry.notebook for entry in lessons.in_order()])
def test_a_lesson_has_no_outputs_and_both_kinds_of_exercise(name):
    assert not any(cell.get("outputs") for cell in cells(name))
    code = "".join(
        line for cell in cells(name) if cell["cell_type"] == "code" for line in cell["source"]
    )
    in_code = [isinstance(EXERCISES[key], Code) for key in re.findall(r'exercise\("(\w+)"', code)]
    assert in_code.count(False) >= 3 and in_code.count(True) >= 1


@pytest.mark.parametrize("name", EXERCISES)
def test_the_solution_passes_and_typical_wrong_answers_fail(name):
    exercise = EXERCISES[name]
    answer = exercise.answer()
    assert exercise.check(answer).right is True and exercise.solution()
    assert exercise.check(None).right is None and exercise.check("").right is None
    if isinstance(exercise, Code):
        assert exercise.check(lambda *_: None).right is None
        assert "`return` missing" in exercise.check(lambda *case: case and None).text
        assert re.search(
            r"(?s)ZeroDivision.*In line \d+: .*1 / 0", exercise.check(lambda *_: 1 / 0).text
        )
        assert "shape" in exercise.check(lambda *_: np.ones((7, 7))).text
        for advice, mistake in exercise.mistakes.items():
            right, text = exercise.check(mistake)
            assert right is False and text.endswith(advice)
        return
    if isinstance(exercise, Predict):
        wrong = set(exercise.options) - {answer}
    elif isinstance(exercise, Tune):
        wrong = {exercise.candidates[0], answer + exercise.candidates.step}
    else:
        wrong = {2 * answer, answer / 2}
        for advice, mistake in exercise.mistakes.items():
            right, text = exercise.check(str(mistake))
            assert right is False and text.endswith(advice)
    assert [exercise.check(str(guess)).right for guess in wrong] == [False] * len(wrong)


@pytest.mark.parametrize(
    "typed",
    ["1,600", " 1600 ", "1.6e3", "1600,5", "1 600", "1600 iterations", "1.6×10³", "3200/2", "1.6k"],
)
def test_numbers_are_read_as_people_type_them(typed):
    assert EXERCISES["patience"].check(typed).right
    assert Slider("n", "n", 1.0, 1000.0, 2000.0).from_text(typed) == pytest.approx(1600, abs=1)


def test_percent_signs_and_decimal_commas_mean_what_they_say():
    beta = Slider("beta", "Patience", 0.9, 0.5, 1.1)
    assert [beta.from_text(t) for t in ("0,95", "95%", "1,011", "β = .9")] == [
        0.95,
        0.95,
        1.011,
        0.9,
    ]
    assert EXERCISES["bound"].check("4.8%").right and not EXERCISES["patience"].check("1600%").right
    assert EXERCISES["tax"].check("35%").right and "percent" in EXERCISES["tax"].check("0.35").text
    for nonsense in ("", "abc", "1/0", "1,2,3", "9^999", "1..2", "3 - 1", "nan", "1e999", "-"):
        assert readings(nonsense) == []


def test_the_source_shown_is_the_source_that_runs():
    assert "compare_five" in lesson.source("A round", "gridsearch.line.compare_five").markup

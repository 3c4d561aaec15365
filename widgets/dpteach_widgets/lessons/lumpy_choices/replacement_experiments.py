"""Experiments with the machine."""

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _last_age(run: Seen) -> int:
    return int((run.curve("Keep or", "replace").y > run.curve("Keep or", "keep").y).argmax())


EXPERIMENTS = [
    Experiment(
        name="wear",
        title="Faster wear",
        start={"K": 30.0, "m": 0.25},
        change={"m": 1.0},
        question="We will make running costs rise four times as fast. In the year of its "
        "replacement, what does the old machine then cost to run?",
        options=[
            "Less than before",
            "The same as before",
            "About twice as much",
            "Four times as much",
        ],
        answer=2,
        why=lambda before, after: (
            f"It goes at age {_last_age(after)} instead of {_last_age(before)}, and by then costs "
            f"{_last_age(after)} a year instead of {0.25 * _last_age(before):g}. A machine is "
            "kept until one more year would cost more than the average year of a new one, price "
            "included. That average has risen too."
        ),
        claim=lambda before, after: 1.5 < 4 * _last_age(after) / _last_age(before) < 2.5,
    ),
]

"""An experiment with news of a boom."""

import numpy as np

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _built(run: Seen) -> np.ndarray:
    return run.curve("Capital", "the lucky").y


EXPERIMENTS = [
    Experiment(
        name="news",
        title="Good news, early",
        change={"date": 15},
        question="We will move the boom to period 15, and everyone knows that it is coming. When "
        "does the lucky country start to build?",
        options=["In period 15", "In period 14, just in time", "At once"],
        answer=2,
        why=lambda before, after: (
            f"By period 14 its capital is already {_built(after)[14]:.1f}% higher, built with "
            "imports. The cost of adjusting grows with the square of the step, so many small "
            "steps are cheaper than one large one. Set the adjustment cost to 0, and it waits "
            "until the last moment."
        ),
        claim=lambda before, after: (
            (np.diff(_built(after)[:16]) > 0).all()
            and (after.curve("Net imports", "the lucky").y[:15] > 0).all()
        ),
    ),
]

"""An experiment with a sample that is too small."""

import numpy as np

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _waves(run: Seen) -> np.ndarray:
    """Mean consumption against its own average, once the start is forgotten."""
    mean = run.curve("Consumption", "mean").y[10:]
    return mean / mean.mean() - 1


EXPERIMENTS = [
    Experiment(
        name="cycles",
        title="Waves in the mean",
        start={"scenarios": 5, "stay": 0.9},
        change={"seed": 1},
        question="The mean of these five scenarios rises and falls in long waves. We will draw "
        "five others, with another seed. What happens to the waves?",
        options=["They stay where they are", "Other waves take their place", "They vanish"],
        answer=1,
        why=lambda before, after: (
            f"The mean swung by {np.ptp(_waves(before)):.0%} and now swings by "
            f"{np.ptp(_waves(after)):.0%}, but at other dates. The true mean is flat here. The "
            "waves are sampling noise, and they look smooth because luck lasts. Before you "
            "explain a feature of a simulation, change the seed."
        ),
        claim=lambda before, after: (
            min(np.ptp(_waves(before)), np.ptp(_waves(after))) > 0.05
            and np.corrcoef(_waves(before), _waves(after))[0, 1] < 0.3
        ),
    ),
]

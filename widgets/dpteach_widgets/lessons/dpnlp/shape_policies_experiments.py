"""An experiment with the degree of the polynomial."""

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _error(run: Seen) -> float:
    return float(run.curve("True errors", "consumption").y.max())


def _decay(run: Seen) -> float:
    """The average factor between neighbouring coefficients, over the new degrees."""
    sizes = run.curve("Chebyshev").y
    return float((sizes[9] / sizes[18]) ** (1 / 9))


EXPERIMENTS = [
    Experiment(
        name="degree",
        title="Twice the degree",
        start={"degree": 9},
        change={"degree": 18},
        question="On a grid, twice the points halve the policy's error. We will double the degree, "
        "from 9 to 18. By what factor does the largest error in consumption fall?",
        options=["About 2", "About 4", "About 50", "Over 1,000"],
        answer=3,
        why=lambda before, after: (
            f"It fell from {_error(before):.0e} to {_error(after):.0e}. Each new coefficient is "
            f"about {_decay(after):.1f} times smaller than the one before, which is a nearly "
            "straight line in “Chebyshev coefficients”. The error comes from the terms that are "
            "left out, so every further degree divides it by a similar factor."
        ),
        claim=lambda before, after: (
            1000 < _error(before) / _error(after) < _decay(after) ** 9 * 3 and 2 < _decay(after) < 3
        ),
    ),
]

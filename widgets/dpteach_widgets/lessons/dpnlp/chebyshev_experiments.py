"""An experiment with the places of the nodes."""

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _crest(run: Seen) -> tuple[float, float]:
    """Where the bump is, and how high."""
    z, height = run.curve("The tallest", "polynomial")
    return float(z[height.argmax()]), float(height.max())


EXPERIMENTS = [
    Experiment(
        name="even",
        title="Evenly spaced nodes",
        change={"spacing": "even"},
        question="The tallest bump stands in the widest gap, in the middle. We will space the same "
        "20 nodes evenly, which narrows that gap. What becomes of the tallest bump?",
        options=[
            "It is a little lower",
            "It is a little higher, and still in the middle",
            "It is many times higher, and near an end",
        ],
        answer=2,
        why=lambda before, after: (
            f"Its height went from {_crest(before)[1]:.1f} to {_crest(after)[1]:.1f}, and it is "
            "now in the outermost gap. A polynomial can turn fastest near the ends of its "
            "interval: see how the waves of T<sub>14</sub> shorten there. Chebyshev nodes crowd "
            "together in just those places."
        ),
        claim=lambda before, after: (
            _crest(after)[1] > 5 * _crest(before)[1]
            and abs(_crest(before)[0]) < 0.05
            and abs(_crest(after)[0]) > after.curve("The tallest", "nodes").x[-2]
        ),
    ),
]

"""Experiments with one search on a line."""

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _count(run: Seen, search: str = "Rapid") -> int:
    return int(run.curve("Evaluations", search).y[-1])


def _rounds(run: Seen) -> int:
    return int(run.curve("Evaluations", "Rapid").x[-1])


def _skipped(run: Seen) -> int:
    return len(run.curve("Every round", "skipped").x)


def _lost_in_the_first_round(run: Seen) -> bool:
    low, high = run.result.rounds[1].bracket
    return not low <= run.curve("The objective", "optimum").x[0] <= high


EXPERIMENTS = [
    Experiment(
        name="finer",
        title="A much finer grid",
        change={"points": 4097},
        question="We will go from 129 points to 4097, which gives brute force 32 times the work. "
        "How much more work does rapid grid search get?",
        options=["None", "Less than twice as much", "About 6 times as much", "32 times as much"],
        answer=1,
        why=lambda before, after: (
            f"It needs {_count(after)} evaluations instead of {_count(before)}. Five halvings take "
            f"4096 steps down to 128, so there are only five more rounds: {_rounds(after)} instead "
            f"of {_rounds(before)}. Each of them evaluates at most two new points, B and D."
        ),
        claim=lambda before, after: (
            1 < _count(after) / _count(before) < 2
            and _rounds(after) == _rounds(before) + 5
            and all(len(later.evaluated) <= 2 for later in after.result.rounds[1:])
        ),
    ),
    Experiment(
        name="side",
        title="Move the peak",
        start={"objective": "kinked", "state": 0.0},
        change={"state": 1.0},
        question="This objective has kinks, and its peak is near the left end. We will move the "
        "peak as near to the right end. Which search then needs more evaluations than now?",
        options=["Rapid grid search only", "Bracketing only", "Both", "Neither"],
        answer=0,
        why=lambda before, after: (
            f"Rapid grid search goes from {_count(before)} to {_count(after)}, while bracketing "
            f"stays at {_count(after, 'Bracketing')}. Only points to the right of the peak can be "
            f"skipped, and the red crosses fall from {_skipped(before)} to {_skipped(after)}. So "
            "the saving depends on the problem. The kinks do no harm: both runs find the optimum."
        ),
        claim=lambda before, after: (
            _count(after) > _count(before)
            and _count(after, "Bracketing") == _count(before, "Bracketing")
            and _skipped(after) < _skipped(before)
            and before.result.converged
            and after.result.converged
        ),
    ),
    Experiment(
        name="peaks",
        title="Break it with two peaks",
        start={"state": 0.91},
        change={"objective": "peaks"},
        question="The new objective has a broad hill around B, and a narrow but higher peak "
        "between D and E. Where does the search end?",
        options=[
            "On the higher peak, after more rounds",
            "In the valley between them",
            "On the broad hill",
            "Nowhere: it goes back and forth",
        ],
        answer=2,
        why=lambda before, after: (
            f"It ends at j = {after.result.best}, and the optimum is at {after.result.optimum}. "
            "The first round saw a fall from B to C, and threw the right half away for good. "
            "Nothing in the later rounds looks wrong. The lab knows of the miss only because it "
            "also runs brute force."
        ),
        claim=lambda before, after: (
            not after.result.converged
            and after.result.best == 32
            and after.result.rounds[1].bracket == (0, 64)
            and _lost_in_the_first_round(after)
        ),
    ),
]

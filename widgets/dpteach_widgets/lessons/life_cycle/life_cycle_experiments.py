"""An experiment with the life-cycle economy."""

from dpteach_widgets import Experiment
from dpteach_widgets.frame.experiment import Seen


def _capital(run: Seen) -> float:
    return float(run.curve("The capital market", "used").y[-1])


def _first_saves(run: Seen) -> int:
    """The first age that begins with mean assets above 0.01."""
    ages, assets = run.curve("Assets", "mean")
    return int(ages[assets > 0.01][0])


EXPERIMENTS = [
    Experiment(
        name="coarse",
        title="A coarse grid",
        change={"points": 65},
        question="We will keep only 65 levels of assets, from 0 to 40. What happens to the "
        "search for the equilibrium?",
        options=[
            "It never settles",
            "It settles, with K several percent off",
            "It settles at the same K: rounding averages out",
        ],
        answer=1,
        why=lambda before, after: (
            f"It settles as quickly as before, but at K = {_capital(after):.2f} instead of "
            f"{_capital(before):.2f}. The least that one can save is now {after.result.grid[1]:g}, "
            "more than a year's wage at 21. So people hold nothing until "
            f"{_first_saves(after)}, instead of {_first_saves(before)}, and consumption is "
            "jagged. A market that clears says nothing about the grid."
        ),
        claim=lambda before, after: (
            after.result.converged
            and after.result.iterations == before.result.iterations
            and 0.03 < 1 - _capital(after) / _capital(before) < 0.1
            and _first_saves(after) > _first_saves(before) + 5
            and after.result.grid[1] > after.curve("Income", "wages").y[0]
        ),
    ),
]

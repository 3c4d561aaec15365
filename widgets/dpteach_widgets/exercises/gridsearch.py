"""Lessons 2 and 3."""

from typing import Any

import numpy as np

import dpteach as dp
from dpteach_widgets.exercises.kinds import Code, Estimate, Exercise, Predict
from dpteach_widgets.labs import lab


def _search(**settings: Any) -> Any:
    return lab("search").solve(**settings)


def _life(**settings: Any) -> Any:
    return lab("life_cycle").solve(**settings)


def rapid_round(f: list[float]) -> tuple[int, int, int]:
    for m in range(1, 5):
        if f[m] < f[m - 1]:
            return max(m - 2, 0), m, m + 1
    return 3, 4, 5


def _rapid_round_by_solver(f: list[float]) -> tuple[int, int, int]:
    first, second, *_ = dp.trace_search(np.interp(np.arange(17) / 4, range(5), f)).rounds
    return second.bracket[0] // 4, second.bracket[1] // 4, len(first.evaluated)


def cohort_shares(survival: np.ndarray, n: float) -> np.ndarray:
    size = np.cumprod(survival) / (1 + n) ** np.arange(len(survival))
    return size / size.sum()


EXERCISES: dict[str, Exercise] = {
    "rounds": Estimate(
        prompt="On 129 points the default search takes 6 rounds. Predict the rounds on 4097 "
        "points.",
        hint="A round halves the bracket, and 4096 is 32 times 128.",
        why="Thirty-two times the points cost only five more rounds.",
        experiment=lambda: _search(points=4097).iterations,
        within=0.01,
    ),
    "cheap_side": Predict(
        prompt="On the kinked objective, which peak does rapid grid search find with fewer "
        "evaluations?",
        options=("One near the left end", "One near the right end"),
        hint="Each round reads A, B, C, D, E in that order, and stops at the first fall.",
        why="The saving comes from the points to the right of the peak, so it depends on the "
        "problem.",
        experiment=lambda: np.argmin(
            [_search(objective="kinked", state=s).evaluations for s in (0.0, 1.0)]
        ),
    ),
    "unsafe": Predict(
        prompt="Which of these can make rapid grid search miss the optimum?",
        options=(
            "Kinks, on a line",
            "A smooth concave hill with round contours",
            "A smooth concave ridge",
        ),
        hint="Proposition 1 is always true for concave functions. Is narrowing to the best "
        "point's neighbours?",
        why="In a plane the best lattice point need not be beside the peak, even for a concave "
        "function.",
        experiment=lambda: np.argmin(
            [
                _search(objective="kinked").converged,
                lab("search_plane").solve().converged,
                lab("search_plane").solve(objective="ridge", across=0.25, up=0.375).converged,
            ]
        ),
    ),
    "rapid_round": Code(
        prompt="Write one round of Algorithm 1. f holds the values at A to E (positions 0 to 4). "
        "Return the new bracket's two positions, and how many values you had to read.",
        hint="Stop at the first m with f[m] < f[m − 1]. The best point is then m − 1: keep both "
        "its neighbours.",
        why="Two evaluations at best, five at worst.",
        cases=[
            ([1, 3, 2, 1, 0],),
            ([5, 4, 3, 2, 1],),
            ([0, 1, 2, 1, 0],),
            ([0, 2, 3, 4, 1],),
            ([0, 1, 2, 3, 4],),
        ],
        expected=_rapid_round_by_solver,
        model_answer=rapid_round,
        mistakes={
            "That is plain bracketing: stop reading at the first fall.": lambda f: (
                *rapid_round(f)[:2],
                5,
            ),
            "The peak may lie on either side of the best point.": lambda f: (
                int(np.argmax(f)),
                *rapid_round(f)[1:],
            ),
        },
    ),
    "crowding_out": Estimate(
        prompt="By how many percent does the capital stock rise if the 1999 economy abolishes "
        "its pension?",
        hint="Compare K in the status line at θ = 0.4 and θ = 0.",
        why="Without a pension people save for old age themselves. The interest rate falls, "
        "which limits the rise.",
        in_percent=True,
        experiment=lambda: 100 * (_life(replacement=0.0).capital / _life().capital - 1),
    ),
    "longer_lives": Predict(
        prompt="People start to live longer (longevity 2), and the pension's replacement rate is "
        "kept. What happens to the payroll tax?",
        options=("It falls", "It rises"),
        hint="The tax pays today's pensions. What happens to the number of pensioners for each "
        "worker?",
        why="A pay-as-you-go system passes longer lives straight on to workers.",
        experiment=lambda: _life(longevity=2.0).payroll_tax > _life().payroll_tax,
    ),
    "best_pension": Estimate(
        prompt="Which replacement rate, to one decimal place, gives a newborn the highest "
        "welfare in the 1995 economy with β = 1.011?",
        hint="Use the welfare lab's second preset, and compare the two rates of return.",
        why="Without a pension this economy saves so much that r is below the growth rate; and "
        "the pension insures against a long life.",
        experiment=lambda: (
            lab("welfare").solve(calibration="1995", beta=1.011).history["welfare"].argmax() / 10
        ),
    ),
    "cohort_shares": Code(
        prompt="Return each age's share of a population that grows at the rate n. survival[j] is "
        "the chance of living into age j from the age before.",
        hint="The old were born into smaller cohorts, and have had to survive every year since.",
        why="These weights turn one cohort's life into the economy's aggregates.",
        cases=[
            (np.r_[1, np.linspace(0.999, last, 64)], n)
            for last, n in ((0.9, 0.012), (0.85, 0.0), (0.95, 0.03))
        ],
        expected=lambda survival, n: dp.LifeCycle(survival=survival, population_growth=n).cohorts,
        model_answer=cohort_shares,
        mistakes={
            "Older cohorts were smaller at birth, by 1 + n a year.": lambda survival, n: (
                cohort_shares(survival, 0)
            ),
            "Shares must sum to one.": lambda survival, n: (
                np.cumprod(survival) / (1 + n) ** np.arange(65)
            ),
        },
    ),
}

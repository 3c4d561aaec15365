"""Models typed as formulas: saving beside sequence-jacobian, and an inventory beside QuantEcon."""

import numpy as np

import dpteach as dp
from benchmarks.peers import discrete_dp
from benchmarks.peers.household import EXAMPLE, INCOME, TRANSITION, consumption, household
from benchmarks.tools import in_turns, ms, peak_megabytes
from dpteach.results import unchecked
from dpteach_widgets.parts.examples import CRRA, INVENTORY

ROUNDS = 15


def saving(gamma):
    return dp.CustomGrowth(
        utility=CRRA,
        resources="R k + θ",
        parameters={"γ": gamma, "R": 1 + EXAMPLE["r"]},
        beta=EXAMPLE["beta"],
        shocks=dp.MarkovChain(INCOME, TRANSITION),
        least_capital=EXAMPLE["min_a"],
        capital_range=(EXAMPLE["min_a"], EXAMPLE["max_a"]),
    )


def inventory():
    return dp.CustomModel(
        reward=INVENTORY,
        states=range(1000),
        parameters={"p": 2, "c": 1, "K": 40, "h": 0.01},
        beta=0.97,
        shocks=dp.MarkovChain([0, 10, 20, 30, 40], dp.MarkovChain.rouwenhorst(5, 0.5).transition),
    )


def _saving_row(gamma):
    """Each of our solves gets a new model, so that its checks are never remembered."""
    (grid, theirs), (fine, exact) = household(gamma, 500), household(gamma, 20_000, 1e-10)
    ours = dp.solve_endogenous_grid(saving(gamma), points=500)
    assert ours.converged and not ours.caveat
    k, truth = fine[:-1], exact()[:, :-1]
    errors = [
        abs(c / truth - 1)
        for c in (ours.consumption(k, shock=np.arange(7)[:, None]), consumption(grid, theirs(), k))
    ]
    assert max(error.max() for error in errors) < 5e-3
    models = [saving(gamma) for _ in range(4 * ROUNDS)]
    ours, alone, theirs = in_turns(
        lambda: dp.solve_endogenous_grid(models.pop(), points=500),
        lambda: unchecked(dp.solve_endogenous_grid, models.pop(), points=500),
        theirs,
        rounds=ROUNDS,
    )
    return (
        f"The endogenous grid on saving, 500 × 7, γ = {gamma}",
        f"{ms(ours)} against sequence-jacobian's {ms(theirs)}: {theirs / ours:.1f} times as fast, "
        f"or {theirs / alone:.1f} with no estimate of accuracy. "
        f"The largest error in c is {errors[0].max():.1e} against {errors[1].max():.1e}, and the "
        f"mean {errors[0].mean():.1e} against {errors[1].mean():.1e}",
    )


def measure():
    yield from map(_saving_row, (1, 2, 3))

    model = inventory()
    answer = dp.solve_grid(model)
    tol = 1e-9 * abs(answer.value).max()  # looser than our own
    settings = discrete_dp.fastest(discrete_dp.inventory(model), 0 * answer.value, tol)

    def theirs():
        return discrete_dp.inventory(model).solve(**settings)

    assert abs(theirs().v - answer.value.ravel()).max() < 2 * tol
    jobs = (lambda: dp.solve_grid(inventory())), theirs
    (ours, theirs), (our_peak, their_peak) = in_turns(*jobs, rounds=9), map(peak_megabytes, jobs)
    yield (
        "`CustomModel`, inventory with 1,000 states × 5, building the arrays too",
        f"{ms(ours)} against QuantEcon's {ms(theirs)}: {theirs / ours:.1f} times as fast, in "
        f"{our_peak:.0f} MB against {their_peak:.0f} MB: 1/{their_peak / our_peak:.1f}",
    )

"""Random calibrations, solved by every method at its defaults and judged by the oracle.

`python -m tests.accuracy.draws` prints the table of docs/accuracy.md.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

import dpteach as dp
from tests.accuracy import families
from tests.accuracy.oracle import Oracle, rouwenhorst

# Each method, and the error in c that its tick promises not to exceed.
METHODS = {
    "DPNLP": (dp.solve_dpnlp.quietly, 1e-3),
    "Endogenous grid": (dp.solve_endogenous_grid.quietly, 1e-3),
    "Reference": (dp.solve_reference.quietly, 1e-3),
    "Grid search": (dp.solve_grid.quietly, 1e-2),
    "Simulation": (dp.solve_simulation.quietly, 1e-3),
    "Simulation, `degree=3`": (partial(dp.solve_simulation.quietly, degree=3, T=2000), 1e-3),
}


def calibration(seed):
    """A model, and its oracles on the chain and on the process as given."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    disaster, quarterly = seed % 3 == 2, seed % 3 == 1 or seed % 6 == 2
    beta = rng.uniform(0.985, 0.995) if quarterly else rng.uniform(0.9, 0.97)
    delta = rng.uniform(0.015, 0.03) if quarterly else rng.uniform(0.05, 0.15)
    alpha, gamma = rng.uniform(0.25, 0.42), spread(0.5, 10)
    on_chain = exact = Oracle(alpha, beta, gamma, delta)
    shocks = None
    if disaster:
        onset, lasts = rng.uniform(0.005, 0.03), rng.uniform(0.3, 0.8)
        chain = [1, rng.uniform(0.55, 0.85)], [[1 - onset, onset], [1 - lasts, lasts]]
        shocks = dp.MarkovChain(*chain)
        on_chain = exact = replace(exact, chain=chain)
    elif seed % 10:
        ar1 = rng.uniform(0.5, 0.96), spread(0.005, 0.1)
        shocks, on_chain = dp.AR1(*ar1), replace(exact, chain=rouwenhorst(7, *ar1))
        exact = replace(exact, ar1=ar1)
    if seed % 4:
        return (
            dp.Growth(alpha=alpha, beta=beta, gamma=gamma, delta=delta, shocks=shocks),
            on_chain,
            exact,
        )
    unit = spread(1e-3, 1e5)
    model = dp.CustomGrowth(
        utility="(c^(1-γ) - 1)/(1-γ)" if seed % 8 else "c^(1-γ)/(1-γ)",
        resources="A θ k^α + (1-δ) k",
        parameters={"γ": gamma, "α": alpha, "δ": delta, "A": unit ** (1 - alpha)},
        beta=beta,
        shocks=shocks,
    )
    return model, replace(on_chain, unit=unit), replace(exact, unit=unit)


def true_error(solution, oracle):
    """Infinite if the solution has no answer somewhere that the economy goes."""
    try:
        with warnings.catch_warnings():  # the oracle visits rarer states than a short simulation
            warnings.filterwarnings("ignore", ".* lies beyond the simulated states")
            return oracle.error(
                lambda k, z: solution.consumption(k, **{"theta" if oracle.ar1 else "shock": z})
            )
    except dp.InputError:
        return np.inf


class Outcome(NamedTuple):
    clean: bool
    converged: bool
    error: float
    estimate: float
    promise: float
    message: str

    @property
    def misjudged(self):
        """By more than a factor of five."""
        return 1e-6 < self.error < np.inf and not 0.2 <= self.estimate / self.error <= 5


def outcome(solution, error):
    clean = solution.converged and not solution.caveat
    estimate = solution.accuracy().policy_error
    return Outcome(clean, solution.converged, error, estimate, solution.promise, solution.message)


def outcomes(seed, methods=METHODS):
    model, on_chain, exact = calibration(seed)
    found = {}
    for name in methods:
        solution = METHODS[name][0](model)
        error = true_error(solution, exact if name.startswith("Simulation") else on_chain)
        found[name] = outcome(solution, error)
    return found


def other_outcomes(seed):
    model, oracle = families.saver(seed)
    solutions = {
        "Saving: endogenous grid": dp.solve_endogenous_grid.quietly(model),
        "Saving: grid search": dp.solve_grid.quietly(model, search="auto"),
    }
    found = {name: outcome(each, oracle.error(each)) for name, each in solutions.items()}

    model, oracle = families.saver(seed, may_borrow=False)
    plan = dp.solve_backward.quietly(model, T=(10, 40, 60)[seed % 3 - seed % 2])
    found["Finite horizon"] = outcome(plan, oracle.error_over_a_life(plan))

    model, oracle = families.climber(seed)
    for name, points in (("Not concave", None), ("Not concave, `points=10000`", 10_000)):
        solution = dp.solve_grid.quietly(model, points=points, search="auto")
        found[name] = outcome(solution, oracle.error(solution))
    return found


def row(name, found):
    clean, converged = [o for o in found if o.clean], [o for o in found if o.converged]
    ratios = [o.estimate / o.error for o in found if 1e-6 < o.error < np.inf]
    counts = len(clean), len(converged) - len(clean), len(found) - len(converged)
    worst = f"{max(o.error for o in clean):.1e}" if clean else ""
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}" if ratios else "errors are under 1e-6"
    return " | ".join(map(str, ["", name, *counts, worst, spread, ""])).strip()


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    print("| Method | Clean | With a caveat | Not converged | Worst clean | Estimate / error |")
    print("|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for family in (other_outcomes, outcomes):
            draws = list(pool.map(family, range(int(sys.argv[1]) if sys.argv[1:] else 200)))
            for name in draws[0]:
                print(row(name, [draw[name] for draw in draws]), flush=True)

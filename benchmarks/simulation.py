"""The simulation method's speed."""

from functools import partial

from dpteach.numerics.clock import timed
from dpteach.papers.simulation import PUBLISHED, describe, paper_model
from dpteach.simulation.solve import solve_simulation

LENGTHS = (10_000, 100_000)
ITERATIONS = 40


def measure():
    """Each figure is the best of a few warm runs."""
    for sectors in (1, 2):
        solve_simulation.quietly(paper_model(sectors, 0.005), T=100, degree=2).summary()

    for sectors, sigma, T in PUBLISHED:
        solve = partial(solve_simulation.quietly, paper_model(sectors, sigma), T=T)
        result, seconds = timed(solve, repeats=3)
        assert result.converged
        job = f"Simulation, Table 1. {describe(sectors, sigma, T)}"
        yield job, f"{seconds:.2f} s, {result.iterations} iterations"

    for sectors, name in ((1, "one sector"), (2, "two sectors")):
        solve = partial(solve_simulation.quietly, paper_model(sectors, 0.05), max_iter=ITERATIONS)
        short, long = (timed(partial(solve, T=T), repeats=3)[1] for T in LENGTHS)
        yield (
            f"Simulation, {name}: {ITERATIONS} iterations at T = {LENGTHS[0]:,} and {LENGTHS[1]:,}",
            f"{short:.3f} s and {long:.3f} s, a ratio of {long / short:.1f}",
        )

    for sigma in (0.005, 0.05):
        result, seconds = timed(partial(solve_simulation.quietly, paper_model(2, sigma), degree=3))
        yield (
            f"Simulation, two sectors, degree 3: σ = {sigma:g}, T = {len(result.c):,}",
            f"{seconds:.2f} s, mean Euler error {result.euler_errors.mean():.1e}",
        )

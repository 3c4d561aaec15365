"""Each solver at ten times its usual size; a user's own model; and importing."""

import statistics
from functools import partial

import dpteach as dp
from benchmarks.tools import best, in_new_process, ms, peak_megabytes
from dpteach.methods import METHODS
from dpteach.papers.decomposition import MARKOV

RISKY = dp.TwoSector().one_sector()
JOBS = {
    "`solve_path`, T": (100, lambda n: dp.solve_path(dp.Growth(), T=n, max_iter=99)),
    "`solve_scenarios`, scenarios": (100, lambda n: dp.solve_scenarios(MARKOV, scenarios=n)),
    "`solve_scenarios`, countries": (
        20,
        lambda n: dp.solve_scenarios(dp.International(countries=n)),
    ),
    "`solve_grid` with 30 Howard steps, points": (
        500,
        lambda n: dp.solve_grid(MARKOV, points=n, howard=30, max_iter=999),
    ),
    "`solve_life_cycle`, points": (4097, lambda n: dp.solve_life_cycle(dp.LifeCycle(), points=n)),
    "`solve_epstein_zin`, states": (
        1000,
        lambda n: dp.solve_epstein_zin(dp.EpsteinZin(), states=n),
    ),
    "`solve_dpnlp`, nodes": (41, lambda n: dp.solve_dpnlp(dp.LaborGrowth(), degree=20, nodes=n)),
    "`solve_simulation`, T": (10_000, lambda n: dp.solve_simulation.quietly(RISKY, T=n)),
    "`solve_endogenous_grid`, points": (
        500,
        lambda n: dp.solve_endogenous_grid(MARKOV, points=n, max_iter=999),
    ),
}
IMPORT = "import time; t = time.perf_counter(); {}; print(time.perf_counter() - t)"


def measure():
    for job, (usual, solve) in JOBS.items():
        runs = [partial(solve, n) for n in (usual, 10 * usual)]
        small, large = (f"{ms(best(run, 2))}, {peak_megabytes(run):.2g} MB" for run in runs)
        yield f"{job} from {usual:,} to {10 * usual:,}", f"{small} to {large}"

    shared = {"beta": 0.95, "shocks": MARKOV.shocks}
    parameters = {"alpha": 0.33, "gamma": 2, "delta": 0.1}
    built_in = dp.Growth(**parameters, **shared)
    custom = dp.CustomGrowth(
        utility="c^(1-γ)/(1-γ)", resources="θ k^α + (1-δ) k", parameters=parameters, **shared
    )
    ratios = {
        name: best(partial(method.solve_at, custom, 3), 3)
        / best(partial(method.solve_at, built_in, 3), 3)
        for name, method in METHODS.items()
    }
    yield (
        "`CustomGrowth` over `Growth`",
        ", ".join(f"{name} {ratio:.1f}" for name, ratio in ratios.items()),
    )

    statements = (
        "import numba, scipy.linalg",
        "import dpteach",
        "from dpteach import Growth, solve_path",
        "from dpteach import *",
    )
    base, *ours = (
        statistics.median(in_new_process(IMPORT.format(s)) for _ in range(7)) for s in statements
    )
    for statement, seconds in zip(statements[1:], ours, strict=True):
        yield (f"`{statement}`", f"{ms(seconds)}: {seconds / base:.2f} times `{statements[0]}`")

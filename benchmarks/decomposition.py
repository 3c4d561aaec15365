"""Paths and scenarios, alone and beside IPOPT."""

from functools import partial

import dpteach as dp
from benchmarks.peers.paths_ipopt import world_by_ipopt
from benchmarks.tools import best, in_new_process, ms, peak_megabytes
from dpteach.papers.decomposition import MARKOV

ON_CORES = """
from benchmarks.decomposition import *
print(best(lambda: dp.solve_scenarios({})))
"""


def tenfold(small, large):
    time = best(large, 3) / best(small)
    memory = peak_megabytes(large) / peak_megabytes(small)
    return f"{time:.1f} times the time, {memory:.1f} times the memory"


def measure():
    path = partial(dp.solve_path, dp.Growth(beta=0.8))
    scenarios = partial(dp.solve_scenarios, MARKOV, terminal="barrier")
    yield "A path, T = 1350, sequential sweeps", ms(best(partial(path, T=1350)))
    sweeps, newton = (best(partial(scenarios, method=m), 15) for m in ("sequential", "newton"))
    yield "T = 100, 100 scenarios", f"{ms(sweeps)} by sweeps, {ms(newton)} by Newton"
    yield (
        "T from 13,500 to 135,000",
        tenfold(partial(path, T=13_500, max_iter=99), partial(path, T=135_000, max_iter=99)),
    )
    yield (
        "Scenarios from 500 to 5,000",
        tenfold(partial(scenarios, scenarios=500), partial(scenarios, scenarios=5000)),
    )
    one, two = (
        in_new_process(ON_CORES.format("MARKOV, scenarios=1000"), NUMBA_NUM_THREADS=n) for n in "12"
    )
    yield (
        "1,000 scenarios on two cores",
        f"{ms(two)} against {ms(one)} on one: {one / two:.2f} times as fast",
    )

    model = dp.International(countries=20, phi=10)
    ours, solve = dp.solve_scenarios(model), world_by_ipopt(model, 100, 1.0)
    assert abs(solve(ours.theta[0])[1] - ours.k[0]).max() < 1e-7
    ipopt = best(lambda: [solve(theta) for theta in ours.theta], 1)
    ours = in_new_process(ON_CORES.format(f"dp.{model!r}"), NUMBA_NUM_THREADS="1")
    yield (
        "20 countries, φ = 10, 100 scenarios, both on one core",
        f"{ms(ours)} against IPOPT's {ms(ipopt)}: {ipopt / ours:.0f} times as fast",
    )
    worlds = (
        partial(dp.solve_scenarios, dp.International(countries=N, phi=10), scenarios=20)
        for N in (20, 200)
    )
    yield "Countries from 20 to 200", tenfold(*worlds)

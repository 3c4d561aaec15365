"""Every solver against the last release, in two processes that take turns."""

import os
import subprocess
import sys
from contextlib import ExitStack

from benchmarks.tools import ROOT, ms, released

ROUNDS = 9

# Each job builds its model anew, so that nothing which a model keeps is left out of the time.
WORKER = """
import sys, time, dpteach as dp
chain = dp.MarkovChain([0.9, 1, 1.1], [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0.25, 0.25, 0.5]])
growth = lambda: dp.Growth(beta=0.95, gamma=2, delta=0.1, shocks=dp.AR1(0.9, 0.02))
small = lambda: dp.Growth(beta=0.95, gamma=2, shocks=chain)
typed = lambda: dp.CustomGrowth(
    utility="c^(1-g)/(1-g)", resources="theta k^0.33 + 0.9 k", parameters={"g": 3}, shocks=chain
)
for line in sys.stdin:
    job, times, started = compile(line, "job", "eval"), [], time.perf_counter()
    while not times or time.perf_counter() < started + 0.1:
        before = time.perf_counter()
        eval(job)
        times.append(time.perf_counter() - before)
    print(min(times), flush=True)
"""
JOBS = (
    "solve_path(dp.Growth())",
    "solve_scenarios(growth())",
    "solve_scenarios(dp.International(countries=20))",
    "solve_grid(growth())",
    "solve_grid(small(), points=1000, search='monotone', howard=8, start='stay', tol=1e-6)",
    "solve_life_cycle(dp.LifeCycle(), search='monotone')",
    "solve_epstein_zin(dp.EpsteinZin())",
    "solve_dpnlp(dp.LaborGrowth())",
    "solve_dpnlp(dp.TwoCountry())",
    "solve_dpnlp(growth())",
    "solve_dpnlp(typed())",
    "solve_reference(growth())",
    "solve_reference(dp.TwoCountry())",
    "solve_endogenous_grid(growth())",
    "solve_simulation(dp.TwoSector().one_sector())",
    "solve_simulation(growth(), degree=3)",
    "solve_simulation(growth(), method='pea')",
    "solve_simulation(dp.TwoSector())",
    "compare(growth(), effort=3)",
)


def seconds(worker, job):
    print("dp." + job.replace("(", ".quietly(", 1), file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def measure():
    with released("dpteach") as source, ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        pipes["env"] = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        workers = [
            stack.enter_context(subprocess.Popen([sys.executable, "-c", WORKER], cwd=at, **pipes))
            for at in (source, ROOT)
        ]
        for job in JOBS:
            rounds = [[seconds(worker, job) for worker in workers] for _ in range(ROUNDS)]
            then, now = map(min, zip(*rounds, strict=True))
            yield f"`{job}`", f"{ms(now)}: {now / then:.2f} times the release"

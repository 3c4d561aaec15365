"""DPNLP against the paper's Algorithm 1 in IPOPT."""

from functools import partial

import numpy as np

import dpteach as dp
from benchmarks.peers.dpnlp_ipopt import Algorithm1
from benchmarks.tools import best, ms
from dpteach.numerics.clock import timed
from dpteach.papers.dpnlp import PAPER_SETTINGS, SHOCKS

MODELS = {
    "deterministic": dp.LaborGrowth(),
    "stochastic": dp.LaborGrowth(shocks=SHOCKS),
    "two countries": dp.TwoCountry(),
}


def measure():
    """Our whole call is timed, checks included. IPOPT's set-up is left out. They take turns."""
    for name, model in MODELS.items():
        paper = PAPER_SETTINGS[model.stocks]
        peer = Algorithm1(model, paper["degree"], paper["nodes"], paper["shape_nodes"])
        solve, times = partial(dp.solve_dpnlp, model, **paper), []
        for _ in range(3):
            answer, seconds = timed(peer.run)
            assert answer.succeeded and np.allclose(solve().coefficients, answer.b, 0, 1e-6)
            times.append((best(solve, 15), seconds))
        ours, theirs = np.min(times, axis=0)
        yield (
            f"Algorithm 1, {name}",
            f"{ms(ours)} against IPOPT's {ms(theirs)}: {theirs / ours:.0f} times as fast",
        )
        usual, reference = partial(dp.solve_dpnlp, model), dp.solve_reference(model)
        yield (
            "The same at the defaults, straight to the top degree",
            f"{ms(best(usual))}, with an error of {max(usual().errors(reference)):.0e} against "
            f"Algorithm 1's {max(solve().errors(reference)):.0e}",
        )

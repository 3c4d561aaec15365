"""DPNLP against Algorithm 1 in IPOPT. Run it as `python -m benchmarks.dpnlp`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import dpteach as dp
from benchmarks.peers.dpnlp_ipopt import Algorithm1
from dpteach.numerics.clock import timed
from dpteach.papers.dpnlp import PAPER_SETTINGS, SHOCKS

MODELS = {
    "deterministic": dp.LaborGrowth(),
    "stochastic": dp.LaborGrowth(shocks=SHOCKS),
    "two countries": dp.TwoCountry(),
}


def measure() -> Iterator[tuple[str, str, str]]:
    """Our whole call is timed, checks included. IPOPT's set-up is left out of the ratio."""
    for name, model in MODELS.items():
        paper, reference = PAPER_SETTINGS[model.stocks], dp.solve_reference(model)
        sizes = paper["degree"], paper["nodes"], paper["shape_nodes"]
        peer, set_up = timed(partial(Algorithm1, model, *sizes))
        theirs, their_time = timed(peer.run, repeats=2)
        if not theirs.succeeded:
            raise RuntimeError(f"IPOPT did not solve the {name} model.")

        dp.solve_dpnlp(model)
        ours, our_time = timed(partial(dp.solve_dpnlp, model), repeats=15)
        same, same_time = timed(partial(dp.solve_dpnlp, model, **paper), repeats=5)
        if not np.allclose(same.coefficients, theirs.b, rtol=0, atol=1e-6):
            raise RuntimeError(f"IPOPT found another solution of the {name} model.")
        yield (
            f"DPNLP, {name}",
            f"{our_time * 1e3:.1f} ms at the defaults, {their_time / our_time:.0f} times faster "
            f"than IPOPT ({their_time:.2f} s, after {set_up:.1f} s of set-up), with an error of "
            f"{max(ours.errors(reference)):.0e} against {max(same.errors(reference)):.0e}; our own "
            f"Algorithm 1 takes {same_time * 1e3:.0f} ms, a ratio of {their_time / same_time:.0f}",
            "100 times faster, and under 100 ms",
        )


if __name__ == "__main__":
    for line in measure():
        print(*line, sep=" | ")

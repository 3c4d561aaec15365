"""Grid search, alone and beside QuantEcon."""

from functools import partial

import numpy as np

import dpteach as dp
from benchmarks.peers import discrete_dp
from benchmarks.tools import best, in_turns, ms
from dpteach.papers.decomposition import MARKOV
from dpteach.papers.gridsearch import AS_PUBLISHED, benchmark
from dpteach.results import unchecked
from dpteach_widgets.parts.examples import CRRA


def _quantecon(model, grid, gamma):
    """Its fastest solve, from our first guess and to our error bound. Its arrays are built."""
    ours = unchecked(dp.solve_grid, model, grid=grid, search="auto")
    first = unchecked(dp.solve_grid, model, grid=grid, search="auto", max_iter=1).value
    cash = model.F(grid, model.chain.values[:, None]).value
    peer, tol = discrete_dp.saving(model, grid, cash, gamma), max(ours.error_bound, 1e-6)
    theirs = partial(peer.solve, **discrete_dp.fastest(peer, first, tol))
    assert abs(theirs().v - ours.value.ravel()).max() < 2 * tol
    assert abs(theirs().sigma - ours.rule.choices.ravel()).max() <= 1
    return theirs


def _against(ours, theirs):
    return f"{ms(ours)} against QuantEcon's {ms(theirs)}: {theirs / ours:.3g} times as fast"


def measure():
    for search in ("rapid", "auto"):
        seconds = best(partial(dp.solve_life_cycle, dp.LifeCycle(), search=search))
        yield f'The life cycle on 4097 points, `search="{search}"`', ms(seconds)

    model, grid = benchmark()
    solve = partial(dp.solve_grid, model, grid=grid)
    jobs = partial(solve, **AS_PUBLISHED), partial(solve, search="auto")
    one, other = (job() for job in jobs)
    assert abs(one.value - other.value).max() <= one.error_bound + other.error_bound
    published, auto = in_turns(*jobs, rounds=3)
    yield "Growth, 17,820 × 5, as published", ms(published)
    yield 'The same with `search="auto"`', f"{ms(auto)}: {published / auto:.0f} times as fast"

    model = dp.Growth(beta=0.95, gamma=2, shocks=MARKOV.shocks)
    solve = partial(dp.solve_grid, model, grid=(grid := np.linspace(*model.domain(), 1000)))
    jobs = solve, _quantecon(model, grid, 2), partial(solve, search="auto")
    usual, theirs, auto = in_turns(*jobs, rounds=25)
    yield "Growth, 1,000 × 3, by the paper's algorithm", _against(usual, theirs)
    yield 'The same with `search="auto"`', _against(auto, theirs)

    model = dp.CustomGrowth(
        utility=CRRA, resources="1.02 k + θ", parameters={"γ": 2}, beta=0.95,
        shocks=dp.MarkovChain.rouwenhorst(7, 0.9, 0.2), least_capital=0, capital_range=(0, 100),
    )  # fmt: skip
    settings = {"grid": 100 * np.linspace(0, 1, 500) ** 2, "search": "auto"}
    solve = partial(dp.solve_grid.quietly, model, **settings)  # 500 points earn a caveat
    theirs, alone, first, again = in_turns(
        _quantecon(model, settings["grid"], 2),
        partial(unchecked, dp.solve_grid, model, **settings),
        lambda: (model.memo.clear(), solve()),
        solve,
    )
    yield 'Saving, 500 × 7, with `search="auto"`', _against(first, theirs)
    yield (
        "The same again, when the benchmark for its accuracy is remembered",
        _against(again, theirs),
    )
    yield "The same with no estimate of accuracy, as QuantEcon", _against(alone, theirs)

from functools import partial

import pytest

import dpteach as dp
from dpteach.numerics.threads import in_parallel
from dpteach.papers.simulation import PUBLISHED, TABLE_1, TABLES, paper_model


@pytest.mark.parametrize(("sectors", "sigma", "T"), list(PUBLISHED))
@pytest.mark.slow
def test_every_cell_converges_for_ten_seeds(sectors, sigma, T):
    solve = partial(dp.solve_simulation.quietly, paper_model(sectors, sigma), T=T, mu=0.5)
    for result in in_parallel(lambda seed: solve(seed=seed), range(10)):
        assert result.converged, (result.seed, result.message)
        assert result.rank == result.regressors
        assert result.euler_errors.mean() < sigma


def test_the_table_sets_accuracy_beside_each_time():
    *_, table = TABLE_1.steps()
    assert TABLE_1 in TABLES and table.converged
    assert [row.entries[0].published for row in table.rows] == list(PUBLISHED.values())
    for row in table.rows:
        figures = {entry.quantity: entry.ours for entry in row.entries}
        assert 0 < figures["mean Euler error"] < figures["largest Euler error"] < 1

import pickle

import numpy as np
import pytest

import dpteach as dp


def moments(chain):
    z, shares = np.log(chain.values), chain.stationary()
    variance = shares @ z**2
    return variance, (shares * z) @ chain.transition @ z / variance


@pytest.mark.parametrize("n", [2, 5, 24])
@pytest.mark.parametrize("rho", [-0.5, 0.0, 0.99])
def test_rouwenhorst_has_the_moments_of_the_ar1(n, rho):
    chain = dp.MarkovChain.rouwenhorst(n=n, rho=rho, sigma=0.02)
    assert moments(chain) == pytest.approx((0.02**2 / (1 - rho**2), rho), abs=1e-10)


def test_tauchen_approaches_them():
    variance, rho = moments(dp.MarkovChain.tauchen(n=101, rho=0.9, sigma=0.02, width=5))
    assert variance == pytest.approx(0.02**2 / 0.19, rel=0.01)
    assert rho == pytest.approx(0.9, abs=1e-3)


def test_a_rounded_row_is_rescaled_with_a_warning_unless_kept():
    rows = [[0.5, 0.5], [0.3, 0.7005]]
    with pytest.warns(UserWarning, match="row 1 sums to 1.0005"):
        assert dp.MarkovChain([1, 2], rows).transition.sum(axis=1) == pytest.approx(1, abs=1e-15)
    assert dp.MarkovChain([1, 2], rows, rescale=False).transition.tolist() == rows


@pytest.mark.parametrize("rescale", [True, False])
@pytest.mark.parametrize(
    ("values", "rows", "cause"),
    [
        ([1, 2], [[0.5, 0.5], [0.3, 0.702]], "row 1 .* sums to 1.002"),
        ([1, 2], [[1.5, -0.5], [0, 1]], "row 0 .* negative"),
        ([1, 2], [[1, 0]], "shape"),
        ([1, 2], [[1, 0], [1]], "equal length"),
        ([1, np.nan], np.eye(2), "finite"),
        (["1", "x"], np.eye(2), "numbers"),
    ],
)
def test_a_bad_chain_is_refused_with_the_cause(values, rows, cause, rescale):
    with pytest.raises(dp.InputError, match=cause):
        dp.MarkovChain(values, rows, rescale=rescale)


def test_draws_follow_the_transition_matrix():
    chain = dp.MarkovChain([0.9, 1, 1.1], [[0.7, 0.3, 0], [0.1, 0.6, 0.3], [0.5, 0, 0.5]])
    theta = dp.solve_scenarios(dp.Growth(shocks=chain), scenarios=400, method="newton").theta
    assert (theta[:, 0] == 1).all()
    for today, row in zip(chain.values, chain.transition, strict=True):
        tomorrow = theta[:, 1:][theta[:, :-1] == today]
        assert [(tomorrow == value).mean() for value in chain.values] == pytest.approx(
            row, abs=0.02
        )


def test_a_model_survives_pickling_after_use():
    model = dp.Growth(shocks=dp.MarkovChain.rouwenhorst())
    result = dp.solve_path(model)
    assert pickle.loads(pickle.dumps(result)).model == model


@pytest.mark.parametrize("e", [1e-3, 1e-16, 1e-200])
def test_the_stationary_distribution_survives_rare_moves(e):
    chain = dp.MarkovChain([1, 2, 3], [[1 - e, e, 0], [0.5, 0, 0.5], [0, 3 * e, 1 - 3 * e]])
    balanced = np.array([3, 6 * e, 1])  # each pair of neighbours trades equally
    assert chain.stationary() == pytest.approx(balanced / balanced.sum(), rel=1e-12, abs=0)


def test_the_stationary_distribution_of_chains_that_fall_apart():
    rng = np.random.default_rng(0)
    for n in rng.integers(1, 9, 200):
        P = (
            rng.random((n, n)) * (rng.random((n, n)) < 0.25)
            + 1e-3 * np.eye(n)[rng.integers(n, size=n)]
        )
        P /= P.sum(axis=1, keepdims=True)
        shares = dp.MarkovChain(np.arange(1, n + 1), P).stationary()
        assert shares.min() >= 0 and shares @ P == pytest.approx(shares, abs=1e-14)
    assert dp.MarkovChain([1, 2], np.eye(2)).stationary().tolist() == [0.5, 0.5]


def test_tauchen_warns_when_it_misses_its_process(recwarn):
    dp.MarkovChain.tauchen(15, 0.9, 0.01), dp.MarkovChain.tauchen(3, 0.99, 0.0)
    assert not recwarn
    with pytest.warns(UserWarning, match="autocorrelation of 1 for 0.99.*rouwenhorst"):
        chain = dp.MarkovChain.tauchen(3, 0.99, 0.01)
    assert chain.transition[0, 1] == chain.transition[2, 1] > 0

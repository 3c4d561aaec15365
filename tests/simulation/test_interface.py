import numpy as np
import pytest

import dpteach as dp

solve = dp.solve_simulation
TWO = dp.TwoSector()
ONE = TWO.one_sector()
TWINS = dp.MarkovChain([1.0, 1.0, 1.1], np.full((3, 3), 1 / 3))


@pytest.mark.parametrize(
    ("model", "settings"), [(ONE, {}), (ONE, {"method": "pea"}), (TWO, {}), (TWO, {"degree": 2})]
)
def test_steps_lead_to_the_same_answer_and_do_not_change(model, settings):
    steps, copies = [], []
    for step in solve.steps(model, T=300, **settings):
        steps.append(step)
        copies.append([step.k.copy(), step.target.copy(), step.history["change"].copy()])
    answer = solve.quietly(model, T=300, **settings)
    assert [step.iterations for step in steps] == list(range(answer.iterations + 1))
    assert not any(step.converged or "euler_errors" in vars(step) for step in steps[:-1])
    assert (steps[-1].coefficients == answer.coefficients).all()
    for step, copy in zip(steps, copies, strict=True):
        assert all(map(np.array_equal, [step.k, step.target, step.history["change"]], copy))
        assert [step.history[name][-1] for name in step.names] == step.coefficients.tolist()
    early = steps[3]
    assert early.target.shape == early.fitted.shape and len(early.target) == 300
    assert np.allclose(early.consumption(early.k, early.theta), early.c, rtol=1e-10)
    assert "Euler errors" in repr(early) and "rank" in answer._repr_html_()
    for numbers in (answer.k, answer.coefficients, answer.euler_errors):
        assert not numbers.flags.writeable


def test_step_four_is_the_damped_update():
    full, damped = (solve.quietly(TWO, T=300, mu=mu, max_iter=1).history for mu in (1, 0.25))
    for name in ("1", "ln k", "ln h · ln θ₂"):
        assert damped[name][1] == pytest.approx(0.75 * full[name][0] + 0.25 * full[name][1])


@pytest.mark.parametrize("model", [ONE, TWO])
def test_seeds(model):
    first, longer, other = (
        solve.quietly(model, T=T, seed=seed, max_iter=1).theta
        for T, seed in ((100, 5), (200, 5), (100, 6))
    )
    assert (first == longer[:100]).all() and (first[1:] != other[1:]).all()


def test_the_coefficients_of_an_answer_are_a_start():
    answer = solve.quietly(TWO, T=300)
    assert solve.quietly(TWO, T=300, start=answer.coefficients).iterations <= 1


def test_running_out_of_iterations_warns():
    with pytest.warns(dp.ConvergenceWarning, match="still falling. Raise max_iter"):
        result = solve(ONE, T=300, max_iter=60)
    assert not result.converged and result.iterations == 60


def test_divergence_warns():
    model = dp.Growth(beta=0.95, gamma=0.2, shocks=dp.AR1(0.95, 0.01))
    with pytest.warns(dp.ConvergenceWarning, match="diverged"):
        assert not solve(model, T=1000, method="pea", degree=3, mu=1).converged


def test_policies_broadcast():
    one, two = (solve.quietly(model, T=300, max_iter=3) for model in (ONE, TWO))
    assert isinstance(one.consumption(9.0, 1.0), float) and one.elasticities is None
    assert one.value(np.ones((3, 1)), np.ones(2)).shape == (3, 2)
    assert one.next_capital([]).shape == (0,)
    assert isinstance(two.consumption([9, 10]), float)
    assert two.next_capital(np.full((5, 1, 2), 9), np.ones((3, 4))).shape == (5, 3, 2)
    for call, cause in [
        (lambda: one.consumption(-1.0), "k holds -1"),
        (lambda: one.consumption(1.0, np.nan), "theta holds nan"),
        (lambda: one.consumption([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: one.consumption(np.ones((9000, 1)), np.ones(9000)), "limit"),
        (lambda: two.consumption(9.0), "length 2"),
        (lambda: two.consumption([9, 9], [1, 1]), "4 shocks"),
    ]:
        with pytest.raises(dp.InputError, match=cause):
            call()


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        (dp.International(), {}, "model ="),
        (dp.Growth(delta=0.1, irreversible=True), {}, "cannot be trusted"),
        (dp.Growth(shocks=TWINS), {}, "same value"),
        (dp.Growth(shocks=dp.AR1(0.9999, 2)), {}, "Lower sigma"),
        (ONE, {"T": 5}, "T = 5"),
        (ONE, {"T": 10**9}, "T = "),
        (TWO, {"T": 10**6, "degree": 4}, "limit"),
        (ONE, {"seed": -1}, "seed"),
        (ONE, {"degree": 0}, "degree"),
        (ONE, {"degree": True}, "degree"),
        (TWO, {"degree": 1}, "from 2 to 4"),
        (ONE, {"method": "grid"}, "method"),
        (TWO, {"method": "pea"}, "one sector"),
        (ONE, {"method": "pea", "fit": "level"}, "fit"),
        (ONE, {"fit": "slope"}, "fit"),
        (ONE, {"mu": 0}, "mu"),
        (ONE, {"bounds": (5, 0.2)}, "low < high"),
        (ONE, {"bounds": (2, 50)}, "multiples"),
        (TWO, {"start": "random"}, "start"),
        (TWO, {"start": [1, 2]}, "W has 15"),
        (ONE, {"start": [1e300] * 4}, "broke down"),
        (ONE, {"tol": 0}, "tol"),
        (ONE, {"max_iter": 0}, "max_iter"),
    ],
)
def test_bad_input_names_its_cause(model, settings, cause):
    with pytest.raises(dp.InputError, match=cause):
        solve(model, **settings)


@pytest.mark.parametrize("name", ["alpha", "beta", "delta", "rho", "sigma"])
def test_two_sector_parameters_are_checked(name):
    with pytest.raises(dp.InputError, match=name):
        dp.TwoSector(**{name: -2})

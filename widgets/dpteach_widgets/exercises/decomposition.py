"""Lessons 4 to 6."""

from statistics import NormalDist
from typing import Any

import numpy as np

import dpteach as dp
from dpteach.numerics import bands
from dpteach_widgets.exercises.kinds import Code, Estimate, Exercise, Predict, Tune
from dpteach_widgets.labs import lab


def _path(**settings: Any) -> Any:
    return lab("path").solve(**settings)


def _sample(**settings: Any) -> Any:
    return lab("scenarios").solve(method="newton", **settings)


def _spread(scenarios: int) -> float:
    low, _, high = _sample(scenarios=scenarios).quantile_band("c")
    return float((high - low).mean())


def _output_correlation(phi: float) -> float:
    result = lab("countries").solve(phi=phi, spread=0.0)
    output = np.log(result.theta * result.k[:, :-1] ** 0.36)
    return float(np.corrcoef(output[..., 0].ravel(), output[..., 1].ravel())[0, 1])


def euler_errors(
    c: np.ndarray, k: np.ndarray, alpha: float, beta: float, gamma: float
) -> np.ndarray:
    returns = alpha * k[1:-1] ** (alpha - 1)
    return abs(c[:-1] ** -gamma - beta * returns * c[1:] ** -gamma) / c[:-1] ** (1 - gamma)


def _euler_errors_by_solver(
    c: np.ndarray, k: np.ndarray, alpha: float, beta: float, gamma: float
) -> Any:
    model = dp.Growth(alpha=alpha, beta=beta, gamma=gamma)
    marginal = model.u(c).slope
    return abs(1 - beta * model.F(k[1:-1], 1.0).slope * marginal[1:] / marginal[:-1]) / c[:-1]


def confidence_band(paths: np.ndarray, level: float) -> tuple[np.ndarray, np.ndarray]:
    z = NormalDist().inv_cdf((1 + level) / 2)
    half = z * paths.std(axis=0) / np.sqrt(len(paths))
    return paths.mean(axis=0) - half, paths.mean(axis=0) + half


def _stretched(paths: np.ndarray, level: float, factor: float) -> np.ndarray:
    return paths.mean(axis=0) + factor * (confidence_band(paths, level) - paths.mean(axis=0))


def world_consumption(k: np.ndarray, k_next: np.ndarray, theta: np.ndarray, phi: float) -> float:
    alpha, beta, delta = 0.36, 0.99, 0.025
    A = (1 - beta + beta * delta) / (alpha * beta)
    investment = k_next - (1 - delta) * k + phi / 2 * (k_next - k) ** 2 / k
    return float(np.mean(A * theta * k**alpha - investment))


def _world_consumption_by_solver(
    k: np.ndarray, k_next: np.ndarray, theta: np.ndarray, phi: float
) -> float:
    from dpteach.decomposition.world import World, evaluate_period

    model = dp.International(phi=phi)
    world = World(model.A, model.alpha, model.gamma, model.delta, model.phi, model.xi)
    return evaluate_period(
        world, theta[None], (None, np.array([k, k_next]), np.empty((6, 1, len(k)))), 0
    )


RANDOM = np.random.default_rng(0)

EXERCISES: dict[str, Exercise] = {
    "parallel_sweeps": Estimate(
        prompt="At the lab's defaults, how many times as many sweeps do parallel updates need as "
        "sequential ones?",
        hint="Compare the two spectral radii in the status line. One is the square of the other.",
        why="The radius predicts 2. A sequential sweep uses each new price at once, but its "
        "subproblems cannot run side by side.",
        experiment=lambda: _path(method="parallel").iterations / _path().iterations,
        within=0.25,
    ),
    "longer_horizon": Predict(
        prompt="In the paper's setting (β = 0.8, δ = 1, k₀ = 1), T grows from 75 to 1350. What "
        "happens to the number of sweeps?",
        options=("It stays about the same", "It grows about eighteenfold"),
        hint="On the turnpike the first guess is already right.",
        why="Only the transition needs mending, so time grows with T only because each sweep is "
        "longer.",
        experiment=lambda: (
            _path(T=1350, beta=0.8, delta=1.0, k0=1.0).iterations
            > 3 * _path(T=75, beta=0.8, delta=1.0, k0=1.0).iterations
        ),
    ),
    "short_horizon": Tune(
        prompt="With the lab's defaults and the barrier, what is the shortest horizon T at which "
        "c₀ is within 0.1% of its value for T = 200?",
        hint="Hover over the first point of the consumption curve, or type a T here to see its "
        "error.",
        why="The end of the world matters only when it is near. That is why truncating an "
        "infinite horizon works.",
        candidates=range(2, 101),
        measure=lambda T: abs(
            _path(T=T, terminal="barrier", method="newton").c[0]
            / _path(T=200, method="newton").c[0]
            - 1
        ),
        goal=1e-3,
    ),
    "euler_errors": Code(
        prompt="Return the normalised Euler errors (6) for t = 0, …, T − 1, given c[T + 1] and "
        "k[T + 2], with F = k^α and u′ = c^−γ.",
        hint="The return that rewards saving at t is earned on k_{t+1}. Divide by u′(c_t) c_t.",
        why="This needs no true solution, so it can check any method.",
        cases=[
            (RANDOM.uniform(0.3, 0.5, n), RANDOM.uniform(0.1, 0.3, n + 1), 0.33, 0.9, gamma)
            for n, gamma in ((4, 0.6), (6, 2.0), (3, 1.0))
        ],
        expected=_euler_errors_by_solver,
        model_answer=euler_errors,
        mistakes={
            "The return is on k_{t+1}: the paper's (7) has a misprint.": lambda c, k, *rest: (
                euler_errors(c, np.roll(k, 1), *rest)
            ),
            "Divide by c_t as well as by u′(c_t).": lambda c, *rest: (
                euler_errors(c, *rest) * c[:-1]
            ),
        },
    ),
    "four_times": Estimate(
        prompt="Go from 100 scenarios to 1600. By what factor does the standard error of E[V] "
        "shrink?",
        hint="Look at the square root in equation (12).",
        why="Sixteen times the work buys a quarter of the error.",
        experiment=lambda: (
            _sample(scenarios=100).standard_error / _sample(scenarios=1600).standard_error
        ),
        within=0.2,
    ),
    "spread": Predict(
        prompt="In the same experiment, what happens to the outer band that holds 95% of the "
        "paths?",
        options=("It keeps its width", "It shrinks like the inner one"),
        hint="Does drawing more futures make any one future less uncertain?",
        why="The outer band is the economy's risk. The inner one is only our ignorance of the "
        "mean.",
        experiment=lambda: _spread(1600) < 0.6 * _spread(100),
    ),
    "enough": Tune(
        prompt="With seed 0 and the defaults, find the fewest scenarios, a multiple of 100, for "
        "which the standard error of E[V] is under 0.03.",
        hint="Read the standard error at 100 scenarios, and scale it by 1/√|S|.",
        why="Choosing |S| from the standard error is safer than rule (11), which two lucky "
        "samples can satisfy.",
        candidates=range(100, 2001, 100),
        measure=lambda S: _sample(scenarios=S).standard_error,
        goal=0.03,
    ),
    "confidence_band": Code(
        prompt="Return the lower and upper edge of the band (12), for paths[scenario, t]. The "
        "variance has the divisor |S|.",
        hint="statistics.NormalDist().inv_cdf gives z. Half of 1 − level lies in each tail.",
        why="Each date has its own interval: the whole mean path lies inside less often than the "
        "level says.",
        cases=[
            (RANDOM.normal(size=(S, 4)), level) for S, level in ((10, 0.95), (40, 0.8), (5, 0.99))
        ],
        expected=lambda paths, level: bands.confidence_band(paths, level)[::2],
        model_answer=confidence_band,
        mistakes={
            "That is the paths' spread. For their mean, divide by √|S|.": lambda paths, level: (
                _stretched(paths, level, len(paths) ** 0.5)
            ),
            "The band has two tails: z belongs to (1 + level)/2.": lambda paths, level: (
                confidence_band(paths, 2 * level - 1)
            ),
        },
    ),
    "friction": Predict(
        prompt="Raise the adjustment cost φ from 0 to 20. What happens to the correlation of "
        "output between two countries?",
        options=("It falls", "It rises"),
        hint="With no friction, capital leaves the unlucky country for the lucky one.",
        why="Mobile capital pushes outputs apart. Friction leaves them closer to the correlation "
        "of the shocks.",
        experiment=lambda: _output_correlation(20.0) > _output_correlation(0.0),
    ),
    "digits": Estimate(
        prompt="At φ = 10, read the spectral radius of sequential sweeps from the scores. How "
        "many sweeps does one more correct digit cost?",
        hint="Solve radiusⁿ = 0.1.",
        why="Thousands of sweeps for full accuracy: that is why the Krylov remedy matters here.",
        experiment=lambda: (
            -1 / np.log10(lab("world_methods").solve(phi=10.0).paths["sequential"].spectral_radius)
        ),
    ),
    "newton_steps": Predict(
        prompt="Go from 2 countries to 50. How does the number of Newton steps change?",
        options=("By one or two at most", "It grows in proportion to N"),
        hint="Newton's method cares how nonlinear a problem is, and not how large.",
        why="Only the cost of a step grows, and that grows linearly.",
        experiment=lambda: (
            lab("countries").solve(countries=50).iterations
            > 2 + lab("countries").solve(countries=2).iterations
        ),
    ),
    "world_consumption": Code(
        prompt="Return each country's consumption in one period, given all countries' k, k′ and "
        "θ. Use α = 0.36, β = 0.99, δ = 0.025 and ξ = 2.",
        hint="Investment includes its adjustment cost. What is left of world output is shared "
        "equally.",
        why="This one constraint is all that ties the countries together.",
        cases=[
            (*RANDOM.uniform(0.98, 1.02, (3, N)), phi) for N, phi in ((2, 10.0), (5, 2.0), (3, 0.0))
        ],
        expected=_world_consumption_by_solver,
        model_answer=world_consumption,
        mistakes={
            "The adjustment cost is missing.": lambda k, k_next, theta, _: world_consumption(
                k, k_next, theta, 0
            ),
            "That is the world's total: share it out.": lambda k, *rest: (
                len(k) * world_consumption(k, *rest)
            ),
        },
    ),
}

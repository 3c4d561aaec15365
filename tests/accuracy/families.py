"""Random models beyond the growth model, each with its oracle."""

import numpy as np

import dpteach as dp
from tests.accuracy.oracle import rouwenhorst
from tests.accuracy.other_oracles import Climber, Saver

CRRA = "c^(1-γ)/(1-γ)"


def saver(seed, may_borrow=True):
    """Incomes follow an AR(1), have a rare bad state, or come in two groups that never mix."""
    rng = np.random.default_rng([1, seed])
    beta, gamma = rng.uniform(0.9, 0.97), float(np.exp(rng.uniform(0, np.log(5))))
    R = (1 - float(np.exp(rng.uniform(np.log(0.003), np.log(0.04))))) / beta
    if seed % 3 == 0:
        income, P = rouwenhorst(
            int(rng.choice([2, 3, 5])), rng.uniform(0, 0.95), rng.uniform(0.05, 0.3)
        )
    elif seed % 3 == 1:
        loss, lasts = rng.uniform(0.005, 0.06), rng.uniform(0.2, 0.8)
        income = np.array([rng.uniform(0.05, 0.5), 1])
        P = np.array([[lasts, 1 - lasts], [loss, 1 - loss]])
    else:
        stay, poor = rng.uniform(0.5, 0.95), rng.uniform(0.1, 0.5)
        income = np.array([0.5 * poor, 1.5 * poor, 0.5, 1.5])
        P = np.kron(np.eye(2), [[stay, 1 - stay], [1 - stay, stay]])
    natural = income.min() / max(R - 1, 0.02)
    limit = -round(rng.uniform(0, 0.5) * natural, 2) if seed % 2 and may_borrow else 0.0
    model = dp.CustomGrowth(
        utility=CRRA,
        resources="R k + θ",
        parameters={"γ": gamma, "R": R},
        beta=beta,
        shocks=dp.MarkovChain(income, P),
        least_capital=limit,
        capital_range=(limit, float(rng.choice([10, 30, 100]))),
    )
    return model, Saver(R, beta, gamma, income, P, limit)


def climber(seed):
    """Productivity jumps at a threshold, or a better technology has a fixed cost."""
    rng = np.random.default_rng([2, seed])
    beta, gamma, delta = rng.uniform(0.85, 0.95), float(rng.choice([1, 2])), rng.uniform(0.1, 0.3)
    rest = (0.33 / (1 / beta - 1 + delta)) ** (1 / 0.67)
    A, threshold = rng.uniform(0.2, 1.5), rest * rng.uniform(1.5, 4)
    theta, P = (
        rouwenhorst(3, 0.8, rng.uniform(0.01, 0.05)) if seed % 4 > 1 else (np.ones(1), np.eye(1))
    )
    parameters = {"γ": gamma, "δ": delta, "A": A, "κ": threshold}
    if seed % 2:
        formula = "θ (1 + A (k > κ)) k^0.33 + (1 - δ) k"

        def output(k):
            return (1 + A * (k > threshold)) * k**0.33
    else:
        formula = "θ max(k^0.33, (1 + A) k^0.33 - A κ^0.33) + (1 - δ) k"

        def output(k):
            return np.maximum(k**0.33, (1 + A) * k**0.33 - A * threshold**0.33)

    model = dp.CustomGrowth(
        utility=CRRA,
        resources=formula,
        parameters=parameters,
        beta=beta,
        shocks=dp.MarkovChain(theta, P) if len(P) > 1 else None,
        capital_range=(0.5 * rest, 1.4 * rest) if seed % 5 == 0 else None,
    )
    return model, Climber(lambda k, z: z * output(k) + (1 - delta) * k, beta, gamma, theta, P)

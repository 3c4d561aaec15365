"""The household of the lesson on saving."""

import numpy as np

import dpteach as dp

ADVICE = {
    r"Use about ([\d,]+) points": r"Raise Grid points, to about \1",
    r"Lower tol, or use more points": "Raise Grid points",
    r"use more points": "raise Grid points",
    r"Raise max_iter": "Lower Patience",
    r"Widen capital_range": "Raise Highest wealth",
    r"Raise least_capital to": "Raise Borrowing limit to",
    r"least_capital": "Borrowing limit",
    r", where R is the return F′\(k\)": "",
    r" A finite horizon has one.*": " Lower Patience.",
    r"the domain": "the grid",
}


def household(
    risk: float = 0.5,
    stay: float = 0.9,
    R: float = 1.02,
    beta: float = 0.95,
    gamma: float = 2.0,
    limit: float = 0.0,
    top: float = 20.0,
) -> dp.CustomGrowth:
    """Income is 1 − risk or 1 + risk, and stays so with the chance `stay`."""
    return dp.CustomGrowth(
        utility="c^(1 - γ) / (1 - γ)",
        resources="R k + θ",
        parameters={"gamma": gamma, "R": R},
        beta=beta,
        shocks=dp.MarkovChain(
            np.array([1 - risk, 1 + risk]), np.array([[stay, 1 - stay], [1 - stay, stay]])
        ),
        least_capital=limit,
        capital_range=(limit, top),
    )

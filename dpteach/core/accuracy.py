"""The errors of a policy, as a solution reports them. `dpteach.accuracy` measures them."""

from typing import NamedTuple

import numpy as np


class Accuracy(NamedTuple):
    """The errors of a solution where the economy spends its time, as shares of consumption.

    Attributes
    ----------
    policy_error : float
        The estimated |c / true c − 1| that is exceeded in one period of 1,000.
    euler_error : float
        The mean of |1 − ĉ/c|, where ĉ would satisfy the Euler equation given tomorrow's policy.
    """

    policy_error: float
    euler_error: float


def relative_errors(c: np.ndarray, true: np.ndarray) -> np.ndarray:
    """|c / true − 1|, which is 0 where both eat nothing."""
    nothing = np.maximum(abs(c), abs(true)) < 1e-12 * np.median(abs(true))
    return np.where(nothing | (c == true), 0.0, abs(c / true - 1))


class Measurement(NamedTuple):
    """Relative errors in c at the states `k` and `z`."""

    usual: float  # exceeded at one state in 1,000
    largest: float
    k: np.ndarray
    z: np.ndarray

"""The errors of a policy, as a solution reports them. `dpteach.accuracy` measures them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dpteach.messages import Remedy, advise
from dpteach.results import rounded_up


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


class CutOff(NamedTuple):
    """What a range leaves out of the stationary distribution."""

    mass: float  # the share of time that is spent above it
    mean: float  # of capital
    true_mean: float
    enough: float  # a top that would do; infinite if none was found


class Measurement(NamedTuple):
    """Relative errors in c, where they are worst; and typical states `k` and `z`."""

    usual: float  # exceeded at one state in 1,000
    largest: float
    k: np.ndarray
    z: np.ndarray
    cut_off: CutOff | None = None


def finer_grid(
    points: int, needed: float, most: int, more: Callable[[int], Remedy], *others: Remedy
) -> str:
    """Advice that stays within the limit of `most` points. `others` are other ways out."""
    if needed <= most and points < most:
        return advise(more(min(rounded_up(needed), most)))
    beyond = f" It would take about {rounded_up(needed):,} points, and the limit is {most:,}."
    if others:
        return beyond + advise(*others)
    return f"{beyond} So no grid will do, and no other method here is more exact on this model."

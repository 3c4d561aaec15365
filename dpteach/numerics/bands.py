"""Bands around a sample of paths."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from dpteach import checks


class Band(NamedTuple):
    low: np.ndarray
    centre: np.ndarray
    high: np.ndarray


def confidence_band(sample: np.ndarray, level: float) -> Band:
    """Where the *mean* lies: mean ± z √(variance / n) along the first axis. It shrinks with n."""
    z = NormalDist().inv_cdf((1 + checks.number("level", level, 0, 1)) / 2)
    mean = sample.mean(axis=0)
    unit = np.maximum(abs(mean), 1.0)  # squares of huge values would overflow
    half_width = z * unit * np.sqrt((sample / unit).var(axis=0) / len(sample))
    return Band(mean - half_width, mean, mean + half_width)


def quantile_band(sample: np.ndarray, level: float) -> Band:
    """Where the middle `level` of the *paths* lie, around their median. It does not shrink."""
    tail = (1 - checks.number("level", level, 0, 1)) / 2
    return Band(*np.quantile(sample, [tail, 0.5, 1 - tail], axis=0))

"""Checks that utility and resources have the shape that first-order conditions rely on.

Each function returns what is wrong, or "". Concavity is checked far beyond the range in use,
because a distant convex stretch can make a local optimum the wrong answer.
"""

import numpy as np

from dpteach.formulas.curves import Curve
from dpteach.formulas.survey import NOISE

POINTS = 1500
BEYOND = 1000


def across(low: float, high: float, points: int) -> np.ndarray:
    """In equal ratios, of k or else of its distance from `low`. Neither 0 nor `low` ≤ 0 is used."""
    if low > 0:
        return np.geomspace(low, high, points)
    k = low + (high - low) * np.geomspace(1e-6, 1, points)
    return k[k != 0]


def _near(name: str, x: np.ndarray, wrong: np.ndarray) -> str:
    places = x[np.nonzero(wrong)[-1]]
    low, high = f"{places.min():.3g}", f"{places.max():.3g}"
    if places.min() == x[0]:
        return f"for any {name}" if places.max() >= x[-2] else f"below {name} = {high}"
    if places.max() >= x[-2]:
        return f"above {name} = {low}"
    return f"near {name} = {low}" if low == high else f"between {name} = {low} and {high}"


def _convex(x: np.ndarray, y: np.ndarray, slope: np.ndarray) -> np.ndarray:
    """Where the slope rises, or the function jumps out of the reach of its tangents."""
    step, rise = np.diff(x), np.diff(y)
    left, right = slope[..., :-1], slope[..., 1:]
    noise = NOISE * (abs(y[..., 1:]) + abs(left * x[1:])) + 1e-250  # below this, values underflow
    steepens = (right - left) * step > noise
    jumps = (rise > left * step + 1000 * noise) | (rise < right * step - 1000 * noise)
    return np.isfinite(rise + left + right) & (steepens | jumps)


def utility_not_concave(utility: Curve, least: float, most: float) -> str:
    c = least + (most - least) * np.geomspace(BEYOND**-2, BEYOND, POINTS)
    wrong = _convex(c, utility.values(c), utility.slopes(c, least=least))
    return f"utility is not concave {_near('c', c, wrong)}" if wrong.any() else ""


def utility_not_regular(utility: Curve, least: float, most: float) -> str:
    """Marginal utility must be positive, and must fall, for it to determine consumption."""
    c = least + (most - least) * np.geomspace(1 / BEYOND, 1, POINTS // 5)
    slope = utility.slopes(c, least=least)
    wrong = np.isnan(utility.values(c))
    if wrong.any():
        return f"utility is undefined {_near('c', c, wrong)}"
    wrong = slope <= 0
    if wrong.any():
        return f"utility is not increasing {_near('c', c, wrong)}"
    wrong = abs(slope[1:] / slope[:-1] - 1) < NOISE / 100
    if wrong.any():
        return f"utility is linear, not strictly concave, {_near('c', c, wrong)}"
    return ""


def resources_not_concave(resources: Curve, thetas: np.ndarray, low: float, high: float) -> str:
    wide = (low / BEYOND, high * BEYOND) if low > 0 else (low, high + (high - low) * BEYOND)
    k, theta = across(*wide, POINTS), thetas[:, None]
    wrong = _convex(k, resources.values(k, theta), resources.slopes(k, theta))
    return f"resources are not concave {_near('k', k, wrong)}" if wrong.any() else ""


def resources_not_increasing(resources: Curve, thetas: np.ndarray, low: float, high: float) -> str:
    k = across(low, high, POINTS // 5)
    wrong = resources.slopes(k, thetas[:, None]) <= 0
    return f"resources are not increasing {_near('k', k, wrong)}" if wrong.any() else ""

"""The one-dimensional root finder behind every first-order condition."""

import math
from collections.abc import Callable
from typing import Any

from dpteach.numerics.jit import inner

EXACT = 200  # Newton steps that count as solving to the end


@inner
def falling_root(
    f: Callable[..., tuple[float, float]],
    data: Any,
    x: float,
    low: float,
    high: float,
    newton_steps: int,
) -> float:
    """The x in (low, high) at which a decreasing function is zero, or the end nearest to it.

    `f(x, data)` gives the value and its derivative in ln x; the value may be infinite. Newton's
    method in ln x takes at most `newton_steps` steps, and bisects if one would leave the bracket.
    """
    for _ in range(EXACT):
        value, slope = f(x, data)
        if value > 0:
            low = x
        else:
            high = x
        finite = abs(value) < math.inf
        if finite and newton_steps == 0:
            break
        step = -value / slope if finite and slope < 0 else math.inf
        if abs(step) < 1e-7:  # the error left is about step², so there is no need to look again
            return x * (1 + step)
        trial = x * (1 + step if abs(step) < 0.1 else math.exp(min(max(step, -30.0), 30.0)))
        if step < math.inf and low < trial < high:
            x = trial
            newton_steps -= 1
        elif low > 0 and high < math.inf:
            x = math.sqrt(low) * math.sqrt(high)
            if high - low <= 4e-16 * high:
                break
        else:
            x = 2 * x if value > 0 else x / 2
    return x

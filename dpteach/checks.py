"""Checks of users' input. Each returns the clean value or raises `InputError`."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from dpteach.errors import InputError
from dpteach.messages import Remedy, advise, phrase

Kind = TypeVar("Kind")

LARGEST_ARRAY = 20_000_000  # numbers; 160 MB
LONGEST_RANGE = 2_500_000


def _brief(value: object) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 60 else text[:57] + "..."


def _real(value: Any) -> float:
    """`value` as a float, or NaN if it is no real number."""
    if type(value) is float:
        return value
    if isinstance(value, bool) or not isinstance(value, (int, Real)):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def number(name: str, value: Any, low: float, high: float = math.inf, ends: str = "()") -> float:
    """A finite number in an interval, whose `ends` are "()", "[]", "(]" or "[)"."""
    x = _real(value)
    if low < x < high or (x == low and ends[0] == "[") or (x == high and ends[1] == "]"):
        return x
    raise InputError(
        f"{name} = {_brief(value)}, but it must be a number in {ends[0]}{low:g}, {high:g}{ends[1]}."
    )


def integer(name: str, value: Any, low: int, high: int) -> int:
    """A whole number from `low` to `high`."""
    if _real(value).is_integer() and low <= value <= high:
        return int(value)
    raise InputError(
        f"{name} = {_brief(value)}, but it must be a whole number from {low:,} to {high:,}."
    )


def choice(name: str, value: Any, options: Collection[str]) -> int:
    """The position of `value` among `options`."""
    if isinstance(value, str) and value in options:
        return list(options).index(value)
    allowed = ", ".join(map(repr, options))
    raise InputError(f"{name} = {_brief(value)}, but it must be one of {allowed}.")


def switch(name: str, value: Any) -> bool:
    """True or False, and nothing that merely looks like them."""
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    raise InputError(f"{name} = {_brief(value)}, but it must be True or False.")


def instance(name: str, value: Any, *kinds: type) -> None:
    """An object of one of `kinds`."""
    if not isinstance(value, kinds):
        allowed = " or ".join(getattr(kind, "known_as", kind.__name__) for kind in kinds)
        allowed = allowed.replace("NoneType", "None")
        why = getattr(value, "why_not_other_methods", "")
        if hasattr(value, "state_values"):  # QuantEcon's
            why = (
                " Convert it with dp.read_markov_chain(chain); add log=True if its states are ln θ."
            )
        raise InputError(f"{name} = {_brief(value)}, but here it must be {allowed}.{why}")


def length(steps: range) -> int:
    """Unlike `len`, for a range of any size."""
    return max(0, -((steps.start - steps.stop) // steps.step))


def short_ranges(name: str, value: Any) -> None:
    """Refuse a `range` that would fill the memory if it were expanded, or a list of such."""
    rows = value if isinstance(value, (list, tuple)) else [value]
    if sum(length(row) for row in rows if type(row) is range) > LONGEST_RANGE:
        raise InputError(f"{name} = {_brief(value)} has over {LONGEST_RANGE:,} numbers, the limit.")


def array(name: str, value: Any, dimensions: int | None = None, ruin: bool = False) -> np.ndarray:
    """A fresh array of finite floats; or, for values that may mean `ruin`, of −∞ too."""
    short_ranges(name, value)
    try:
        given = np.asarray(value)
        numbers = given.astype(float, order="C", casting="unsafe" if given.dtype == "O" else "safe")
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} = {_brief(value)}, but it must hold numbers only, in rows of equal length."
        ) from None
    if dimensions is not None and numbers.ndim != dimensions:
        raise InputError(f"{name} has {numbers.ndim} dimensions, but it must have {dimensions}.")
    wrong = ~np.isfinite(numbers) & ~(ruin & (numbers == -np.inf))
    if wrong.any():
        raise InputError(f"{name} holds {numbers[wrong][0]}, but must be finite{' or −∞' * ruin}.")
    return numbers


def positive(name: str, value: Any, dimensions: int | None = None) -> np.ndarray:
    """A fresh array of finite, positive floats."""
    numbers = array(name, value, dimensions)
    if (numbers <= 0).any():
        raise InputError(f"{name} holds {numbers.min():g}, but it must be positive.")
    return numbers


def positions(name: str, value: Any, count: int) -> np.ndarray:
    """Whole numbers from 0 to `count` − 1, of any shape. None is 0."""
    numbers = array(name, 0 if value is None else value)
    for position in np.unique(numbers).tolist():
        integer(name, int(position) if position.is_integer() else position, 0, count - 1)
    return numbers.astype(int)


def within(
    name: str, values: np.ndarray, low: float, high: float, advice: str = "Widen it."
) -> None:
    """Points at which a solution is known."""
    outside = values[(values < low - 1e-9 * abs(low)) | (values > high + 1e-9 * abs(high))]
    if outside.size:
        covered = f"the solution covers only states in the domain [{low:.6g}, {high:.6g}]"
        raise InputError(f"{name} holds {outside[0]:.6g}, but {covered}. {advice}")


def interval(name: str, value: Any, above_zero: bool = True) -> tuple[float, float]:
    """A pair (low, high) with low < high."""
    pair = (positive if above_zero else array)(name, value, 1)
    if pair.size != 2 or pair[0] >= pair[1]:
        raise InputError(f"{name} = {_brief(value)}, but it must be (low, high) with low < high.")
    return float(pair[0]), float(pair[1])


def size(name: str, count: int, limit: int = LARGEST_ARRAY, *ways_out: Remedy) -> None:
    """Refuse a problem that is too large, before anything is allocated for it."""
    if count <= limit:
        return
    excess = f"{name} = {count:,}, but the limit is {limit:,}."
    if ways_out:
        raise InputError(phrase(excess, "That problem is too large.") + advise(*ways_out))
    raise InputError(f"{excess} Lower one of them.")


def seed(value: Any) -> int:
    """A seed for numpy's random generator."""
    return integer("seed", value, 0, 2**63 - 1)


def fields(model: object, **intervals: tuple[Any, ...]) -> None:
    """Check numeric fields of a frozen dataclass, and store them as plain floats."""
    for name, bounds in intervals.items():
        object.__setattr__(model, name, number(name, getattr(model, name), *bounds))

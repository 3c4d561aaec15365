"""Processes for productivity θ: a finite Markov chain, and an AR(1) in ln θ."""

import math
from abc import ABC, abstractmethod
from dataclasses import InitVar, dataclass
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError, warn
from dpteach.messages import phrase
from dpteach.numerics.jit import kernel

MOST_STATES = 200
ROUNDING = 1e-3  # how far from one any row of probabilities may sum
MOST_ROUNDING = 0.03  # and one that was printed to two or three decimals
NEGLIGIBLE = 1e-12  # a negative probability that is only the rounding error of 1 − p − q
NODES = 7  # of the Gauss–Hermite rule for an AR(1)'s next shock


class Blend(NamedTuple):
    """Shocks of the value `theta`, each the `share` of the way from the state `low` to `high`."""

    theta: np.ndarray
    low: np.ndarray
    high: np.ndarray
    share: np.ndarray


class Process(ABC):
    """A Markov process for θ. Its state z is θ itself, except in a chain."""

    shape: tuple[int, ...] = ()  # of one θ

    @abstractmethod
    def states(self, rng: np.random.Generator, paths: int, T: int, start: Any = None) -> np.ndarray:
        """Random z[paths, T + 1], by default from the state nearest to θ = 1."""

    @abstractmethod
    def tomorrow(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Tomorrow's possible states and their probabilities, a row for each of today's."""

    def level(self, z: np.ndarray) -> np.ndarray:
        """θ in each state."""
        return z

    def nearest(self, theta: Any) -> np.ndarray:
        """The state nearest to each θ."""
        return np.asarray(theta)

    def draw(self, rng: np.random.Generator, paths: int, T: int) -> np.ndarray:
        """Random θ[paths, T + 1]."""
        return self.level(self.states(rng, paths, T))

    def blend(self, theta: np.ndarray) -> Blend:
        """The states around each θ."""
        return Blend(theta, theta, theta, np.zeros(len(theta)))


@dataclass(frozen=True, eq=False)
class MarkovChain(Process):
    """θ takes one of finitely many values.

    Parameters
    ----------
    values : array_like
        Up to 200 values of θ. Only your own models take a θ that is zero or negative.
    transition : array_like
        `transition[i][j]` is the probability of moving from state i to state j. A DataFrame whose
        rows and columns have the same labels is read by them.
    rescale : bool
        Published matrices are rounded, so a row is rescaled, with a warning, if it sums to within
        0.001 of one, or as near as its two or three decimals allow. False keeps a row of the first
        kind as it is.

    Examples
    --------
    >>> import dpteach as dp
    >>> dp.MarkovChain([0.9, 1.1], [[0.9, 0.1], [0.3, 0.7]]).stationary().round(2)
    array([0.75, 0.25])
    """

    values: np.ndarray
    transition: np.ndarray
    rescale: InitVar[bool] = True

    def __post_init__(self, rescale: bool) -> None:
        given_values, given_transition = _by_label(self.values, self.transition)
        values = checks.array("values", given_values, 1)
        n = checks.integer("the number of values", values.size, 1, MOST_STATES)
        transition = checks.array("transition", given_transition, 2)
        if transition.shape != (n, n):
            raise InputError(f"transition has shape {transition.shape}; it must be ({n}, {n}).")
        rescale = checks.switch("rescale", rescale)
        for i, row in enumerate(transition):
            if problem := row_problem(row, rescale):
                raise InputError(f"transition row {i} (counting from 0) {problem}.")
        transition = transition.clip(0)
        sums = transition.sum(axis=1)
        rounded = np.flatnonzero(abs(sums - 1) > 1e-12)
        if rescale and rounded.size:
            rows = ", ".join(f"row {i} sums to {sums[i]:.10g}" for i in rounded[:5])
            warn(f"Rescaled the transition matrix: {rows} (rows from 0).", stacklevel=3)
            transition /= sums[:, None]
        for name, numbers in (("values", values), ("transition", transition)):
            numbers.flags.writeable = False
            object.__setattr__(self, name, numbers)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, MarkovChain)
            and np.array_equal(self.values, other.values)
            and np.array_equal(self.transition, other.transition)
        )

    def __hash__(self) -> int:
        return hash(self.values.tobytes())

    @classmethod
    def rouwenhorst(cls, n: int = 5, rho: float = 0.95, sigma: float = 0.01) -> "MarkovChain":
        """Rouwenhorst's (1995) chain, with exactly an AR(1)'s variance and autocorrelation.

        Parameters
        ----------
        n : int
            The number of states.
        rho, sigma : float
            Of the AR(1) in ln θ.

        Returns
        -------
        MarkovChain
            With evenly spaced ln θ.
        """
        n, process = checks.integer("n", n, 1, MOST_STATES), AR1(rho, sigma)
        stay = (1 + process.rho) / 2
        transition = np.ones((1, 1))
        for size in range(2, n + 1):
            smaller, transition = transition, np.zeros((size, size))
            transition[:-1, :-1] += stay * smaller
            transition[:-1, 1:] += (1 - stay) * smaller
            transition[1:, :-1] += (1 - stay) * smaller
            transition[1:, 1:] += stay * smaller
            transition[1:-1] /= 2
        return cls(np.exp(np.linspace(-1, 1, n) * math.sqrt(n - 1) * process.spread), transition)

    @classmethod
    def tauchen(
        cls, n: int = 5, rho: float = 0.95, sigma: float = 0.01, width: float = 3.0
    ) -> "MarkovChain":
        """Tauchen's (1986) chain: each state gets the normal probability of the bin around it.

        Parameters
        ----------
        n : int
            The number of states.
        rho, sigma : float
            Of the AR(1) in ln θ.
        width : float
            How many standard deviations of ln θ it spans on each side.

        Returns
        -------
        MarkovChain
            With evenly spaced ln θ.
        """
        n, process = checks.integer("n", n, 2, MOST_STATES), AR1(rho, sigma)
        # In units of sigma, so that sigma = 0 is no special case.
        z = np.linspace(-1, 1, n) * checks.number("width", width, 0, 10, "(]")
        z /= math.sqrt(1 - process.rho**2)
        # Each bin's probability comes from its nearer tail, where rounding cannot lose it.
        edges = np.r_[-np.inf, (z[1:] + z[:-1]) / 2, np.inf] - process.rho * z[:, None]
        below, above = (np.vectorize(math.erfc)(sign * edges / 2**0.5) / 2 for sign in (-1, 1))
        chances = np.where(edges[:, 1:] < 0, np.diff(below), -np.diff(above))
        chain = cls(np.exp(process.sigma * z), chances)

        shares = chain.stationary()
        variance = shares @ z**2
        spread = math.sqrt(variance * (1 - rho**2))
        memory = shares * z @ chances @ z / (variance or 1)
        fading = (1 - abs(memory)) / (1 - abs(rho))
        if sigma and not (0.75 < spread < 1.25 and 0.5 < fading < 2):
            warn(
                f"Tauchen's chain with {n} states misses the AR(1) badly: ln θ has {spread:.2f} "
                f"times its standard deviation, and an autocorrelation of {memory:.4g} for "
                f"{rho:g}. Use more states, or MarkovChain.rouwenhorst, which matches both.",
                stacklevel=2,
            )
        return chain

    def stationary(self) -> np.ndarray:
        """The long-run probability of each state.

        Returns
        -------
        ndarray
            The π with π P = π; one of them, if there are several.
        """
        reach = np.eye(self.values.size) + self.transition > 0
        for _ in range(self.values.size.bit_length()):
            reach = reach @ reach
        shares = np.zeros(self.values.size)
        for first in np.unique(reach[(reach <= reach.T).all(axis=1)].argmax(axis=1)):
            closed = reach[first]  # states that reach each other, and no others
            within = _eliminate(self.transition[closed][:, closed])
            shares[closed] = within / (within @ within)  # the most even of all mixtures
        return shares / shares.sum()

    def level(self, z: np.ndarray) -> np.ndarray:
        return self.values[z]

    def nearest(self, theta: Any) -> np.ndarray:
        return abs(np.asarray(theta)[..., None] - self.values).argmin(axis=-1)

    def states(self, rng: np.random.Generator, paths: int, T: int, start: Any = None) -> np.ndarray:
        return self.walk(self.nearest(1.0) if start is None else start, rng.random((paths, T)))

    def walk(self, start: Any, uniform: np.ndarray) -> np.ndarray:
        """The states that follow `start`, given a uniform draw in [0, 1) for each move."""
        sums = self.transition.cumsum(axis=1)
        return _walk(sums / sums[:, -1:], int(start), uniform)

    def tomorrow(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        chances = self.transition[z]
        return np.broadcast_to(np.arange(self.values.size), chances.shape), chances

    def blend(self, theta: np.ndarray) -> Blend:
        levels, order = np.unique(self.values, return_index=True)
        checks.within("theta", theta, levels[0], levels[-1], "Those are the ends of its chain.")
        place = np.interp(theta, levels, np.arange(len(levels)))
        low, high = np.floor(place).astype(int), np.ceil(place).astype(int)
        if len(np.unique(np.c_[self.values, self.transition], axis=0)) > len(levels) > 1:
            raise InputError("Two of the chain's states have the same θ. Give shock= instead.")
        return Blend(theta, order[low], order[high], place - low)


def _by_label(values: Any, transition: Any) -> tuple[Any, Any]:
    """A DataFrame's columns, and a Series of values, in the order of the DataFrame's rows."""
    if hasattr(transition, "columns") and hasattr(transition, "loc"):
        states = transition.index
        names = list(map(str, states))  # read_csv makes numbers of the rows' labels only
        columns = list(map(str, transition.columns))
        if states.is_unique and sorted(columns) == sorted(names):
            transition = transition.iloc[:, [columns.index(name) for name in names]]
        if hasattr(values, "loc") and states.is_unique and set(values.index) == set(states):
            values = values.loc[states]
    return values, transition


def check_productivity(shocks: Any) -> None:
    """For models in which θ multiplies all output."""
    checks.instance("shocks", shocks, MarkovChain, AR1, type(None))
    if isinstance(shocks, MarkovChain) and shocks.values.min() <= 0:
        lowest = shocks.values.min()
        other = "an income of zero" if lowest == 0 else "a negative θ"
        hint = " If its values are ln θ, take their exponentials." if lowest < 0 else ""
        raise InputError(
            f"shocks has θ = {lowest:g}, but this model's θ is productivity, and must be positive."
            + hint
            + phrase(f" For {other}, use CustomGrowth.", "")
        )


def _eliminate(P: np.ndarray) -> np.ndarray:
    """π of an irreducible chain (Grassmann, Taksar and Heyman, 1985). Nothing is subtracted, so
    probabilities that are lost in 1 − P[i, i] still count. P is overwritten."""
    leaving = np.ones(len(P))
    for n in range(len(P) - 1, 0, -1):
        leaving[n] = max(P[n, :n].sum(), 1e-300)
        P[:n, :n] += np.outer(P[:n, n], P[n, :n] / leaving[n])
    shares = np.ones(1)
    for n in range(1, len(P)):
        shares = np.append(shares, shares @ P[:n, n] / leaving[n])
        shares /= shares.sum()
    return shares


def _rounding(rows: np.ndarray) -> np.ndarray:
    """How far from one each row may sum: by half a unit of the last decimal for each entry, of
    which two may have been rounded to zero."""
    entries = np.minimum(np.count_nonzero(rows, axis=-1) + 2, rows.shape[-1])
    allowed = np.full(entries.shape, ROUNDING)
    for decimals in (3, 2):
        is_printed_so = (abs(rows - rows.round(decimals)) < 1e-7).all(axis=-1)
        most = np.clip(entries * 0.5 / 10**decimals, ROUNDING, MOST_ROUNDING)
        allowed = np.where(is_printed_so, most, allowed)
    return allowed


def are_probabilities(rows: np.ndarray) -> np.ndarray:
    """For each row, as far as rounding lets one tell."""
    sums_to_one = abs(rows.sum(axis=-1) - 1) <= _rounding(rows) + 1e-7
    return sums_to_one & (rows >= -NEGLIGIBLE).all(axis=-1)


def row_problem(probabilities: np.ndarray, rescale: bool = True) -> str:
    """What is wrong with one row of a transition matrix, if anything."""
    if probabilities.min() < -NEGLIGIBLE:
        return f"holds the negative probability {probabilities.min():g}"
    allowed = float(_rounding(probabilities)) if rescale else ROUNDING
    if abs(probabilities.sum() - 1) > allowed + 1e-7:
        return f"sums to {probabilities.sum():.10g}, but it must sum to 1 (within {allowed:g})"
    return ""


@dataclass(frozen=True)
class AR1(Process):
    """ln θ′ = ρ ln θ + σ ε, with ε standard normal.

    Parameters
    ----------
    rho : float
        The persistence of ln θ, in (−1, 1).
    sigma : float
        The standard deviation of the innovation to ln θ.

    Examples
    --------
    >>> import dpteach as dp
    >>> len(dp.solve_endogenous_grid(dp.Growth(shocks=dp.AR1(0.9, 0.02))).policy)
    7
    """

    rho: float = 0.95
    sigma: float = 0.01

    def __post_init__(self) -> None:
        checks.fields(self, rho=(-1, 1), sigma=(0, 2, "[]"))

    @property
    def spread(self) -> float:
        """The long-run standard deviation of ln θ."""
        return self.sigma / math.sqrt(1 - self.rho**2)

    def states(self, rng: np.random.Generator, paths: int, T: int, start: Any = None) -> np.ndarray:
        y = accumulate(self.rho, self.sigma * rng.standard_normal((paths, T, *(self.shape or [1]))))
        y += np.log(1.0 if start is None else start) * self.rho ** np.arange(T + 1)[:, None]
        return np.exp(y).reshape(paths, T + 1, *self.shape)

    def tomorrow(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        epsilon, weights = np.polynomial.hermite_e.hermegauss(NODES)
        tomorrow = z[..., None] ** self.rho * np.exp(self.sigma * epsilon)
        return tomorrow, np.broadcast_to(weights / weights.sum(), tomorrow.shape)


@kernel
def _walk(cumulative: np.ndarray, start: int, uniform: np.ndarray) -> np.ndarray:
    paths, T = uniform.shape
    states = np.empty((paths, T + 1), np.int64)
    for s in range(paths):
        states[s, 0] = start
        for t in range(T):
            state = 0
            for threshold in cumulative[states[s, t]]:
                state += uniform[s, t] >= threshold
            states[s, t + 1] = state
    return states


@kernel
def accumulate(rho: float, innovations: np.ndarray) -> np.ndarray:
    """z[s, t + 1, n] = rho z[s, t, n] + innovations[s, t, n], from z = 0."""
    paths, T, series = innovations.shape
    z = np.zeros((paths, T + 1, series))
    for s in range(paths):
        for t in range(T):
            for n in range(series):
                z[s, t + 1, n] = rho * z[s, t, n] + innovations[s, t, n]
    return z

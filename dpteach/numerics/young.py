"""Where a policy on a grid leads in the long run, without simulation (Young, 2010).

A k′ between two grid points goes to each with the probability that keeps its mean, and then the
shock moves. The two steps are never multiplied into one matrix, whose factors would fill in.
"""

import numpy as np

from dpteach.errors import InputError
from dpteach.numerics.jit import kernel
from dpteach.numerics.linear import add_multiple

STAYING = 0.1  # the share that sits out each period, which keeps a cycle from going on for ever
FIRST_STRIDE = 16  # periods in one step of GMRES
BASIS = 60  # steps before it restarts
WORK_PER_CALL = 20_000_000  # multiplications, so that a kernel returns often enough to be stopped
MOST_WORK = 5e10


@kernel
def _forward(
    below: np.ndarray, share: np.ndarray, chances: np.ndarray, mass: np.ndarray, periods: int
) -> None:
    """Move `mass[shock, point]` on, in place."""
    shocks, n = mass.shape
    chosen = np.empty_like(mass)
    for _ in range(periods):
        chosen[:] = 0.0
        for s in range(shocks):
            for i in range(n):
                moving = (1 - STAYING) * mass[s, i]
                mass[s, i] -= moving
                chosen[s, below[s, i]] += moving * (1 - share[s, i])
                chosen[s, below[s, i] + 1] += moving * share[s, i]
        for today in range(shocks):
            for tomorrow in range(shocks):
                if chances[today, tomorrow] != 0:
                    add_multiple(mass[tomorrow], chances[today, tomorrow], chosen[today])


def lottery(grid: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each k the grid point below it, and the probability of the one above."""
    below = (np.searchsorted(grid, k, side="right") - 1).clip(0, len(grid) - 2)
    return below, np.nan_to_num((k - grid[below]) / np.diff(grid)[below]).clip(0, 1)


class LawOfMotion:
    """Of the states [shock, point], under `policy`, which is k′ at each of them."""

    def __init__(self, grid: np.ndarray, policy: np.ndarray, chances: np.ndarray) -> None:
        self.shape = policy.shape
        self._below, self._share = map(np.ascontiguousarray, lottery(grid, policy))
        self._chances = np.ascontiguousarray(chances / chances.sum(axis=1, keepdims=True))
        self._work = (int(np.count_nonzero(chances)) + 4 * len(chances)) * len(grid)  # a period

    def closed_classes(self) -> np.ndarray:
        """For each state the number of its closed class, or −1 if it is left for good. The states
        of such a class reach each other, and no others."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import connected_components

        # Nodes are the states, and after them the pairs of today's shock and tomorrow's capital.
        size, n = self._below.size, self.shape[1]
        states = np.arange(size).reshape(self.shape)
        chosen = size + states[:, :1] + self._below
        down, up = self._share < 1, self._share > 0
        today, tomorrow = np.nonzero(self._chances)
        origin = np.r_[states[down], states[up], (size + n * today[:, None] + states[0]).ravel()]
        target = np.r_[chosen[down], chosen[up] + 1, states[tomorrow].ravel()]
        graph = csr_matrix((np.ones(len(origin), bool), (origin, target)), (2 * size, 2 * size))
        count, component = connected_components(graph, connection="strong")
        is_left = np.zeros(count, bool)
        is_left[component[origin][component[origin] != component[target]]] = True
        number = np.where(is_left, -1, np.cumsum(~is_left) - 1)
        return number[component[:size]].reshape(self.shape)

    def forward(self, mass: np.ndarray, periods: int) -> np.ndarray:
        mass = np.array(mass, dtype=float).reshape(self.shape)
        at_a_time = max(1, WORK_PER_CALL // self._work)
        for done in range(0, periods, at_a_time):
            _forward(self._below, self._share, self._chances, mass, min(at_a_time, periods - done))
        return mass

    def limit(self, start: np.ndarray, tol: float) -> np.ndarray:
        """Where the distribution `start` ends up, to within `tol` of its length in each stride.

        GMRES adds to `start` only changes that the motion itself makes. So each closed class gets
        the mass that would really flow into it.
        """
        from scipy.sparse.linalg import LinearOperator, gmres

        mass, stride, work = self.forward(start, FIRST_STRIDE).ravel(), FIRST_STRIDE, 0.0

        def change(x: np.ndarray) -> np.ndarray:
            return x - self.forward(x, stride).ravel()

        operator = LinearOperator((mass.size, mass.size), change, dtype=float)
        while work < MOST_WORK:
            enough = tol * float(np.linalg.norm(mass))
            correction, unfinished = gmres(
                operator, -change(mass), rtol=0, atol=enough, restart=BASIS, maxiter=1
            )
            mass = mass + correction
            if not unfinished:
                return mass.reshape(self.shape)
            work += BASIS * stride * self._work
            stride *= 2
        raise InputError("The distribution settles too slowly to be computed. Use fewer points.")

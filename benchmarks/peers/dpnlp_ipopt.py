"""The paper's programmes (10), (12) and (14), written out literally and given to IPOPT.

Every control is a variable here: c, l, k⁺, v, b and, for two countries, I. Only the parameters come
from dpteach. The polynomials are NumPy's and CasADi's.

Left to its defaults IPOPT mostly ends at a spurious optimum. So c is in units of A, the shape rows
have length one, bounds are not relaxed, and each degree is warm-started from the one before.
"""

import itertools
from typing import Any, NamedTuple

import casadi
import numpy as np
from numpy.polynomial import chebyshev

COLD = {"print_level": 0, "sb": "yes", "tol": 1e-10, "bound_relax_factor": 0.0, "max_iter": 500}
WARM = COLD | {"warm_start_init_point": "yes", "mu_init": 1e-4}
WARM |= {
    f"warm_start_{name}": 1e-8
    for name in ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac")
}
WARM["warm_start_mult_bound_push"] = 1e-8
PASSING = WARM | {"max_iter": 100}  # a degree on the way need only supply the next one's start


class Answer(NamedTuple):
    """Arrays are [shock, node, country], except b[shock, term] and multipliers[shock, node]."""

    succeeded: bool
    objective: float
    k: np.ndarray  # [node, country]
    c: np.ndarray
    labor: np.ndarray
    k_next: np.ndarray
    b: np.ndarray
    multipliers: np.ndarray  # of the Bellman constraints


class Algorithm1:
    """Making one builds the programme of every degree, with its derivatives. `run` solves them."""

    def __init__(self, model: Any, degree: int, nodes: int, shape_nodes: int) -> None:
        self.model, self.countries = model, 2 if model.zeta else 1
        self.theta = model.shocks.values if model.shocks else np.ones(1)
        self.P = model.shocks.transition if model.shocks else np.ones((1, 1))
        self.low, self.high = model.domain()
        self.middle = (self.low + self.high) / 2
        self.radius = (self.high - self.low) / 2 / chebyshev.chebpts1(nodes)[-1]
        self.k, self.y = self._expanded_nodes(nodes), self._expanded_nodes(shape_nodes)
        self.stages = [self._build(n, n == degree) for n in range(2, degree + 1)]

    def _expanded_nodes(self, m: int) -> np.ndarray:
        z = chebyshev.chebpts1(m)
        axis = self.middle + (self.high - self.low) / 2 * z / z[-1]
        return np.array(list(itertools.product(axis, repeat=self.countries)))

    def _orders(self, degree: int) -> list[tuple[int, ...]]:
        every = itertools.product(range(degree + 1), repeat=self.countries)
        return sorted((o for o in every if sum(o) <= degree), key=lambda o: (sum(o), o[-1]))

    def _terms(self, k: np.ndarray, degree: int, derivative: int = 0, axis: int = 0) -> np.ndarray:
        z, terms = (k - self.middle) / self.radius, 1.0
        for country, orders in enumerate(np.transpose(self._orders(degree))):
            series = chebyshev.chebder(np.eye(degree + 1), derivative * (country == axis))
            terms = terms * chebyshev.chebval(z[:, country], series).T[:, orders]
        return np.asarray(terms)

    def _symbolic_terms(self, k: Any, degree: int) -> Any:
        z = (k - self.middle) / self.radius
        T = [casadi.SX.ones(z.shape), z]
        while len(T) <= degree:
            T.append(2 * z * T[-1] - T[-2])
        columns = [
            T[o[0]][:, 0] * (T[o[1]][:, 1] if self.countries == 2 else 1)
            for o in self._orders(degree)
        ]
        return casadi.horzcat(*columns)

    def _utility(self, x: Any, labor: Any) -> Any:
        gamma, eta = self.model.gamma, self.model.eta
        eating = casadi.log(x) if gamma == 1 else (x ** (1 - gamma) - 1) / (1 - gamma)
        return casadi.sum2(eating - (1 - self.model.psi) * (labor ** (1 + eta) - 1) / (1 + eta))

    def _build(self, degree: int, last: bool) -> tuple[Any, dict[str, np.ndarray]]:
        model, k, (m, countries) = self.model, casadi.DM(self.k), self.k.shape
        b = casadi.SX.sym("b", len(self._orders(degree)), len(self.theta))
        shape = np.vstack(
            [
                sign * self._terms(self.y, degree, derivative, axis)
                for derivative, sign in ((1, -1), (2, 1))
                for axis in range(countries)
            ]
        )
        shape /= np.linalg.norm(shape, axis=1, keepdims=True)
        variables, bellman, at_most_zero, zero, objective = [], [], [], [], 0
        for j, theta in enumerate(self.theta):
            x, labor, k_next = (casadi.SX.sym(name, m, countries) for name in ("x", "l", "k"))
            v = casadi.SX.sym("v", m)
            variables += [(x, 1e-6, np.inf, 1), (labor, 1e-6, np.inf, 1)]
            variables += [(k_next, self.low, self.high, self.k), (v, -np.inf, np.inf, 0)]
            c, output = model.A * x, theta * model.A * k**model.psi * labor ** (1 - model.psi)
            if countries == 1:
                at_most_zero.append(k_next - (k + output - c))
            else:
                investment = casadi.SX.sym("I", m, countries)
                variables.append((investment, -np.inf, np.inf, model.delta * self.k))
                adjustment = model.zeta / 2 * k * (investment / k - model.delta) ** 2
                at_most_zero.append(casadi.vec(k_next - (1 - model.delta) * k - investment))
                zero.append(casadi.sum2(c + investment - model.delta * k - output + adjustment))
            expected = self._symbolic_terms(k_next, degree) @ (b @ casadi.DM(self.P[j]))
            bellman.append(v - self._utility(x, labor) - model.beta * expected)
            zero.append(v - casadi.DM(self._terms(self.k, degree)) @ b[:, j])
            at_most_zero.append(casadi.sparsify(casadi.DM(shape)) @ b[:, j])
            objective += casadi.sum1(v)
        variables.append((b.T, -np.inf, np.inf, 0))  # last, so that a higher degree only appends

        inequalities, equalities = casadi.vertcat(*bellman, *at_most_zero), casadi.vertcat(*zero)
        problem = {
            "x": casadi.vertcat(*(casadi.vec(variable[0]) for variable in variables)),
            "f": -objective,
            "g": casadi.vertcat(inequalities, equalities),
        }
        arguments = {
            name: np.concatenate([np.full(v[0].shape, v[column]).ravel("F") for v in variables])
            for column, name in enumerate(("lbx", "ubx", "x0"), start=1)
        }
        arguments["lbg"] = np.repeat([-np.inf, 0], [inequalities.numel(), equalities.numel()])
        arguments["ubg"] = np.zeros(len(arguments["lbg"]))
        options = {"ipopt": COLD if degree == 2 else WARM if last else PASSING, "print_time": False}
        return casadi.nlpsol("dpnlp", "ipopt", problem, options), arguments

    def run(self) -> Answer:
        last: dict[str, Any] = {}
        for solver, arguments in self.stages:
            if last:
                new = (0, len(arguments["x0"]) - len(last["x"]))
                arguments = arguments | {
                    "x0": np.pad(last["x"], new),
                    "lam_x0": np.pad(last["lam_x"], new),
                    "lam_g0": last["lam_g"],
                }
            last = {name: value.full().ravel() for name, value in solver(**arguments).items()}
        (m, countries), shocks = self.k.shape, len(self.theta)
        per_shock = m * (4 if countries == 1 else 9)
        controls, b = np.split(last["x"], [shocks * per_shock])
        controls = controls.reshape(shocks, -1, m).transpose(0, 2, 1)
        x, labor, k_next = np.split(controls[:, :, : 3 * countries], 3, axis=2)
        return Answer(
            solver.stats()["success"],
            -float(last["f"][0]),
            self.k,
            self.model.A * x,
            labor,
            k_next,
            b.reshape(-1, shocks).T,
            last["lam_g"][: shocks * m].reshape(shocks, m),
        )

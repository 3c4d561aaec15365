"""The terms of W. Each is a product of powers of capital coordinates x and of shocks y = ln θ.

Tomorrow's capital is known today, so E W′ needs only the expected shock part of each term. The
draws never change, and those expectations are computed once.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement, product

import numpy as np

from dpteach.numerics.jit import kernel

Powers = tuple[int, ...]
SUPERSCRIPTS = ("", "", "²", "³", "⁴", "⁵")
MOST_DEGREE = 5


class Terms:
    """A complete polynomial, or with `degree=None` the paper's (9): 1, x, y and each x·y.

    A shock that takes only n `values` gets powers below n, since higher ones would add nothing.
    Term j is capital part `capital_of[j]` times shock part `shock_of[j]`.
    """

    def __init__(
        self, capital: Sequence[str], shocks: Sequence[str], degree: int | None, values: float
    ) -> None:
        stocks, variables = len(capital), [*capital, *shocks]
        self.degree = degree or 1  # the highest power of any one variable
        self.terms: list[Powers] = []
        for order in range((degree or 2) + 1):
            for factors in combinations_with_replacement(range(len(variables)), order):
                powers = tuple(map(factors.count, range(len(variables))))
                in_paper = sum(powers[:stocks]) <= 1 and sum(powers[stocks:]) <= 1
                if (degree or in_paper) and max(powers[stocks:]) < values:
                    self.terms.append(powers)
        self.names = tuple(_name(variables, powers) for powers in self.terms)

        every = product(range(self.degree + 1), repeat=stocks)
        capital_parts = [powers for powers in every if sum(powers) <= self.degree]
        shock_parts = sorted({powers[stocks:] for powers in self.terms})
        self.capital_powers = np.array(capital_parts)
        self.shock_powers = np.array(shock_parts)
        self.capital_of = np.array([capital_parts.index(term[:stocks]) for term in self.terms])
        self.shock_of = np.array([shock_parts.index(term[stocks:]) for term in self.terms])
        self.derivatives = np.array([self._derivative(stock) for stock in range(stocks)])

    def __len__(self) -> int:
        return len(self.terms)

    def _derivative(self, stock: int) -> np.ndarray:
        """The matrix that turns the coefficients of W into those of ∂W/∂x, in the same basis."""
        matrix = np.zeros((len(self), len(self)))
        for j, term in enumerate(self.terms):
            if term[stock]:
                lowered = tuple(power - (i == stock) for i, power in enumerate(term))
                matrix[self.terms.index(lowered), j] = term[stock]
        return matrix

    def position(self, *variables: int) -> int:
        """Where the product of these variables is among the terms. Capital is numbered first."""
        return self.terms.index(tuple(map(variables.count, range(len(self.terms[0])))))

    def powers(self, z: np.ndarray) -> np.ndarray:
        """[variable, power, t], for z[variable, t]."""
        table = np.empty((len(z), self.degree + 1, z.shape[1]))
        table[:, 0], table[:, 1] = 1, z
        for power in range(1, self.degree):
            np.multiply(table[:, power], z, out=table[:, power + 1])
        return table

    def capital_parts(self, x: np.ndarray) -> np.ndarray:
        """[part, t]."""
        return _monomials(self.capital_powers, self.powers(x))

    def shock_parts(self, powers: np.ndarray) -> np.ndarray:
        """[part, t], from the powers of y. The shocks are independent, so their expected powers
        give the expected parts."""
        return _monomials(self.shock_powers, powers)

    def regressors(
        self, capital: np.ndarray, shocks: np.ndarray, terms: np.ndarray | slice = slice(None)
    ) -> np.ndarray:
        """[term, t], from the two kinds of part."""
        return _products(capital, self.capital_of[terms], shocks, self.shock_of[terms])

    def in_capital(self, b: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """Given the shock parts, W is a polynomial in capital: its coefficients, [part, t]."""
        return _collect(b, self.capital_of, shocks, self.shock_of, len(self.capital_powers))

    def evaluate(self, polynomial: np.ndarray, x: np.ndarray) -> np.ndarray:
        """What `in_capital` returned, at the capital coordinates x."""
        return np.einsum("pt,pt->t", polynomial, self.capital_parts(x))


def _name(variables: Sequence[str], powers: Powers) -> str:
    factors = [
        name if power == 1 else f"({name}){SUPERSCRIPTS[power]}"
        for name, power in zip(variables, powers, strict=True)
        if power
    ]
    return " · ".join(factors) or "1"


@kernel
def _monomials(exponents: np.ndarray, powers: np.ndarray) -> np.ndarray:
    parts = np.empty((len(exponents), powers.shape[2]))
    for j in range(len(exponents)):
        for variable in range(len(powers)):
            part, factor = parts[j], powers[variable, exponents[j, variable]]
            for t in range(len(part)):
                part[t] = factor[t] * part[t] if variable else factor[t]
    return parts


@kernel
def _products(
    capital: np.ndarray, capital_of: np.ndarray, shocks: np.ndarray, shock_of: np.ndarray
) -> np.ndarray:
    terms = np.empty((len(capital_of), capital.shape[1]))
    for j in range(len(terms)):
        term, x, y = terms[j], capital[capital_of[j]], shocks[shock_of[j]]
        for t in range(len(term)):
            term[t] = x[t] * y[t]
    return terms


@kernel
def _collect(
    b: np.ndarray, capital_of: np.ndarray, shocks: np.ndarray, shock_of: np.ndarray, parts: int
) -> np.ndarray:
    polynomial = np.zeros((parts, shocks.shape[1]))
    for j in range(len(b)):
        total, coefficient, y = polynomial[capital_of[j]], b[j], shocks[shock_of[j]]
        for t in range(len(total)):
            total[t] += coefficient * y[t]
    return polynomial

"""Households in the life-cycle economy, at given prices."""

import math
from typing import NamedTuple

import numpy as np

from dpteach.errors import InputError
from dpteach.gridsearch import bellman
from dpteach.messages import advise, raising
from dpteach.models.life_cycle import AGES, EMPLOYED, WORKING_YEARS, LifeCycle, Prices
from dpteach.numerics.jit import kernel


@kernel
def prepare_age(
    grid: np.ndarray, R: float, income: np.ndarray, discount: float, later: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Cash on hand, and β ψ E V′, with a row for each state of employment."""
    cash = np.empty((len(income), len(grid)))
    future = np.empty((len(income), len(grid)))
    employed, unemployed = later[0], later[-1]  # the retired have one row
    for s in range(len(income)):
        for i in range(len(grid)):
            cash[s, i] = R * grid[i] + income[s]
            future[s, i] = discount * (EMPLOYED * employed[i] + (1 - EMPLOYED) * unemployed[i])
    return cash, future


@kernel
def follow_cohort(
    policy: np.ndarray, grid: np.ndarray, cohorts: np.ndarray, trend: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Mean saving at each age, from birth with nothing, and everyone's distribution over saving:
    in each cohort's own units, and then in those of one year."""
    ages, _, n = policy.shape
    saving = np.zeros(ages)
    population = np.zeros(n)
    one_year = np.zeros(n)
    mass, following = np.zeros(n), np.zeros(n)
    mass[0], low, high = 1.0, 0, 0
    for age in range(ages):
        first, last = n, 0
        for i in range(low, high + 1):
            if mass[i] > 0:
                for s, chance in enumerate((EMPLOYED, 1 - EMPLOYED)):
                    j = policy[age, s, i]
                    following[j] += chance * mass[i]
                    first, last = min(first, j), max(last, j)
                mass[i] = 0.0
        mass, following, low, high = following, mass, first, last
        j = 0
        for i in range(low, high + 1):
            saving[age] += mass[i] * grid[i]
            population[i] += cohorts[age] * mass[i]
            amount = grid[i] / trend[age]  # shared between two points, which keeps the mean
            while j < n - 2 and grid[j + 1] <= amount:
                j += 1
            upper = min(1.0, (amount - grid[j]) / (grid[j + 1] - grid[j]))
            one_year[j] += (1 - upper) * cohorts[age] * mass[i]
            one_year[j + 1] += upper * cohorts[age] * mass[i]
    return saving, population, one_year


class Households(NamedTuple):
    newborn: float  # expected lifetime utility
    saving: np.ndarray
    distribution: np.ndarray
    cross_section: np.ndarray


def solve_households(
    model: LifeCycle,
    grid: np.ndarray,
    maximise: bellman.Maximiser,
    prices: Prices,
    bequest: float,
    verify: bool,
) -> Households:
    """Backward induction from the last age, then a cohort's life forwards."""
    R, discounts = 1 + prices.interest, (model.beta * model.survival_rates[1:]).tolist()
    income = prices.income + (R * bequest * model.trend)[:, None]
    value = np.zeros((1, len(grid)))
    policy = np.empty((len(AGES), 2, len(grid)), np.int32)
    for age in reversed(range(len(AGES))):
        states = income[age] if age < WORKING_YEARS else income[age, :1]
        cash, future = prepare_age(grid, R, states, discounts[age], value)
        value, choices = maximise(cash, future)
        if verify:
            maximise.verify(cash, future, value, choices)
        policy[age] = choices
    newborn = EMPLOYED * value[0, 0] + (1 - EMPLOYED) * value[1, 0]
    if newborn == -math.inf:
        raise InputError(
            "With zero income and no bequests, someone born with nothing may have nothing to eat "
            "whatever they do."
            + advise(
                raising("benefit"),
                raising("replacement"),
                raising("efficiency", words="raise the first efficiency above zero"),
            )
        )
    return Households(newborn, *follow_cohort(policy, grid, model.cohorts, model.trend))

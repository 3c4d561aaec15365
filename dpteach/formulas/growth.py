"""A growth model's two formulas, read together: the budget's price on k′ rescales utility."""

import math
from collections.abc import Mapping
from typing import Any

from dpteach.formulas import curves, notices
from dpteach.formulas.budget import Budget
from dpteach.formulas.parser import VARIABLES, parse, parse_budget
from dpteach.formulas.tokens import Formula
from dpteach.formulas.tree import ONE, Node


class GrowthFormulas:
    """`utility` and `resources` count goods in units of k′, each of which is `price` units of
    consumption. `given_utility` is of consumption itself. `limit` is one that the budget states."""

    def __init__(
        self, utility: Any, resources: Any, parameters: Mapping[str, float], theta: float
    ) -> None:
        self.given_utility = self.utility = curves.read("utility", utility, parameters, theta)
        self.resources = curves.read("resources", resources, parameters, theta)
        self.parameters = {**self.utility.parameters, **self.resources.parameters}
        self.price = 1.0
        self.limit: float | None = None
        self._trees: dict[str, Node] = {}
        if isinstance(utility, str):
            formula = Formula("utility", utility)
            self._trees["utility"] = parse(formula, VARIABLES["utility"], parameters)
        if isinstance(resources, str):
            formula = Formula("resources", resources)
            self._take(formula, parse_budget(formula, parameters), parameters)

    def _take(self, formula: Formula, budget: Budget, parameters: Mapping[str, float]) -> None:
        self._trees["resources"] = budget.resources
        if budget.limit:
            self.limit = curves.constant(formula, budget.limit, parameters) + 0.0
            if not math.isfinite(self.limit):
                raise formula.mistake(budget.limit.position, "the limit on k′ must be finite")
        if budget.price != ONE:
            self.price = curves.constant(formula, budget.price, parameters)
            if not 1e-6 < self.price < 1e6:
                problem = f"the price of k′ is {self.price:g}, but it must lie between 1e-6 and 1e6"
                raise formula.mistake(budget.price.position, problem)
            self.utility = curves.in_units_of(budget.price, self.utility, parameters)
        self.parameters |= {name: parameters[name] for name in budget.names() if name in parameters}

    def notices(self, shocks: Any) -> tuple[str, ...]:
        """Where the formulas probably do not say what was meant."""
        found = [notices.labour(self.given_utility)]
        if shocks:
            found.append(notices.idle_shocks("resources", self.resources.names))
        for role, tree in self._trees.items():
            found += notices.on_formula(role, tree, VARIABLES[role][0], shocks)
        return tuple(filter(None, found))

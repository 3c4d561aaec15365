"""Steps of value iteration that remember the V by which their policy was chosen.

A step's own `value` is the next V. Options that are valued by it may not favour the step's policy.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from dpteach.gridsearch.result import GridResult
from dpteach.gridsearch.updates import howard_steps
from dpteach.results import immutable


@immutable
class Searched(GridResult):
    given_value: np.ndarray  # [shock, point]

    @cached_property
    def as_given(self) -> GridResult:
        """Its `objective` is the one that this step's search maximised."""
        return replace(self, value=self.given_value)


def view(values: np.ndarray) -> dict[str, Any]:
    """A vertical axis that follows these values. Their level moves so far from step to step that
    one range for all steps would flatten the differences between them."""
    room = 0.1 * np.ptp(values)
    return {"y_range": (values.min() - room, values.max() + room), "meta": {"about": "y"}}


def remembering(steps: Iterable[GridResult], howard: int) -> Iterator[Searched]:
    """For those of `dp.solve_grid` from V = 0, with this many Howard steps."""
    given = None
    for step in steps:
        model = step.model
        discounted = model.beta * model.chain.transition
        given = np.zeros(step.value.shape) if given is None else given
        parts = {field.name: getattr(step, field.name) for field in fields(step)}
        yield Searched(**parts, given_value=given)
        choices = np.array(step.rule.choices)
        reward = step.value - np.take_along_axis(discounted @ given, choices, axis=1)
        given = np.array(step.value)
        if howard:
            howard_steps(discounted, model.beta, choices, reward, given, howard)

"""How a method for a Bellman equation describes itself to the registry, `dpteach.methods`."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from dpteach.core.assumptions import Assumption
from dpteach.errors import InputError
from dpteach.messages import Message

if TYPE_CHECKING:
    from dpteach.core.model import RecursiveModel
    from dpteach.core.solution import Solution

EFFORT_LEVELS = 6


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str  # in `compare` and `objections`
    title: str  # on screen
    needs: tuple[Assumption, ...]  # of several that fail, the first is reported
    package: str  # whose module `effort` has `solve_at`

    def objection(self, model: "RecursiveModel") -> str:
        """Why this method cannot be trusted on the model, or ""."""
        return model.first_violation(*self.needs)

    def require(self, model: "RecursiveModel") -> None:
        """Raise `InputError` if this method cannot be trusted on the model."""
        model.require_optimum()
        self.require_assumptions(model)

    def require_assumptions(self, model: "RecursiveModel") -> None:
        """For a finite horizon, that is all that it needs."""
        if reason := self.objection(model):
            refusal = f"The {self.name} method cannot be trusted on this model: "
            raise InputError(Message(refusal, reason, "."))

    def solve_at(self, model: "RecursiveModel", level: int) -> tuple[str, "Solution"]:
        """The resolution in words, and the solution, at one of the `EFFORT_LEVELS`.

        The solution is not yet `checked`: estimating its error is no part of a method's time. The
        solver is imported only now, so that listing the methods loads none of them.
        """
        resolution, solution = import_module(f"{self.package}.effort").solve_at(model, level)
        return resolution, solution

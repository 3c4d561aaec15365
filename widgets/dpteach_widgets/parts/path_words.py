"""What the labs of lessons 4 to 6 say about their paths, in the terms of their controls."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from dpteach.decomposition.scenarios import ScenarioResult

ADVICE = {
    r"Rule \(5\) stopped": "The objective stood still",
    r"Stop on the residuals instead": "Set Stop on to Residuals",
    r"Reached max_iter": "Out of iterations",
    r"Raise max_iter, or use": "Use",
    r"Raise max_iter": "Lower Horizon",
    r"Use Newton's method, or the fixed end": "Use Newton's method, or set Ending to Steady state",
    r"Lower epsilon or T, or use the fixed end": "Lower Horizon, or set Ending to Steady state",
    r"ε/β\^T = 10\^": "a factor of 10^",
    r"Raise T or k0, or use the barrier": "Raise Horizon or k0, or set Ending to Barrier",
    r"Use the barrier": "Set Ending to Barrier",
    r"change T or the terminal condition": "change Horizon or Ending",
    r"k0 = ": "k₀ = ",
    r"\bk0\b": "First capital",
    r"Lower sigma": "Lower Size of shocks",
    r"tol = ": "",
}


def counted_from_one(samples: Iterable[ScenarioResult]) -> Iterator[ScenarioResult]:
    """The solver's messages give a scenario's index. On screen the first is number 1."""
    for sample in samples:
        message = re.sub(r"(?<=Scenario )\d+(?=:)", lambda n: str(int(n[0]) + 1), sample.message)
        yield replace(sample, message=message)


def estimate(sample: ScenarioResult) -> str:
    """E[V] and its standard error, for the status line."""
    if not sample.solved.any():
        return ""
    error = f", standard error {sample.standard_error:.2g}" * int(sample.solved.sum() > 1)
    return f"E[V] {sample.expected_value:.5g}{error}"

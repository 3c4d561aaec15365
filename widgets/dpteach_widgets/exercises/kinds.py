"""The kinds of exercise, and how each is checked."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np


class Feedback(NamedTuple):
    right: bool | None  # None if there is no answer yet
    text: str


@dataclass(frozen=True, kw_only=True)
class Exercise:
    prompt: str
    hint: str
    why: str

    def answer(self) -> Any:
        """A right answer."""
        raise NotImplementedError

    def check(self, given: Any) -> Feedback:
        raise NotImplementedError

    def solution(self) -> str:
        answer = self.answer()
        return f"{answer if isinstance(answer, str) else format(answer, 'g')}. {self.why}"


def _number(given: Any) -> float:
    """NaN, unless it reads as a number. A comma may stand before decimals or between thousands."""
    text = str(given).strip().replace("−", "-").removesuffix("%").strip()
    whole, comma, rest = text.partition(",")
    thousands = comma and len(rest.split(".")[0]) == 3 and whole.strip("-") != "0"
    try:
        return float(text.replace(",", "" if thousands else "."))
    except ValueError:
        return math.nan


@dataclass(frozen=True, kw_only=True)
class Predict(Exercise):
    """Choose one of `options`. `experiment` runs the solver, and gives the right position."""

    options: Sequence[str]
    experiment: Callable[[], Any]

    def answer(self) -> str:
        return self.options[int(self.experiment())]

    def check(self, given: Any) -> Feedback:
        if given not in self.options:
            return Feedback(None, "Choose an answer first.")
        if given == self.answer():
            return Feedback(True, f"Right. {self.why}")
        return Feedback(False, "That is not what happens. Try it in the lab, or open the hint.")


@dataclass(frozen=True, kw_only=True)
class Estimate(Exercise):
    """Give a number, to the share `within` of what `experiment` measures."""

    experiment: Callable[[], Any]
    within: float = 0.1

    def answer(self) -> float:
        return float(f"{self.experiment():.4g}")

    def check(self, given: Any) -> Feedback:
        guess = _number(given)
        if not math.isfinite(guess):
            return Feedback(None, "Type a number first.")
        truth = self.answer()
        if abs(guess - truth) <= self.within * abs(truth):
            return Feedback(True, f"Right: it is {truth:g}. {self.why}")
        return Feedback(False, f"{guess:g} is too {'high' if guess > truth else 'low'}.")


@dataclass(frozen=True, kw_only=True)
class Tune(Exercise):
    """Find the first of `candidates` at which `measure` is at most `goal`."""

    candidates: Sequence[int]
    measure: Callable[[int], Any]
    goal: float

    def answer(self) -> int:
        return next(n for n in self.candidates if self.measure(n) <= self.goal)

    def check(self, given: Any) -> Feedback:
        guess = _number(given)
        if guess not in self.candidates:
            first, second, *_, last = self.candidates
            return Feedback(None, f"Type one of {first}, {second}, …, {last}.")
        measured = self.measure(int(guess))
        if measured > self.goal:
            return Feedback(False, f"{guess:g} gives {measured:.3g}, which is above {self.goal:g}.")
        if guess > self.answer():
            return Feedback(False, f"{guess:g} gives {measured:.3g}. That works, but so does less.")
        return Feedback(True, f"Right: it gives {measured:.3g}. {self.why}")


@dataclass(frozen=True, kw_only=True)
class Code(Exercise):
    """Write a function. It is run on `cases` and compared with `expected`, which uses the solvers.
    `mistakes` maps advice to a typical wrong function, which is recognised by its output."""

    cases: Sequence[tuple[Any, ...]]
    expected: Callable[..., Any]
    model_answer: Callable[..., Any]
    mistakes: Mapping[str, Any] = field(default_factory=dict)

    def answer(self) -> Callable[..., Any]:
        return self.model_answer

    def solution(self) -> str:
        return f"{inspect.getsource(self.model_answer)}\n{self.why}"

    def check(self, given: Any) -> Feedback:
        unanswered = Feedback(None, "Write the function in this cell, then run the cell again.")
        if not callable(given):
            return unanswered
        for number, case in enumerate(self.cases, 1):
            where = f"On input {number} of {len(self.cases)}, {_brief(case)},"
            try:
                with np.errstate(all="ignore"):
                    output = given(*deepcopy(case))
                if number == 1 and (output is None or output is ...):
                    return unanswered
                got = np.asarray(output, dtype=float)
            except NotImplementedError:
                return unanswered
            except Exception as error:
                return Feedback(False, f"{where} it failed with {type(error).__name__}: {error}")
            if fault := self._fault(got, case):
                return Feedback(False, f"{where} {fault}")
        return Feedback(True, f"Right on all {len(self.cases)} inputs. {self.why}")

    def _fault(self, got: np.ndarray, case: tuple[Any, ...]) -> str:
        def agrees(other: Any) -> bool:
            same_shape = np.shape(other) == got.shape
            return same_shape and np.allclose(got, other, rtol=1e-6, atol=1e-9, equal_nan=True)

        wanted = np.asarray(self.expected(*case), dtype=float)
        if agrees(wanted):
            return ""
        with np.errstate(all="ignore"):
            advice = [
                text for text, wrong in self.mistakes.items() if agrees(wrong(*deepcopy(case)))
            ]
        if got.shape != wanted.shape:
            fault = f"it returned the shape {got.shape}, and {wanted.shape} was wanted."
        else:
            at = np.unravel_index(np.nan_to_num(abs(got - wanted), nan=np.inf).argmax(), got.shape)
            entry = f" at {[int(i) for i in at]}" if at else ""
            fault = f"it gave {got[at]:.6g}{entry}, and the solver has {wanted[at]:.6g}."
        return " ".join([fault, *advice[:1]])


def _brief(case: tuple[Any, ...]) -> str:
    parts = (f"array{part.shape}" if isinstance(part, np.ndarray) else repr(part) for part in case)
    return f"({', '.join(parts)})"

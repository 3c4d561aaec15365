"""The kinds of exercise, and how each is checked."""

import dis
import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from dpteach.readers.numbers import readings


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
        return f"{answer if isinstance(answer, str) else format(answer, '.12g')}. {self.why}"


@dataclass(frozen=True, kw_only=True)
class Predict(Exercise):
    """Choose one of `options`. `experiment` runs the solver, and gives the right position."""

    options: Sequence[str]
    experiment: Callable[[], Any]
    mistakes: Mapping[str, str] = field(default_factory=dict)

    def answer(self) -> str:
        return self.options[int(self.experiment())]

    def check(self, given: Any) -> Feedback:
        if given not in self.options:
            return Feedback(None, "Choose an answer first.")
        if given == self.answer():
            return Feedback(True, f"Right. {self.why}")
        advice = [text for text, wrong in self.mistakes.items() if wrong == given]
        return Feedback(False, " ".join(["That is not it.", *advice[:1]]))


@dataclass(frozen=True, kw_only=True)
class Estimate(Exercise):
    """Give a number, to the share `within` of what `experiment` measures. `mistakes` maps advice to
    a usual wrong answer. If the prompt asks for a percentage, `in_percent` lets "30%" mean 30.
    With None, the size of the right answer decides."""

    experiment: Callable[[], Any]
    within: float = 0.1
    in_percent: bool | None = False
    mistakes: Mapping[str, float] = field(default_factory=dict)

    def answer(self) -> float:
        return self._rounded(self.experiment())

    def slips(self, truth: float) -> dict[str, float]:
        """The `mistakes`, and any that the unit invites."""
        return {
            **self.mistakes,
            **({"Give it in percent.": truth / 100} if self.in_percent else {}),
        }

    def _rounded(self, truth: float) -> float:
        """To four digits, unless those would not pass."""
        return float(f"{truth:.{4 if self.within >= 1e-3 else 12}g}")

    def check(self, given: Any) -> Feedback:
        if not readings(str(given)):
            return Feedback(None, "Type a number first, such as 0.25, 25% or 1/4.")
        truth, in_percent = float(self.experiment()), self.in_percent
        if in_percent is None:
            in_percent = _seems_in_percent(str(given), truth)
        guesses = readings(str(given), in_percent)

        def is_about(value: float) -> bool:
            room = max(self.within, 1e-12) * abs(value)
            return any(abs(guess - value) <= room for guess in guesses)

        if is_about(truth):
            unit = "%" if self.in_percent else ""
            return Feedback(True, f"Right: it is {self._rounded(truth):.12g}{unit}. {self.why}")
        advice = [text for text, wrong in self.slips(truth).items() if is_about(wrong)]
        unit = "%" if in_percent else ""
        verdict = f"{guesses[0]:g}{unit} is too {'high' if guesses[0] > truth else 'low'}."
        return Feedback(False, " ".join([verdict, *advice[:1]]))


@dataclass(frozen=True, kw_only=True)
class Tune(Exercise):
    """Find the first of `candidates` at which `measure` is at most `goal`."""

    candidates: Sequence[int]
    measure: Callable[[int], Any]
    goal: float

    @cached_property
    def _first(self) -> int:
        return next(n for n in self.candidates if self.measure(n) <= self.goal)

    def answer(self) -> int:
        return self._first

    def check(self, given: Any) -> Feedback:
        guess = next((n for n in readings(str(given)) if n in self.candidates), None)
        if guess is None:
            first, second, *_, last = self.candidates
            return Feedback(None, f"Type one of {first}, {second}, …, {last}.")
        measured = self.measure(int(guess))
        if measured > self.goal:
            return Feedback(False, f"{guess:g} gives {measured:.3g}, which is above {self.goal:g}.")
        if guess > self.answer():
            return Feedback(False, f"{guess:g} gives {measured:.3g}. That works, but so does less.")
        return Feedback(True, f"Right: {guess:g} gives {measured:.3g}. {self.why}")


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
        try:
            return f"{inspect.getsource(self.model_answer)}\n{self.why}"
        except (OSError, TypeError):  # such as a function of NumPy's own
            return f"{getattr(self.model_answer, '__name__', '')}\n{self.why}"

    def check(self, given: Any) -> Feedback:
        unanswered = Feedback(None, "Write the function in this cell, then run the cell again.")
        if not callable(given):
            return unanswered
        for number, case in enumerate(self.cases, 1):
            where = f"On input {number} of {len(self.cases)}, {_brief(case)},"
            try:
                with np.errstate(all="ignore"):
                    output = given(*deepcopy(case))
                if output is None or output is ...:
                    if number == 1 and _is_empty(given):
                        return unanswered
                    return Feedback(False, f"{where} it returned nothing. Is `return` missing?")
                got = np.asarray(output, dtype=float)
            except NotImplementedError:
                return unanswered
            except Exception as error:
                failure = f"it failed with {type(error).__name__}: {error}"
                return Feedback(False, f"{where} {failure}{_line(error, given)}")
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
            fault = f"it gave {got[at]:.6g}{entry}, and the answer is {wanted[at]:.6g}."
        return " ".join([fault, *advice[:1]])


def _seems_in_percent(given: str, truth: float) -> bool:
    """Where the answer is 1.5, both "1.5%" and "150%" are taken to mean it. An answer below 1 is
    more often a share, of which "0.27%" is a wrong account."""
    share, percentage = readings(given)[0], readings(given, in_percent=True)[0]
    return share != percentage and abs(truth) >= 1 and abs(percentage) < 10 * abs(truth)


def _brief(case: tuple[Any, ...]) -> str:
    def shown(part: Any) -> str:
        if not isinstance(part, np.ndarray):
            return repr(part)
        text = np.array2string(part, precision=3, threshold=5, edgeitems=2, separator=", ")
        return " ".join(text.split())

    return f"({', '.join(map(shown, case))})"


def _operations(code: CodeType) -> set[str]:
    return {instruction.opname for instruction in dis.get_instructions(code)}


def _stub() -> None:
    ...  # noqa: PIE790 - two statements, as in a stub with a line left to fill in
    pass  # noqa: PIE790


# Each version of Python has its own operations, so they are taken from stubs that it compiled.
_STUB_OPERATIONS = _operations(_stub.__code__) | _operations((lambda: ...).__code__)


def _is_empty(function: Any) -> bool:
    """Whether it is still the stub: it has no variables of its own, and computes nothing."""
    code = getattr(function, "__code__", None)
    return code is None or _operations(code) <= _STUB_OPERATIONS


def _line(error: Exception, function: Any) -> str:
    """The last line of the student's own cell that was run."""
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"\nIn line {own[-1].lineno}: {own[-1].line}" if own else ""

"""An exercise that a teacher writes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from dpteach import checks
from dpteach.errors import InputError
from dpteach_widgets.exercises import kinds


@dataclass(frozen=True, kw_only=True, eq=False)
class Exercise:
    """A question that checks its answer. Leave one as a cell's last line to show it.

    The student types a number; or with `options`, chooses; or with `cases`, writes a function.

    Parameters
    ----------
    name : str
        Under which the answer is kept. No two of your exercises may share one.
    prompt : str
        The question. It may hold <sub> and <sup>, as may `hint` and `why`.
    answer : float, str or callable
        The number or the option, or a function that computes it when it is first needed.
        With `cases`, a right function, whose source is shown as the solution.
    hint, why : str
        A fold-out before the answer is found, and an explanation after.
    within : float
        By what share of it a number may miss the answer.
    in_percent : bool, optional
        Whether `answer` is a number of percent, so that "0.5%" means 0.5 and not 0.005. If you
        leave it out, an answer of 1 or more may be typed in either way.
    options : list of str
        To choose from.
    cases : list of tuple
        Arguments on which the student's function must agree with `answer`, to six digits.
    mistakes : dict
        Maps advice to a usual wrong answer: a number, an option or a function.

    Examples
    --------
    >>> from dpteach_widgets import Exercise
    >>> rate = Exercise(
    ...     name="saving_rate",
    ...     prompt="With log utility, δ = 1, α = 0.3 and β = 0.9, what share of output is saved?",
    ...     answer=0.3 * 0.9,
    ...     mistakes={"That is the share consumed.": 1 - 0.3 * 0.9},
    ... )
    >>> rate.check("27%").right, rate.check(0.73).text
    (True, '0.73 is too high. That is the share consumed.')
    """

    name: str
    prompt: str
    answer: Any
    hint: str = ""
    why: str = ""
    within: float = 0.02
    in_percent: bool | None = None
    options: Sequence[str] = ()
    cases: Sequence[tuple[Any, ...]] = ()
    mistakes: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("name", "prompt", "hint", "why"):
            checks.instance(name, getattr(self, name), str)
        checks.instance("mistakes", self.mistakes, Mapping)
        checks.number("within", self.within, 0, 1, "[)")
        if self.in_percent is not None:
            checks.switch("in_percent", self.in_percent)
        if len(self.options) and len(self.cases):
            raise InputError("An exercise has options or cases, but not both.")
        vars(self)["_kind"] = self._code() if len(self.cases) else self._question()

    def _code(self) -> kinds.Exercise:
        if not all(map(callable, [self.answer, *self.mistakes.values()])):
            raise InputError("With cases, the answer and each of the mistakes must be a function.")
        return kinds.Code(
            cases=[case if isinstance(case, tuple) else (case,) for case in self.cases],
            expected=self.answer,
            model_answer=self.answer,
            mistakes=self.mistakes,
            **self._texts(),
        )

    def _question(self) -> kinds.Exercise:
        if isinstance(self.options, str):
            raise InputError(f"options must be a list of texts, not {self.options!r}.")
        options = [str(option) for option in self.options]

        def read(name: str, value: Any) -> Any:
            if not options:
                return checks.number(name, value, -math.inf)
            checks.choice(name, str(value), options)
            return str(value)

        answer: Callable[[], Any] = cache(
            lambda: read("answer", self.answer() if callable(self.answer) else self.answer)
        )
        if not callable(self.answer):
            answer()
        mistakes = {text: read("a mistake", wrong) for text, wrong in self.mistakes.items()}
        shared: dict[str, Any] = self._texts() | {"mistakes": mistakes}
        if options:
            return kinds.Predict(
                options=options, experiment=lambda: options.index(answer()), **shared
            )
        return kinds.Estimate(
            experiment=answer, within=self.within, in_percent=self.in_percent, **shared
        )

    def _texts(self) -> dict[str, Any]:
        return {"prompt": self.prompt, "hint": self.hint, "why": self.why}

    def check(self, given: Any) -> kinds.Feedback:
        """Mark an answer without showing anything.

        Parameters
        ----------
        given : float, str or callable
            As a student would give it.

        Returns
        -------
        Feedback
            `right`, which is None for what is no answer at all, and `text`.
        """
        return vars(self)["_kind"].check(given)

    def show(self, function: Callable[..., Any] | None = None) -> Any:
        """The exercise on the page.

        Parameters
        ----------
        function : callable, optional
            For an exercise with `cases`, the student's.

        Returns
        -------
        ExerciseView
            A widget.
        """
        from dpteach_widgets.exercises.view import ExerciseView  # scripts need no widget library

        return ExerciseView(f"own/{self.name}", vars(self)["_kind"], function)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.show()._repr_mimebundle_(**options)

"""An exercise on the page."""

from typing import Any

from dpteach.errors import InputError
from dpteach_widgets.exercises.kinds import Code, Exercise, Feedback
from dpteach_widgets.frame import notebook_file, words
from dpteach_widgets.frame.exchange import Exchange
from dpteach_widgets.frame.widget import SHARED_SCRIPTS, Widget, asset
from dpteach_widgets.frame.worker import Message

SCRIPT = asset(*SHARED_SCRIPTS, "exercise.js")
MARKS = {True: "✓ ", False: "✕ ", None: ""}


class ExerciseView(Widget):
    """The answer stays in the kernel until it is asked for."""

    _esm = SCRIPT
    _css = asset("theme.css", "exercise.css", "print.css")

    def __init__(self, name: str, exercise: Exercise, function: Any) -> None:
        in_code = isinstance(exercise, Code)
        spec = {"name": name, "prompt": exercise.prompt, "hint": exercise.hint, "code": in_code}
        spec["options"] = list(getattr(exercise, "options", ()))
        spec["feedback"] = exercise.check(function)._asdict() if in_code else None
        super().__init__(spec, Exchange(self._handle))
        self._exercise = exercise

    def _subject(self) -> Exercise:
        return self._exercise

    def _in_words(self, solved: bool) -> dict[str, str]:
        spec = self._spec
        lines = [f"- {option}" for option in spec["options"]]
        if spec["code"]:
            lines.append(spec["feedback"]["text"])
        elif solved:
            lines += self._saved_answer()
        return words.bundle(f"Exercise. {spec['prompt']}", lines)

    def _saved_answer(self) -> list[str]:
        """The one in the notebook's file, marked afresh."""
        try:
            saved = notebook_file.record("answers", self._spec["name"])
        except InputError as error:
            return [str(error)]
        if not (answer := saved.get("answer")):
            return ["Answer: None yet."]
        verdict = self._verdict(answer) if saved.get("checked") else Feedback(None, "Not checked.")
        return [f"Answer: {answer}", f"Verdict: {MARKS[verdict.right]}{verdict.text}"]

    def _verdict(self, answer: Any) -> Feedback:
        return self._exercise.check(str(answer)[:200])

    def __repr__(self) -> str:
        return f"ExerciseView({self._spec['name']!r})"

    def _handle(self, command: Message) -> None:
        kind = "solution" if command["type"] == "solution" else "feedback"
        try:
            if kind == "solution":
                update = {"text": self._exercise.solution()}
            else:
                update = self._verdict(command["answer"])._asdict()
        except Exception as error:  # it would show nowhere else
            update = {"text": f"The check failed: {error}"}
        self._exchange.publish(kind, True, **update)

"""An exercise on the page."""

from importlib import import_module
from typing import Any

import anywidget
import traitlets

from dpteach import checks
from dpteach_widgets.exercises.kinds import Code, Exercise
from dpteach_widgets.frame.view import asset

TOPICS = ("gridsearch", "decomposition", "dpnlp", "simulation", "comparison")


def catalogue() -> dict[str, Exercise]:
    modules = (import_module(f"dpteach_widgets.exercises.{topic}") for topic in TOPICS)
    return {name: exercise for module in modules for name, exercise in module.EXERCISES.items()}


class ExerciseView(anywidget.AnyWidget):
    """The answer stays in the kernel until it is asked for."""

    _esm = asset("dom.js", "exercise.js")
    _css = asset("theme.css", "exercise.css")
    _spec = traitlets.Dict().tag(sync=True)

    def __init__(self, name: str, exercise: Exercise, function: Any) -> None:
        in_code = isinstance(exercise, Code)
        spec = {"name": name, "prompt": exercise.prompt, "hint": exercise.hint, "code": in_code}
        spec["options"] = list(getattr(exercise, "options", ()))
        spec["feedback"] = exercise.check(function)._asdict() if in_code else None
        super().__init__(_spec=spec)
        self._exercise = exercise
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        try:
            if message["type"] == "solution":
                self.send({"type": "solution", "text": self._exercise.solution()})
            else:
                feedback = self._exercise.check(str(message["answer"])[:200])
                self.send({"type": "feedback", **feedback._asdict()})
        except Exception as error:  # it would show nowhere else
            self.send({"type": "feedback", "right": None, "text": f"The check failed: {error}"})


def show(name: str, function: Any) -> ExerciseView:
    exercises = catalogue()
    checks.choice("name", name, exercises)
    return ExerciseView(name, exercises[name], function)

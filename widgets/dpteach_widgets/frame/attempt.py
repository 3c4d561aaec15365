"""A student's way through one experiment."""

from typing import Any

from dpteach_widgets.frame.declaration import Declaration, Values
from dpteach_widgets.frame.experiment import Seen
from dpteach_widgets.frame.uploading import uploaded

UNEXPECTED = "This run did not go as the experiment expects, so read the figures for yourself."
BUSY = "If it measures time, a busy computer may be the cause."
OWN_TABLE = "It was written for the lab's data, and your own table is in use."
OLD = "This was for other settings than the figures now have."


class Attempt:
    """`stage` goes from "predict" through "running" to "explained"; or to "left", if other
    controls are moved before that. Both runs keep any tables that are among the lab's `values`."""

    def __init__(self, lab: Declaration, name: str, values: Values) -> None:
        self._lab, self._tables = lab, uploaded(lab, values)
        self.experiment = lab.experiment(name)
        self.start = lab.check(self._tables | dict(self.experiment.start))
        self.changed = lab.check(self._tables | self.experiment.changed)
        self.stage = "predict"
        self.prediction: int | None = None
        self.before: Seen | None = None
        self._explanation = ""
        self._held = True

    @property
    def _setting(self) -> str:
        return next(iter(self.experiment.change))

    def conclude(self, after: Seen) -> None:
        assert self.before is not None
        overruled = self._tables and self._setting not in self._lab.in_use(self.changed)
        self._held = not overruled and bool(self.experiment.claim(self.before, after))
        if self._held:
            self._explanation = self.experiment.why(self.before, after)
        else:
            self._explanation = f"{UNEXPECTED} {OWN_TABLE if self._tables else BUSY}"
        self.stage = "explained"

    def _verdict(self) -> str:
        if self.stage != "explained" or self.prediction is None:
            return ""
        options = self.experiment.options
        predicted, happened = options[self.prediction], options[self.experiment.answer]
        if not self._held:
            return f"You predicted “{predicted}”."
        if predicted == happened:
            return f"As you predicted: “{happened}”."
        return f"You predicted “{predicted}”. What happened: “{happened}”."

    def _is_old(self, values: Values) -> bool:
        return self.stage == "explained" and values != self.changed

    def in_words(self, values: Values) -> str:
        """For a notebook that is run without a browser."""
        outcome = [OLD * self._is_old(values), self._verdict(), self._explanation]
        return " ".join(filter(None, ["Experiment.", self.experiment.question, *outcome]))

    def for_page(self, values: Values) -> dict[str, Any]:
        """What the page may know: the answer only once it has been run. An explanation is `old`
        while the lab's `values` are not those that it speaks of."""
        experiment, done = self.experiment, self.stage == "explained"
        return {
            "name": experiment.name,
            "title": experiment.title,
            "question": experiment.question,
            "start": self._lab.in_words(self.start, defaults=False),
            "options": list(experiment.options),
            "setting": self._setting,
            "stage": self.stage,
            "prediction": self.prediction,
            "answer": experiment.answer if done and self._held else None,
            "explanation": self._explanation,
            "old": self._is_old(values),
        }

"""A solver's message, in terms of a lab's controls.

A remedy for an argument is said of the control with the same name. A lab's `advice` names the
stand-ins for other remedies, and for those that its students can do nothing about.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dpteach.messages import Clause, Direction, Remedy, plainly, sentence, written
from dpteach_widgets.frame.settings import Choice, Setting, Slider, Switch

# A remedy leads to those that replace it. A teacher's pattern leads to its replacement.
StandIns = Mapping[Remedy | str, Any]
SAME_VALUE = object()  # in a stand-in: the value of the remedy that it replaces
NO_CONTROL_HELPS = " No control here goes far enough to cure that."


@dataclass(frozen=True)
class Wording:
    """For a lab with these `controls` in view, which stand at these `values`."""

    stand_ins: StandIns
    controls: Mapping[str, Setting]
    values: Mapping[str, Any]

    def of(self, message: str) -> str:
        patterns = {key: words for key, words in self.stand_ins.items() if isinstance(key, str)}
        written_for_python = patterns and len(patterns) == len(self.stand_ins)
        text = str(message) if written_for_python else plainly(message, self._advice)
        for pattern, words in patterns.items():
            text = re.sub(pattern, words, text)
        return text

    def _advice(self, remedies: Sequence[Remedy]) -> str:
        """Remedies that the lab knows nothing of are better said in Python's terms than lost."""
        options = [option for remedy in remedies for option in self._options(remedy)]
        at_hand = [option for option in options if option.argument in self.controls]
        if not at_hand:
            return sentence([option.in_python() for option in options if option in remedies])
        clauses = [clause for clause in map(self._clause, at_hand) if clause]
        return sentence(clauses) or NO_CONTROL_HELPS

    def _options(self, remedy: Remedy) -> Sequence[Remedy]:
        general = Remedy(remedy.argument, remedy.direction)
        given = self.stand_ins.get(remedy, self.stand_ins.get(general))
        if given is None:
            return [replace(remedy, words="") if remedy.argument in self.controls else remedy]
        return [
            replace(option, value=remedy.value) if option.value is SAME_VALUE else option
            for option in given
        ]

    def _clause(self, remedy: Remedy) -> Clause | None:
        """None if the controls are there already, or cannot go that way."""
        if remedy.words:
            return Clause("", remedy.words) if self._change(remedy) else None
        others = [each for each in remedy.also if each.argument in self.controls]
        changes = [change for change in map(self._change, [remedy, *others]) if change]
        if len(changes) > 1:
            return Clause("", " and ".join(" ".join(change).strip() for change in changes))
        return changes[0] if changes else None

    def _change(self, remedy: Remedy) -> Clause | None:
        control, now = self.controls[remedy.argument], self.values[remedy.argument]
        label, value = control.label, remedy.value
        if isinstance(control, Slider) and remedy.direction in (Direction.RAISE, Direction.LOWER):
            return _move(control, now, remedy)
        if value is None:
            return Clause("change", label)
        if value == now or (isinstance(control, Choice) and value not in control.options):
            return None
        if isinstance(control, Switch):
            return Clause("", f"switch {control.in_words(value)} {label}")
        words = written(value) if isinstance(control, Slider) else control.in_words(value)
        return Clause("", f"set {label} to {words}")


def _move(slider: Slider, now: float, remedy: Remedy) -> Clause | None:
    verb, end = (
        ("raise", slider.high) if remedy.direction is Direction.RAISE else ("lower", slider.low)
    )
    if now == end:
        return None
    if remedy.value is None:
        return Clause(verb, slider.label)
    if slider.low <= remedy.value <= slider.high:
        return Clause("", f"{verb} {slider.label} to {written(remedy.value)}")
    return Clause("", f"{verb} {slider.label}, though even {written(end)} may not be enough")

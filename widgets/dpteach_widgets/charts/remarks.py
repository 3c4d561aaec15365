"""What a figure must say in words, so that a wrong answer never looks right."""

from collections.abc import Sequence
from typing import NamedTuple

from dpteach.results import RUNNING, Result
from dpteach_widgets.charts import kinds, text


class Remark(NamedTuple):
    """A paragraph above the panels."""

    markup: str
    warns: bool = False


def _doubt(result: Result) -> str:
    return "not converged" if not result.converged else "caveat" * result.caveat


def flagged(result: Result, label: str) -> str:
    """Its entry in a legend."""
    doubt = _doubt(result)
    return f"{label} ({doubt})" if doubt else label


def _of_one(result: Result) -> list[Remark]:
    remarks = []
    if doubt := _doubt(result):
        message = "This is an intermediate step." if result.message == RUNNING else result.message
        remarks.append(Remark(f"<b>{doubt.capitalize()}.</b> {text.literal(message)}", warns=True))
    drawing = kinds.drawing(result)
    if hasattr(drawing, "notes"):
        remarks += [Remark(text.literal(note)) for note in drawing.notes(result)]
    return remarks


def about(results: Sequence[Result], labels: Sequence[str]) -> list[Remark]:
    """Warnings first. Among several results, each remark names those that it is about."""
    if len(results) == 1:
        return _of_one(results[0])
    whose: dict[Remark, list[str]] = {}
    for result, label in zip(results, labels, strict=True):
        for remark in _of_one(result):
            whose.setdefault(remark, []).append(label)
    named = []
    for (words, warns), who in whose.items():
        subject = "; ".join(who) if len(who) <= 2 else f"{len(who)} of the results"
        named.append(Remark(f"{subject}: {words}", warns))
    return sorted(named, key=lambda remark: not remark.warns)

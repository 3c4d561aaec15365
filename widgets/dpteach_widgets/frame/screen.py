"""From a result to what the browser draws: the panels and the status line."""

from typing import Any

from dpteach_widgets.frame import axes, panels
from dpteach_widgets.frame.declaration import Declaration, Values, wanted
from dpteach_widgets.frame.panels import Sheet
from dpteach_widgets.frame.run import Run


def duration(seconds: float) -> str:
    if seconds < 0.01:
        return f"{seconds * 1e3:.2g} ms"
    return f"{seconds * 1e3:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def moment(lab: Declaration, result: Any) -> str:
    return f"{lab.step} {lab.count(result):,}"


def status(lab: Declaration, run: Run, index: int, values: Values) -> dict[str, Any]:
    """`state` is one of running, stepping, stopped, converged, caveat and failed."""
    result = run.kept[index][1]
    where = moment(lab, result)
    if index < len(run.kept) - 1:
        last = lab.count(run.kept[-1][1])
        state = "stepping"
        words = f"{where} {'of' if last >= lab.count(result) else 'on the way to'} {last:,}"
    elif run.stopped:
        state, words = "stopped", f"Stopped before it converged. {where}"
    elif run.active:
        state, words = "running", where
    elif result.converged:
        caveat = getattr(result, "caveat", False)  # a teacher's own result need not have one
        state, words = "caveat" if caveat else "converged", result.message
    else:
        state, words = "failed", "No reliable answer. " + result.message
    facts = [lab.in_its_terms(words, values).removesuffix(".")]
    if state != "stepping":
        facts.append(duration(run.seconds) + " with compiling" * run.compiled)
    facts += [lab.accuracy(result, **wanted(lab.accuracy, values))]
    share = lab.progress(result, **wanted(lab.progress, values)) if lab.progress else None
    return {"state": state, "text": " · ".join(filter(None, facts)), "progress": share}


class Screen:
    """Remembers what must outlast a frame: the axis ranges and the pinned curves."""

    def __init__(self) -> None:
        self.axes = axes.Axes()
        self.pinned: list[Any] = []

    def pin(self, shown: list[Any]) -> None:
        self.pinned = [None if isinstance(p, Sheet) else panels.plain(p) for p in shown]

    def encode(self, shown: list[Any], stepping: bool) -> list[dict[str, str]]:
        encoded = []
        for position, panel in enumerate(shown):
            if not isinstance(panel, Sheet):
                panel = panels.plain(panel)
                if self.pinned and self.pinned[position]:
                    axes.add_ghost(panel, self.pinned[position])
                self.axes.hold(position, panel, stepping)
            encoded.append(panels.encode(panel))
        return encoded

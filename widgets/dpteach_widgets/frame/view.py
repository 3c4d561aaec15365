"""The widget that joins a lab's controller to its page."""

import gzip
from functools import cache
from importlib.resources import files
from typing import Any, ClassVar

import anywidget
import traitlets

from dpteach_widgets.frame.controller import Controller
from dpteach_widgets.frame.lab import Lab, Values
from dpteach_widgets.frame.worker import Message


def asset(*names: str) -> str:
    """Files of the front end, joined: a widget's script must be a single module."""
    folder = files("dpteach_widgets") / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


@cache
def _packed_plotly() -> bytes:
    script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, compresslevel=2)


class LabView(anywidget.AnyWidget):
    """A live lab. `settings` and `result` tell a notebook what is on screen.

    plotly's own `FigureWidget` sends 5 MB of script per figure. Here a page asks for plotly.js
    once, and figures travel as JSON.
    """

    _esm = asset("dom.js", "controls.js", "panels.js", "transport.js", "sharing.js", "lab.js")
    _css = asset("theme.css", "lab.css")
    _spec = traitlets.Dict().tag(sync=True)
    _first: ClassVar[bool] = True

    def __init__(self, lab: Lab, values: Values) -> None:
        super().__init__(
            _spec={
                "name": lab.name,
                "title": lab.title,
                "presets": list(lab.presets),
                "step": lab.step,
                "manual": lab.manual,
                "panels": len(lab.figures),
                "settings": len(lab.settings),
            }
        )
        self._controller = Controller(lab, values, self._reply)
        self.on_msg(self._receive)
        if LabView._first and not lab.manual:  # solve the page's top lab while the page loads
            LabView._first = False
            self._controller.worker.post({"type": "prefetch"})

    @property
    def settings(self) -> Values:
        return dict(self._controller.values)

    @property
    def result(self) -> Any:
        return self._controller.result

    def _receive(self, _: object, message: Message, buffers: list[memoryview]) -> None:
        if message.get("type") == "plotly":
            self._reply({"type": "plotly", "file": _packed_plotly()})
        else:
            self._controller.worker.post(message | {"file": buffers[0] if buffers else b""})

    def _reply(self, message: Message) -> None:
        file = message.pop("file", None)
        self.send(message, buffers=None if file is None else [file])

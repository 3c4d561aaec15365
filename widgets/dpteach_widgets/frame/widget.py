"""The widget under every lab and exercise: it carries a page's requests, and their replies."""

import secrets
from collections.abc import Callable
from importlib.resources import files
from typing import Any, ClassVar

import anywidget
import traitlets

from dpteach_widgets.frame import plotly_js
from dpteach_widgets.frame.exchange import Exchange
from dpteach_widgets.frame.hosts import host
from dpteach_widgets.frame.worker import Message

SHARED_SCRIPTS = ("dom.js", "memory.js", "channel.js", "recovery.js", "notebook.js", "print.js")
FIGURE_SCRIPTS = (*SHARED_SCRIPTS, "loader.js", "readout.js", "panels.js", "picture.js")


def asset(*names: str) -> str:
    """Files of the front end, joined: a widget's script must be a single module."""
    folder = files("dpteach_widgets") / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


class Widget(anywidget.AnyWidget):
    """`_spec` is what the page needs before its first request."""

    _spec = traitlets.Dict().tag(sync=True)
    _ipython_display_ = None  # that of ipywidgets 7 would pass `_repr_mimebundle_` by

    # While a site is built: given a widget's spec and subject, what to show instead, by MIME type.
    stand_in: ClassVar[Callable[[dict[str, Any], Any], dict[str, str]] | None] = None

    def __init__(self, spec: dict[str, Any], exchange: Exchange) -> None:
        model_id = secrets.token_hex(16)
        super().__init__(model_id=model_id, _spec=spec | {"id": model_id})
        self._exchange = exchange
        self.on_msg(self._receive)

    def _in_words(self, solved: bool) -> dict[str, str]:
        """What to show in its place, by MIME type. It may take time if it is to be `solved`."""
        raise NotImplementedError

    def _subject(self) -> Any:
        """What it shows, beyond its spec."""
        return None

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if Widget.stand_in:
            return Widget.stand_in(self._spec, self._subject()), {}
        if (where := host()) == "batch":
            return self._in_words(solved=True), {}
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        # In JupyterLab the page writes its own account into the notebook, and keeps it up to date.
        text = "" if where == "jupyterlab" else self._in_words(solved=False)["text/plain"]
        return data | {"text/plain": text}, metadata

    def _receive(self, widget: object, request: Message, buffers: list[Any]) -> None:
        reply = self._exchange.answer(request, buffers)
        if request.get("plotly"):
            reply["plotly"] = 0
        attached = [plotly_js.packed()] if "plotly" in reply else []
        for position, update in enumerate(reply["updates"]):
            if "file" in update:
                reply["updates"][position] = update | {"file": len(attached)}
                attached.append(update["file"])
        self.send(reply, buffers=attached)

"""The widget that joins a lab's controller to its page."""

from typing import Any, ClassVar

from dpteach_widgets.frame import links
from dpteach_widgets.frame.controller import Controller
from dpteach_widgets.frame.declaration import Declaration, Values
from dpteach_widgets.frame.widget import SHARED_SCRIPTS, Widget, asset

SCRIPTS = ("controls.js", "loader.js", "panels.js", "transport.js", "sharing.js", "place.js")


class LabView(Widget):
    """A live lab. `settings` and `result` tell a notebook what is on screen.

    plotly's own `FigureWidget` sends 5 MB of script per figure. Here a page asks for plotly.js
    once, and figures travel as JSON.
    """

    _esm = asset(*SHARED_SCRIPTS, *SCRIPTS, "status.js", "experiments.js", "lab.js")
    _css = asset("theme.css", "lab.css")
    _first: ClassVar[bool] = True

    def __init__(self, lab: Declaration, values: Values) -> None:
        def link(settings: Values) -> str:
            return links.write(lab, links.State(lab.check(settings)))

        controller = Controller(lab, values)
        spec = {
            "name": lab.name,
            "title": lab.title,
            "start": link(values),
            "defaults": link({}),
            "presets": [
                [n, link(preset), lab.labels.get(n, n)] for n, preset in lab.presets.items()
            ],
            "experiments": [[e.name, e.title, link(dict(e.start))] for e in lab.experiments],
            "step": lab.step,
            "manual": lab.manual,
            "panels": len(lab.figures),
            "settings": len(lab.settings),
        }
        super().__init__(spec, controller.exchange)
        self._controller = controller
        if LabView._first and not lab.manual:  # solve the page's top lab while the page loads
            LabView._first = False
            controller.exchange.worker.post({"type": "prefetch"})

    @property
    def settings(self) -> Values:
        return dict(self._controller.values)

    @property
    def result(self) -> Any:
        return self._controller.result

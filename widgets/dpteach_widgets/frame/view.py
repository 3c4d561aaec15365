"""The widget that joins a lab's controller to its page, and to the notebook's Python."""

import threading
from contextlib import suppress
from typing import Any, ClassVar

import traitlets

from dpteach.errors import InputError, collecting_warnings, warn
from dpteach_widgets.frame import links, notebook_file, words
from dpteach_widgets.frame.controller import Controller
from dpteach_widgets.frame.declaration import Declaration, Values
from dpteach_widgets.frame.settings import Upload
from dpteach_widgets.frame.traits import ResultTrait, SettingTrait, trait_name
from dpteach_widgets.frame.widget import FIGURE_SCRIPTS, Widget, asset
from dpteach_widgets.frame.worker import Message

PARTS = (
    "upload",
    "own_tables",
    "controls",
    "transport",
    "sharing",
    "place",
    "status",
    "experiments",
    "presentation",
    "lab",
)
SCRIPT = asset(*FIGURE_SCRIPTS, *(f"{part}.js" for part in PARTS))


def _spec(lab: Declaration, values: Values) -> dict[str, Any]:
    def link(settings: Values) -> str:
        return links.write(lab, links.State(lab.check(settings)))

    return {
        "name": lab.name,
        "title": lab.title,
        "start": link(values),
        "defaults": link({}),
        "key": "?".join(filter(None, [lab.name, links.departures(lab, values)])),
        "presets": [[n, link(preset), lab.labels.get(n, n)] for n, preset in lab.presets.items()],
        "experiments": [[e.name, e.title, link(dict(e.start))] for e in lab.experiments],
        "uploads": [setting.name for setting in lab.settings if isinstance(setting, Upload)],
        "step": lab.step,
        "manual": lab.manual,
        "panels": len(lab.figures),
        "settings": len(lab.settings),
    }


class LabView(Widget):
    """A live lab. Each setting is a trait, and so is `result`.

    plotly's own `FigureWidget` sends 5 MB of script per figure. Here a page asks for plotly.js
    once, and figures travel as JSON.

    The controller works on a thread of its own. Traits change only on the threads that run cells
    and bring the page's requests, since an observer's output would be lost on any other.
    """

    _esm = SCRIPT
    _css = asset("theme.css", "lab.css", "print.css")
    _first: ClassVar[bool] = True
    _watched = False

    result = ResultTrait()

    def __init__(self, lab: Declaration, values: Values) -> None:
        controller = Controller(lab, values)
        super().__init__(_spec(lab, values), controller.exchange)
        self._controller = controller
        self._lock = threading.Lock()
        self._traits_of: dict[str, str] = {}  # by each setting's name, its trait's
        self._answer: Any = None
        self._known = dict(values)  # what the controller has, or will once it is told
        self._assigned: Values = {}  # what it may not have heard yet
        self._assignments = 0
        self._watched = False  # ipywidgets' own observers do not count
        self._offer(values)
        if LabView._first and not lab.manual:  # solve the page's top lab while the page loads
            LabView._first = False
            controller.exchange.worker.post({"type": "prefetch"})

    @property
    def settings(self) -> Values:
        """Every setting's value, by name."""
        return self._controller.values | (self._assigned if self._pending else {})

    @property
    def _pending(self) -> bool:
        return self._controller.assignments < self._assignments

    def wait(self) -> Any:
        """The result for the settings, once there is one; or None if they are refused."""
        controller, worker = self._controller, self._exchange.worker
        if controller.run is None and not (controller.failure or controller.lab.manual):
            worker.post({"type": "start"})
        while worker.busy:
            worker.wait(0.1)
        self._follow()
        if controller.failure:
            warn(f"The lab has no result. {controller.failure}", stacklevel=3)
        return controller.answer

    def observe(self, handler: Any, names: Any = traitlets.All, type: Any = "change") -> None:
        self._watched |= names is traitlets.All or "result" in names
        super().observe(handler, names, type)

    def _receive(self, widget: object, request: Message, buffers: list[Any]) -> None:
        super()._receive(widget, request, buffers)
        self._follow()

    def _offer(self, values: Values) -> None:
        """A trait for each setting. A formula's parameters come and go with it."""
        settings = self._controller.lab.all_settings(values)
        new = {trait_name(n, LabView): s for n, s in settings.items() if n not in self._traits_of}
        if new:
            self._traits_of |= {setting.name: trait for trait, setting in new.items()}
            self._known |= {s.name: values.get(s.name, s.default) for s in new.values()}
            self.add_traits(**{t: SettingTrait(s, self._known[s.name]) for t, s in new.items()})
            self.observe(self._assign, list(new))
        for name, trait in self._traits_of.items():
            getattr(type(self), trait).setting = settings.get(name)

    def _follow(self) -> None:
        """Bring the traits up to date with the controller."""
        with self._lock:
            if self._pending:
                return
            values = self._controller.values
            changed = [name for name in values if values[name] != self._known.get(name)]
            self._known, self._assigned = self._known | values, {}
        if changed or values.keys() != self._traits_of.keys():
            self._offer(values)
        for name in changed:  # an observer of one may set the next, so each is looked up afresh
            setattr(self, self._traits_of[name], self._known[name])
        answer = self._controller.answer
        if not self._exchange.worker.busy and answer is not self._answer:
            self._answer = answer
            self.set_trait("result", answer)

    def _assign(self, change: Any) -> None:
        name = next(name for name, trait in self._traits_of.items() if trait == change.name)
        with self._lock:
            if self._known[name] == change.new:  # it came from the controller
                return
            self._known[name] = change.new
            self._assigned = self._assigned | {name: change.new}
            self._assignments += 1
            command = {"type": "assign", "values": self._assigned, "count": self._assignments}
            self._exchange.worker.post(command)
        with suppress(InputError):  # the lab's status line says what is wrong
            self._offer(self.settings)
        if self._controller.is_open:
            self.send({"wake": True})
        elif self._watched:  # no page will ask, and so bring the observer its result
            self.wait()

    def __setattr__(self, name: str, value: Any) -> None:
        if "_traits_of" in vars(self) and not (name.startswith("_") or hasattr(type(self), name)):
            known = ", ".join(self._traits_of.values()) or "none"
            warn(f"This lab has no setting {name!r}. It has {known}.", stacklevel=2)
        super().__setattr__(name, value)

    def _subject(self) -> tuple[Declaration, Values]:
        if not self._controller.lab.manual:
            with collecting_warnings():
                self.wait()  # a first run, which loads the solver, would be recorded as slow
        return self._controller.lab, self.settings

    def _in_words(self, solved: bool) -> dict[str, str]:
        lab, controller = self._controller.lab, self._controller
        if not solved or lab.manual:
            lines = [lab.in_words(self.settings), "Run this cell in a browser to see the lab."]
            return words.bundle(lab.title, lines)
        try:
            saved, doubt = notebook_file.record("labs", self._spec["key"]), ""
        except InputError as error:
            saved, doubt = {}, str(error)
        worker = self._exchange.worker
        opening = {"type": "open", "remembered": saved.get("link", "")}
        worker.post(opening, {"type": "start"}, {"type": "finish"})
        while worker.busy:
            worker.wait(0.1)
        failure = controller.refusal or controller.failure
        lines = [controller.summary, failure or controller.shown.status, controller.pin_note, doubt]
        if controller.attempt:
            lines.append(controller.attempt.in_words(controller.values))
        return words.bundle(lab.title, lines, [] if failure else controller.shown.panels)

    def __repr__(self) -> str:
        return f"LabView({self._spec['name']!r})"

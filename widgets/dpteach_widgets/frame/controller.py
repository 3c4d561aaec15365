"""A live lab's behaviour: commands in, news out. It knows nothing of widgets or browsers."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from IPython.core.getipython import get_ipython
from numba.core import event

from dpteach import checks
from dpteach.errors import InputError
from dpteach_widgets.frame import export, links, screen, script
from dpteach_widgets.frame.declaration import Declaration, Values, wanted
from dpteach_widgets.frame.exchange import Exchange
from dpteach_widgets.frame.experiment import Attempt, Seen
from dpteach_widgets.frame.run import Run
from dpteach_widgets.frame.settings import Formula, Upload
from dpteach_widgets.frame.uploading import Uploading, Uploads
from dpteach_widgets.frame.worker import Message, OnCompile

SLICE = 1 / 12  # seconds of solving between frames
SHORT = 0.6  # of a slice: a run that is not worth drawing before it is done
COMPILING = "Compiling the solver. This happens once, and takes up to half a minute…"
OUTGROWN = "Some remembered settings no longer fit this lab, and have their defaults."

LAST = 10**7  # a step beyond any run's end

log = logging.getLogger(__name__)


class Shown(NamedTuple):
    """What is on screen, and what it came from. `step` is None for a run's final one."""

    panels: list[Any]
    values: Values
    step: int | None = None
    status: str = ""


class Controller:
    """Each command has a `type`, and is handled by the method `on_<type>` on the lab's thread.

    The news is `settings`, after every command; `frame`, with the figures and their status;
    `status`, when the figures do not belong to the settings; `notices`; and `file`. An experiment's
    state goes with the settings.
    """

    def __init__(self, lab: Declaration, values: Values, between_frames: float = SLICE) -> None:
        self.lab, self.values, self._slice = lab, values, between_frames
        self.exchange = Exchange(self._handle, self._work)
        self.screen = screen.Screen()
        self.run: Run | None = None
        self.result: Any = None  # the one on screen
        self.shown = Shown([], values)
        self._pinned: Shown | None = None
        self._attempt: Attempt | None = None
        self._recent: Values = {}
        self._uploads = Uploads()
        self._index: int | None = None  # of the kept step on screen; None follows the newest
        self._step: int | None = None  # the step that was chosen, as a link counts it
        self._seeking = False  # for that step, once the run has ended
        self._last_seconds = 0.0  # that a run took
        self._refusal = ""  # why the last command failed
        self._replacements = 0  # how often values have overruled what is typed in the controls
        self.is_open = self._stale = False
        self.assignments = 0  # how many of those made in Python have been taken in
        self.failure = ""  # why there is no run, if that is the settings' fault

    @property
    def answer(self) -> Any:
        """The result for these settings: the last step, unless the user has chosen another."""
        run = self.run
        if run is None or not run.kept:
            return None
        return self.result if self.is_open else run.kept[-1][1]

    def _say(self, state: str, text: str) -> None:
        self.exchange.publish("status", status={"state": state, "text": text, "old": True})

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turn any failure into a status line: an exception on this thread would show nowhere."""
        try:
            with np.errstate(all="ignore"):
                yield
        except InputError as error:
            self._fail(self.lab.in_its_terms(str(error)))
        except Exception as error:
            log.debug("Lab %s failed", self.lab.name, exc_info=True)
            self._fail(f"The lab failed with {type(error).__name__}: {error}")

    def _handle(self, command: Message) -> None:
        self._refusal = ""
        with self._reporting():
            getattr(self, f"on_{command['type']}")(command)
        with self._reporting():
            self._publish_settings()

    def _work(self) -> bool:
        run = self.run
        if run is None or not (run.active or self._stale):
            return False
        self.run, self._stale = None, False  # a run that fails is dropped
        listener = OnCompile(lambda: self._say("running", COMPILING))
        with self._reporting(), event.install_listener("numba:compile", listener):
            if run.active:
                self._advance(run)
                run.compiled |= listener.happened
            if not run.kept:
                self._say("stopped", "Stopped before its first step.")
            elif self.is_open:
                self._draw(run)
            self.run = run
            if run.finished and self.is_open and self._attempt:
                self._go_on(self._attempt)
        return self.run is not None and (self.run.active or self._stale)

    def _go_on(self, attempt: Attempt) -> None:
        """A run is on screen. If an experiment was waiting for it, take the next stage."""
        if attempt.stage != "running":
            return
        seen = Seen(self.result, self.shown.panels, self.values)
        if attempt.before is None:
            attempt.before = seen
            self._pin(self.shown)
            self._show(attempt.experiment.changed, attempt.experiment.step)
        else:
            attempt.conclude(seen)
        self._publish_settings()

    def _show(self, values: Any, step: int | None) -> None:
        """These settings, at this step or at the last, in place of whatever the controls say."""
        self._replacements += 1
        self._solve(self.lab.check(values))
        seeks = step is not None or self.lab.first
        self._index, self._seeking = None, seeks
        self._step = (LAST if step is None else step) if seeks else None

    def _leave_experiment(self) -> None:
        if self._attempt and self._attempt.stage != "explained":
            self._attempt.stage = "left"

    def _advance(self, run: Run) -> None:
        """If the last run was long, this one's first step is drawn at once. A short one is drawn
        only when it is done, since drawing its first steps would only delay its last."""
        early = not run.kept and self._last_seconds > self._slice * SHORT
        run.advance(0 if early else self._slice)
        if run.finished or run.seconds > self._last_seconds:
            self._last_seconds = run.seconds

    def _fail(self, text: str) -> None:
        """The last curves stay, marked as old. If there are none yet, the defaults stand in."""
        self._refusal = text
        self.failure = text if self.run is None else ""
        if self._attempt and self._attempt.stage == "running":
            self._attempt.stage = "left"
            self._publish_settings()
        if self.is_open and not self.shown.panels and self.lab.settings:
            with suppress(Exception):
                self.shown = Shown(self.lab.draw(self.lab.solve()), self.lab.check({}))
                self._publish_frame({}, 0, 0)
        self._say("error", text)

    def _draw(self, run: Run) -> None:
        if self._seeking and not run.active:
            self._index = max(i for i, (n, _) in enumerate(run.kept) if n <= (self._step or 0))
            self._seeking = False
        last = len(run.kept) - 1
        rewind = self.lab.first and run.finished and run.kept[-1][1].converged
        index = (0 if rewind else last) if self._index is None else min(self._index, last)
        number, result = run.kept[index]
        panels = self.lab.draw(result, **self.values)
        status = screen.status(self.lab, run, index, self.values)
        step = None if run.finished and index == last and not self.lab.first else number
        self.result, self.shown = result, Shown(panels, self.values, step, status["text"])
        if not self._seeking:
            self._step = step if self._index is not None or run.stopped else None
        self._publish_frame(status, index, last)

    def _publish_frame(self, status: dict[str, Any], index: int, last: int) -> None:
        if self._refusal:
            status = {"state": "error", "text": self._refusal, "old": True}
        stepping = self._index is not None or status.get("state") == "running"
        panels = self.screen.encode(self.shown.panels, stepping)
        self.exchange.publish(
            "frame", panels=panels, status=status, index=index, last=last, link=self._link()
        )

    def _publish_settings(self) -> None:
        settings = self.lab.all_settings(self.values)
        self.exchange.publish(
            "settings",
            controls=[setting.control() for setting in settings.values()],
            values=self.values,
            unused=list(self.lab.unused(**wanted(self.lab.unused, self.values))),
            typeset={
                n: s.typeset(self.values[n]) for n, s in settings.items() if isinstance(s, Formula)
            },
            uploads=self._uploads.news(settings.values(), self.values),
            summary=self.lab.in_words(self.values),
            replacements=self._replacements,
            experiment=self._attempt.news() if self._attempt else None,
            link=self._link(),
        )

    def _link(self) -> str:
        state = links.State(self.values, step=self._step)
        if self._attempt and self._attempt.stage == "predict":
            state.experiment = self._attempt.experiment.name
        if self._pinned is not None:
            state.pinned, state.pinned_step = self._pinned.values, self._pinned.step
        return links.write(self.lab, state)

    def _solve(self, values: Values) -> None:
        """Take new values, and start again unless only the figures need them."""
        same = wanted(self.lab.run, values) == wanted(self.lab.run, self.values)
        self.values, self._stale = values, True
        if not same or (self.run and self.run.stopped):
            self.run, self._seeking = None, False
        if self.run is None:
            self.run, self._index, self.failure = Run(self._steps(values)), None, ""
            self._step = self._step if self._seeking else None

    def _steps(self, values: Values) -> Iterator[Any]:
        yield from self.lab.steps(**values)

    def _pin(self, shown: Shown | None) -> None:
        self._pinned = shown
        self.screen.pin(shown.panels if shown else [])

    def on_open(self, command: Message) -> None:
        """A page shows the lab, with the `link` that opened it or the one that it `remembered`.
        A lab that is open elsewhere, or that Python has set, knows better than the page's memory.
        """
        link, first = str(command.get("link", "")), not (self.is_open or self.assignments)
        self.is_open = self._stale = True
        state = links.read(self.lab, link or str(command.get("remembered", "") if first else ""))
        if state is None:
            return
        if state.values != self.values:
            self.values, self.run = state.values, None
        self._index, self._step, self._seeking = None, state.step, state.step is not None
        self._replacements += 1
        self._pin(None)
        self._attempt = None
        if state.experiment:
            self.on_experiment({"name": state.experiment})
        elif state.pinned is not None:
            try:
                panels = list(self.lab.seen(state.pinned, state.pinned_step).panels)
                self._pin(Shown(panels, state.pinned, state.pinned_step))
            except InputError as error:
                state.notices.append(f"The link's pinned run failed: {error}")
        if state.notices:
            notices = state.notices if link else [OUTGROWN]
            self.exchange.publish("notices", private=True, notices=notices)

    def on_prefetch(self, _: Message) -> None:
        """Solve while the browser loads. Wait for the notebook's other cells, or it slows them."""
        shell, seen = get_ipython(), -1
        for _attempt in range(20):
            if shell is None or seen == shell.execution_count:
                break
            seen = shell.execution_count
            time.sleep(0.15)
        self._solve(self.values)

    def on_start(self, command: Message) -> None:
        """The lab has scrolled into view, or its Run button was pressed."""
        if command.get("again"):
            self.run = None
        self._solve(self.values)

    def on_set(self, command: Message) -> None:
        """Controls have moved. Numbers that were typed arrive as text."""
        # A parameter that leaves a formula while it is being edited gets its value back.
        values = self._recent = dict(list(self._recent.items())[-100:]) | self.values
        refusals = []
        self._uploads.forget(command["values"])
        self._leave_experiment()
        for name, value in dict(command["values"]).items():
            if setting := self.lab.all_settings(values).get(name):
                read = setting.from_text if isinstance(value, str) else setting.check
                try:
                    values[name] = read(value)
                except InputError as error:  # it must not lose the others that came with it
                    refusals.append(error)
        known = self.lab.all_settings(values)
        self._solve(self.lab.check({name: values[name] for name in values if name in known}))
        if refusals:
            raise refusals[-1]

    def on_assign(self, command: Message) -> None:
        """Python has set the widget's traits."""
        self._replacements += 1
        try:
            self.on_set(command)
        finally:
            self.assignments = command["count"]

    def on_finish(self, _: Message) -> None:
        """Show the last step, even in a lab that opens on its first."""
        self._show(self.values, None)

    def on_preset(self, command: Message) -> None:
        """Without a name, this is Reset."""
        self.screen.axes.forget()
        self._uploads.forget(self.values)
        if self._attempt or not command.get("name"):
            self._attempt = None
            self._pin(None)
        self._index, self._step, self._seeking = None, None, False
        self._replacements += 1
        self._solve(self.lab.check(self.lab.presets.get(command.get("name", ""), {})))

    def on_experiment(self, command: Message) -> None:
        """Go to an experiment's start. Without a name, close it and leave the lab as it is."""
        self._attempt = None
        if command["name"]:
            experiment = self.lab.experiment(command["name"])
            start = self.lab.in_words(self.lab.check(experiment.start), defaults=False)
            self._attempt = Attempt(experiment, start)
            self.screen.axes.forget()
            self._pin(None)
            self._show(experiment.start, experiment.step)

    def on_predict(self, command: Message) -> None:
        """The student may have stepped through the first run, so its proper step is shown again."""
        if (attempt := self._attempt) and attempt.stage == "predict":
            options = attempt.experiment.options
            attempt.prediction = checks.integer("option", command["option"], 0, len(options) - 1)
            attempt.stage = "running"
            self._show(attempt.experiment.start, attempt.experiment.step)

    def on_upload(self, command: Message) -> None:
        setting = self.lab.all_settings(self.values)[command["name"]]
        assert isinstance(setting, Upload)
        self._take(self._uploads.begin(setting, bytes(command["file"])))

    def on_answer(self, command: Message) -> None:
        """To a question about a file."""
        self._take(self._uploads.answer(command["name"], command["question"], command["given"]))

    def _take(self, file: Uploading) -> None:
        file.read()
        if file.text is not None:
            self._leave_experiment()
            self._solve(self.values | {file.setting.name: file.text})
            self._replacements += 1
            self.exchange.publish("notices", private=True, notices=file.notices)
        self._stale = True  # a question takes the place of an earlier refusal

    def on_stop(self, _: Message) -> None:
        if self.run and self.run.active:
            self.run.stopped = self._stale = True
            self._leave_experiment()

    def on_step(self, command: Message) -> None:
        self._index = checks.integer("step", command["index"], 0, 10**6)
        self._stale, self._seeking = True, False
        if self._attempt and self._attempt.stage == "running":
            self._leave_experiment()

    def on_pin(self, command: Message) -> None:
        self._pin(self.shown if command["on"] else None)
        self._stale = True

    def on_export(self, command: Message) -> None:
        lab, (panels, values, step, status) = self.lab, self.shown
        writers = {
            "csv": lambda: "\ufeff" + export.csv_text(panels),  # Excel needs the mark
            "html": lambda: export.html_page(lab.title, status, panels, values, self.screen.pinned),
            "py": lambda: script.write(lab, values, step),
        }
        kind = command["format"]
        file = writers[kind]().encode()
        self.exchange.publish("file", private=True, name=f"{lab.name}.{kind}", file=file)

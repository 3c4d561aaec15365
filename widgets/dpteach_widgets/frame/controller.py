"""A live lab's behaviour: commands in, updates out. It knows nothing of widgets or browsers."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from numba.core import event

from dpteach import checks
from dpteach.errors import InputError
from dpteach.readers.source import LARGEST_FILE
from dpteach_widgets.frame import export, links, screen, script
from dpteach_widgets.frame.attempt import Attempt
from dpteach_widgets.frame.declaration import Declaration, Values, wanted
from dpteach_widgets.frame.entries import Entries
from dpteach_widgets.frame.exchange import Exchange
from dpteach_widgets.frame.experiment import Seen
from dpteach_widgets.frame.run import Run
from dpteach_widgets.frame.settings import Formula, Upload
from dpteach_widgets.frame.shown import Shown, pin_note
from dpteach_widgets.frame.uploading import Uploading, Uploads, uploaded
from dpteach_widgets.frame.worker import Message, OnCompile

SLICE = 1 / 12  # seconds of solving between frames
SHORT = 0.6  # of a slice: a run that is not worth drawing before it is done
COMPILING = "Compiling the solver. This happens once, and takes up to half a minute…"
OUTGROWN = "Some remembered settings no longer fit this lab, and have their defaults."

LAST = 10**7  # a step beyond any run's end

log = logging.getLogger(__name__)


class Controller:
    """Each command has a `type`, and is handled by the method `on_<type>` on the lab's thread.

    The updates are `settings`, after every command; `frame`, with the figures and their status;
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
        self.attempt: Attempt | None = None
        self._entries = Entries(lab)
        self._uploads = Uploads()
        self._index: int | None = None  # of the kept step on screen; None follows the newest
        self._step: int | None = None  # the step that was chosen, as a link counts it
        self._seeking = False  # for that step, once the run has ended
        self._last_seconds = 0.0  # that a run took
        self._error = ""  # why the last command failed
        self._replacements = 0  # how often values have overruled what is typed in the controls
        self.is_open = self._stale = False
        self.assignments = 0  # how many of those made in Python have been taken in
        self.failure = ""  # why there is no run, if that is the settings' fault
        self.crash = ""  # the last failure that was the lab's own fault

    @property
    def answer(self) -> Any:
        """The result for these settings: the last step, unless the user has chosen another."""
        run = self.run
        if run is None or not run.kept:
            return None
        return self.result if self.is_open else run.kept[-1][1]

    @property
    def refusal(self) -> str:
        """What is wrong with the values in the controls. It comes before any other status."""
        return "\n".join(self._entries.messages(self.values).values())

    @property
    def summary(self) -> str:
        """The settings in words, as they stand in the controls."""
        typed = self._entries.typed()
        return " · ".join(
            f"{setting.label}: {typed.get(name, setting.in_words(self.values[name]))}"
            for name, setting in self.lab.in_use(self.values).items()
        )

    @property
    def pin_note(self) -> str:
        return pin_note(self.lab, self._pinned, self.shown) if self._pinned else ""

    def _say(self, state: str, text: str) -> None:
        if refusal := self.refusal:
            state, text = "error", refusal
        self.exchange.publish("status", status={"state": state, "text": text, "old": True})

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turn any failure into a status line: an exception on this thread would show nowhere."""
        try:
            with np.errstate(all="ignore"):
                yield
        except InputError as error:
            self._fail(self.lab.in_its_terms(error.message, self.values))
        except Exception as error:
            log.debug("Lab %s failed", self.lab.name, exc_info=True)
            self.crash = f"{type(error).__name__}: {error}"
            self._fail(f"The lab failed with {self.crash}")

    def _handle(self, command: Message) -> None:
        self._error = ""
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
            if run.finished and self.is_open and self.attempt:
                self._go_on(self.attempt)
        return self.run is not None and (self.run.active or self._stale)

    def _go_on(self, attempt: Attempt) -> None:
        """A run is on screen. If an experiment was waiting for it, take the next stage."""
        if attempt.stage != "running":
            return
        seen = Seen(self.result, self.shown.panels, self.values)
        if attempt.before is None:
            attempt.before = seen
            self._pin(self.shown)
            self._show(attempt.changed, attempt.experiment.step)
        else:
            attempt.conclude(seen)
        self._publish_settings()

    def _replace(self, values: Values) -> None:
        """These settings, in place of whatever the controls say."""
        self._entries.clear()
        self._replacements += 1
        self._solve(self.lab.check(values))

    def _show(self, values: Values, step: int | None) -> None:
        """These settings, at this step or at the last."""
        self._replace(values)
        seeks = step is not None or self.lab.first
        self._index, self._seeking = None, seeks
        self._step = (LAST if step is None else step) if seeks else None

    def _leave_experiment(self) -> None:
        if self.attempt and self.attempt.stage != "explained":
            self.attempt.stage = "left"

    def _advance(self, run: Run) -> None:
        """If the last run was long, this one's first step is drawn at once. A short one is drawn
        only when it is done, since drawing its first steps would only delay its last."""
        early = not run.kept and self._last_seconds > self._slice * SHORT
        run.advance(0 if early else self._slice)
        if run.finished or run.seconds > self._last_seconds:
            self._last_seconds = run.seconds

    def _fail(self, text: str) -> None:
        """The last curves stay, marked as old. If there are none yet, the defaults stand in."""
        self._error = text
        self.failure = text if self.run is None else ""
        if self.attempt and self.attempt.stage == "running":
            self.attempt.stage = "left"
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
        self.result = result
        self.shown = Shown(
            panels, self.values, step, status["text"], screen.moment(self.lab, result)
        )
        if not self._seeking:
            self._step = step if self._index is not None or run.stopped else None
        self._publish_frame(status, index, last)

    def _publish_frame(self, status: dict[str, Any], index: int, last: int) -> None:
        if error := self.refusal or self._error:
            status = {"state": "error", "text": error, "old": True}
        stepping = self._index is not None or status.get("state") == "running"
        panels = self.screen.encode(self.shown.panels, stepping)
        self.exchange.publish(
            "frame",
            panels=panels,
            status=status,
            index=index,
            last=last,
            pin=self.pin_note,
            link=self._link(),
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
            uploads=self._uploads.for_page(settings.values(), self.values),
            typed=self._entries.typed(),
            refusals=self._entries.messages(self.values),
            summary=self.summary,
            replacements=self._replacements,
            experiment=self.attempt.for_page(self.values) if self.attempt else None,
            link=self._link(),
        )

    def _link(self) -> str:
        state = links.State(self.values, step=self._step, typed=self._entries.typed())
        if self.attempt and self.attempt.stage in ("predict", "explained"):
            state.experiment = self.attempt.experiment.name
            state.prediction = self.attempt.prediction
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
        self._entries.clear()
        values = self._entries.enter(state.values, state.typed)
        if values != self.values:
            self.values, self.run = values, None
        self._index, self._step, self._seeking = None, state.step, state.step is not None
        self._replacements += 1
        self._pin(None)
        self.attempt = None
        if self.shown.panels:  # the lab has had its `start`, and must not keep the old figures
            self._solve(values)
        if state.experiment and state.prediction is None:
            self.on_experiment({"name": state.experiment})
        else:
            try:
                self._restore_earlier_runs(state)
            except InputError as error:
                cause = self.lab.in_its_terms(error.message, state.pinned)
                state.notices.append(f"The link's pinned run failed: {cause}")
        if state.notices:
            notices = state.notices if link else [OUTGROWN]
            self.exchange.publish("notices", private=True, notices=notices)

    def _restore_earlier_runs(self, state: links.State) -> None:
        """The pinned one, and the two of an experiment that has been explained."""
        seen = None
        if state.pinned is not None:
            seen = self.lab.seen(state.pinned, state.pinned_step)
            moment = screen.moment(self.lab, seen.result)
            self._pin(Shown(list(seen.panels), state.pinned, state.pinned_step, moment=moment))
        if state.experiment:
            attempt = Attempt(self.lab, state.experiment, self.values)
            step = attempt.experiment.step
            if seen is None or (state.pinned, state.pinned_step) != (attempt.start, step):
                seen = self.lab.seen(attempt.start, step)
            attempt.prediction, attempt.before = state.prediction, seen
            attempt.conclude(self.lab.seen(attempt.changed, step))
            self.attempt = attempt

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
        """Controls have moved."""
        self._uploads.forget(command["values"])
        self._leave_experiment()
        self._solve(self._entries.enter(self.values, command["values"]))
        if self.refusal:
            self._fail(self.refusal)

    def on_assign(self, command: Message) -> None:
        """Python has set the widget's traits."""
        self._replacements += 1
        try:
            self.on_set(command)
        finally:
            self.assignments = command["count"]

    def on_finish(self, _: Message) -> None:
        """Show the last step, even in a lab that opens on its first, unless one was chosen."""
        if self._step is None:
            self._step, self._seeking, self._stale = LAST, True, True

    def on_preset(self, command: Message) -> None:
        """Without a name, this is Reset, which alone drops the user's own tables."""
        name = command.get("name", "")
        self.screen.axes.forget()
        if not name:
            self._uploads.forget(self.values)
        if self.attempt or not name:
            self.attempt = None
            self._pin(None)
        self._index, self._step, self._seeking = None, None, False
        kept = uploaded(self.lab, self.values) if name else {}
        self._replace(kept | self.lab.presets.get(name, {}))

    def on_experiment(self, command: Message) -> None:
        """Go to an experiment's start. Without a name, close it and leave the lab as it is."""
        self.attempt = None
        if command["name"]:
            self.attempt = Attempt(self.lab, command["name"], self.values)
            self.screen.axes.forget()
            self._pin(None)
            self._show(self.attempt.start, self.attempt.experiment.step)

    def on_predict(self, command: Message) -> None:
        """The student may have stepped through the first run, so its proper step is shown again."""
        if (attempt := self.attempt) and attempt.stage == "predict":
            options = attempt.experiment.options
            attempt.prediction = checks.integer("option", command["option"], 0, len(options) - 1)
            attempt.stage = "running"
            self._show(attempt.start, attempt.experiment.step)

    def on_upload(self, command: Message) -> None:
        """Of a file that is too large, the page sends only the `size`."""
        setting = self.lab.all_settings(self.values)[command["name"]]
        assert isinstance(setting, Upload)
        with self._reading(setting.name):
            if "size" in command:
                self._uploads.forget([setting.name])
                raise InputError(
                    f"The file has {int(command['size']):,} bytes, but the limit is "
                    f"{LARGEST_FILE // 2**20} MB."
                )
            self._take(self._uploads.begin(setting, bytes(command["file"])))

    def on_answer(self, command: Message) -> None:
        """To a question about a file."""
        name = command["name"]
        with self._reading(name):
            self._take(self._uploads.answer(name, command["question"], command["given"]))

    def on_discard(self, command: Message) -> None:
        """Give up a file that was refused, or whose questions are open. The last table stays."""
        self._uploads.forget([command["name"]])
        self._entries.withdraw(command["name"])
        self._replacements += 1
        self._solve(self.values)

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        self._entries.withdraw(name)
        try:
            yield
        except InputError as error:
            self._entries.refuse(name, error)
            raise

    def _take(self, file: Uploading) -> None:
        file.read()
        if file.text is not None:
            self._leave_experiment()
            self._replacements += 1
            self.exchange.publish("notices", private=True, notices=file.notices)
        taken = {} if file.text is None else {file.setting.name: file.text}
        self._solve(self.values | taken)  # even a question takes the place of an earlier refusal

    def on_stop(self, _: Message) -> None:
        if self.run and self.run.active:
            self.run.stopped = self._stale = True
            self._leave_experiment()

    def on_step(self, command: Message) -> None:
        self._index = checks.integer("step", command["index"], 0, 10**6)
        self._stale, self._seeking = True, False
        if self.attempt and self.attempt.stage == "running":
            self._leave_experiment()

    def on_pin(self, command: Message) -> None:
        self._pin(self.shown if command["on"] else None)
        self._stale = True

    def on_export(self, command: Message) -> None:
        lab, shown = self.lab, self.shown
        pinned = self._pinned.panels if self._pinned else []
        pin = script.State(self._pinned.values, self._pinned.step) if self._pinned else None
        writers = {
            "csv": lambda: "\ufeff" + export.csv_text(shown.panels, pinned),  # Excel needs the mark
            "html": lambda: export.html_page(
                lab.title,
                shown.status,
                shown.panels,
                shown.values,
                self.screen.pinned,
                self.pin_note,
            ),
            "py": lambda: script.write(lab, shown.values, shown.step, pin),
        }
        kind = command["format"]
        file = writers[kind]().encode()
        self.exchange.publish("file", private=True, name=f"{lab.name}.{kind}", file=file)

"""A live lab's behaviour: messages in, frames out. It knows nothing of widgets or browsers."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from numba.core import event

from dpteach import checks
from dpteach.errors import InputError
from dpteach_widgets.frame import export, links, screen, script
from dpteach_widgets.frame.lab import Lab, Values, wanted
from dpteach_widgets.frame.run import Run
from dpteach_widgets.frame.settings import Formula, Upload
from dpteach_widgets.frame.worker import Message, OnCompile, Worker

SLICE = 1 / 12  # seconds of solving between frames
COMPILING = "Compiling the solver. This happens once, and takes up to half a minute…"

log = logging.getLogger(__name__)


class Controller:
    """Each message has a `type`, and is handled by the method `on_<type>` on the lab's thread.
    Replies carry the `request` number of the newest message that they answer."""

    def __init__(self, lab: Lab, values: Values, send: Callable[[Message], None]) -> None:
        self.lab, self.values, self._send = lab, values, send
        self.worker = Worker(self._handle, self._work)
        self.screen = screen.Screen()
        self.run: Run | None = None
        self.result: Any = None  # the one on screen
        self._shown: list[Any] = []
        self._shown_values = values
        self._recent: Values = {}
        self._status = ""
        self._pinned: Values | None = None
        self._index: int | None = None  # of the kept step on screen; None follows the newest
        self._step_wanted: int | None = None
        self._request = 0
        self._open = self._stale = False

    def send(self, type: str, **content: Any) -> None:
        if self._open:
            self._send({"type": type, "request": self._request, **content})

    def _say(self, state: str, text: str) -> None:
        self.send("status", status={"state": state, "text": text})

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turn any failure into a status line: an exception on this thread would show nowhere."""
        try:
            with np.errstate(all="ignore"):
                yield
        except InputError as error:
            self._fail(str(error))
        except Exception as error:
            log.debug("Lab %s failed", self.lab.name, exc_info=True)
            self._fail(f"The lab failed with {type(error).__name__}: {error}")

    def _handle(self, message: Message) -> None:
        with self._reporting():
            self._request = message.get("request", self._request)
            getattr(self, f"on_{message['type']}")(message)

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
            if self._open and run.kept:
                self._draw(run)
            self.run = run
        return self.run is not None and run.active

    def _advance(self, run: Run) -> None:
        """A run that is seen to be long gets its first frame early."""
        if run.kept or self.lab.progress is None:
            run.advance(SLICE)
            return
        run.advance(SLICE / 4)
        share = self.lab.progress(run.kept[-1][1], **wanted(self.lab.progress, self.values))
        if run.active and run.seconds < share * SLICE * 0.6:
            run.advance(SLICE)

    def _fail(self, text: str) -> None:
        """The last curves stay, marked as old. If there are none yet, the defaults stand in."""
        if self._open and not self._shown and self.lab.settings:
            with suppress(Exception):
                self._shown = self.lab.draw(self.lab.solve())
                self._shown_values = self.lab.check({})
                panels = self.screen.encode(self._shown, stepping=False)
                status = {"state": "error", "text": text}
                self.send("frame", panels=panels, status=status, index=0, last=0)
        self._say("error", text)

    def _draw(self, run: Run) -> None:
        if self._step_wanted is not None and not run.active:
            earlier = [i for i, (n, _) in enumerate(run.kept) if n <= self._step_wanted]
            self._index, self._step_wanted = earlier[-1], None
        last = len(run.kept) - 1
        rewind = self.lab.first and run.finished and run.kept[-1][1].converged
        index = (0 if rewind else last) if self._index is None else min(self._index, last)
        result = run.kept[index][1]
        shown = self.lab.draw(result, **self.values)
        status = screen.status(self.lab, run, index, self.values)
        self.result, self._shown, self._shown_values = result, shown, self.values
        self._status = status["text"]
        encoded = self.screen.encode(shown, stepping=self._index is not None)
        self.send("frame", panels=encoded, status=status, index=index, last=last)

    def _solve(self, values: Values) -> None:
        """Take new values, and start again unless only the figures need them."""
        same = wanted(self.lab.run, values) == wanted(self.lab.run, self.values)
        self.values, self._stale = values, True
        if not (same and self.run and not self.run.stopped):
            self.run, self._index = None, None
            self.run = Run(self._steps(values))

    def _steps(self, values: Values) -> Iterator[Any]:
        yield from self.lab.steps(**values)

    def _send_settings(self, **more: Any) -> None:
        settings = self.lab.all_settings(self.values)
        self.send(
            "settings",
            controls=[setting.control() for setting in settings.values()],
            values=self.values,
            typeset={
                n: s.typeset(self.values[n]) for n, s in settings.items() if isinstance(s, Formula)
            },
            pinned=self._pinned is not None,
            **more,
        )

    def _position(self) -> int | None:
        """Which of the run's steps is on screen, unless it is the final one."""
        run = self.run
        if run is None or not run.kept:
            return None
        if run.finished and self.result is run.kept[-1][1] and not self.lab.first:
            return None
        return next((n for n, result in run.kept if result is self.result), None)

    def on_open(self, message: Message) -> None:
        """A browser shows the lab. The first to do so may bring a link."""
        state = None if self._open else links.read(self.lab, str(message.get("query", "")))
        self._open = self._stale = True
        if state is None:
            self._send_settings()
            return
        if state.values != self.values:
            self.values, self.run = state.values, None
        self._step_wanted = state.step
        if state.pinned is not None:
            try:
                self.screen.pin(self.lab.draw(self.lab.solve(**state.pinned), **state.pinned))
                self._pinned = state.pinned
            except InputError as error:
                state.notices.append(f"The link's pinned run failed: {error}")
        self._send_settings(linked=True, present=state.present, notices=state.notices)

    def on_prefetch(self, _: Message) -> None:
        """Solve while the browser loads. Wait for the notebook's other cells, or it slows them."""
        shell, seen = get_ipython(), -1
        for _attempt in range(20):
            if shell is None or seen == shell.execution_count:
                break
            seen = shell.execution_count
            time.sleep(0.15)
        self._solve(self.values)

    def on_start(self, message: Message) -> None:
        """The lab has scrolled into view, or its Run button was pressed."""
        if message.get("again"):
            self.run = None
        self._solve(self.values)

    def on_set(self, message: Message) -> None:
        """Controls have moved. Numbers that were typed arrive as text."""
        # A parameter that leaves a formula while it is being edited gets its value back.
        values = self._recent = dict(list(self._recent.items())[-100:]) | self.values
        changes = dict(message["values"])
        try:
            for name, value in changes.items():
                if setting := self.lab.all_settings(values).get(name):
                    read = setting.from_text if isinstance(value, str) else setting.check
                    values[name] = read(value)
        finally:  # a refused value must not lose the others that came with it
            known = self.lab.all_settings(values)
            self._solve(self.lab.check({name: values[name] for name in values if name in known}))
            self._send_settings()

    def on_preset(self, message: Message) -> None:
        """Without a name, this is Reset."""
        self.screen.axes.forget()
        if not message.get("name"):
            self.screen.pinned, self._pinned = [], None
        self._index = None
        self._solve(self.lab.check(self.lab.presets.get(message.get("name", ""), {})))
        self._send_settings(replaced=True)

    def on_upload(self, message: Message) -> None:
        setting = self.lab.all_settings(self.values)[message["name"]]
        assert isinstance(setting, Upload)
        with warnings.catch_warnings(record=True) as caught:  # such as a row that was rescaled
            warnings.simplefilter("always", UserWarning)
            text = setting.check(setting.tidy(bytes(message["file"])))
        self._solve(self.values | {setting.name: text})
        self._send_settings(replaced=True, notices=[str(warning.message) for warning in caught])

    def on_stop(self, _: Message) -> None:
        if self.run and self.run.active:
            self.run.stopped = self._stale = True

    def on_step(self, message: Message) -> None:
        self._index, self._stale = checks.integer("step", message["index"], 0, 10**6), True

    def on_pin(self, _: Message) -> None:
        self._pinned = None if self._pinned is not None else self._shown_values
        self.screen.pin(self._shown if self._pinned is not None else [])
        self._stale = True
        self._send_settings()

    def on_link(self, message: Message) -> None:
        present = bool(message.get("present"))
        state = links.State(self.values, self._pinned, self._position(), present)
        self.send("link", query=links.write(self.lab, state))

    def on_export(self, message: Message) -> None:
        lab, values = self.lab, self._shown_values
        writers = {
            "csv": lambda: "\ufeff" + export.csv_text(self._shown),  # Excel needs the mark
            "html": lambda: export.html_page(lab.title, self._status, self._shown, values),
            "py": lambda: script.write(lab, values, self._position()),
        }
        kind = message["format"]
        self.send("file", name=f"{lab.name}.{kind}", file=writers[kind]().encode())

"""Record a lab: use it as a visitor would, and keep what it answers. assets/replay.js plays it."""

from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np

from dpteach.errors import InputError
from dpteach_widgets.frame import script
from dpteach_widgets.frame.controller import Controller
from dpteach_widgets.frame.declaration import Declaration, Values
from dpteach_widgets.frame.settings import Choice, Formula
from dpteach_widgets.frame.worker import Message
from dpteach_widgets.site import packing

FIRST_STEPS, LATER_STEPS = 10, 12  # all of the first are kept; then ever fewer
MOST_STOPS = 25
ATTEMPTS = 3  # an experiment that measures time can miss on a busy computer


def _kept(last: int, opening: int) -> list[int]:
    later = np.geomspace(FIRST_STEPS, max(last, FIRST_STEPS), LATER_STEPS).round().astype(int)
    every = range(last + 1) if last < FIRST_STEPS + LATER_STEPS else range(FIRST_STEPS)
    return sorted({n for n in (*every, *later.tolist(), opening) if n <= last})


def _plain(link: str) -> str:
    """A run is the same with or without an experiment's card."""
    fields = parse_qsl(link, keep_blank_values=True)
    return urlencode([field for field in fields if field[0] not in ("experiment", "prediction")])


def _decisive(lab: Declaration, values: Values) -> set[str]:
    """The choices that make it another kind of model: one with other formulas."""

    def formulas(name: str, option: str) -> frozenset[str]:
        in_use = lab.in_use(values | {name: option})
        return frozenset(key for key, setting in in_use.items() if isinstance(setting, Formula))

    choices = [setting for setting in lab.settings if isinstance(setting, Choice)]
    return {c.name for c in choices if len({formulas(c.name, o) for o in c.options}) > 1}


class Recorder:
    """Each run has a file N with the frame on which it opens, and N-steps with all that are kept.
    The file `index` lists the runs, and which of them each preset and experiment shows."""

    def __init__(self, lab: Declaration, values: Values, folder: Path) -> None:
        self._lab, self._values, self._folder = lab, values, folder
        self._controller = Controller(lab, values, between_frames=60)  # nobody watches
        self._exchange = self._controller.exchange
        self._heard: dict[str, Message] = {}
        self._sent = 0
        self._decisive = _decisive(lab, values)
        self._runs: list[dict[str, Any]] = []
        self.opening: Message = {}  # the first frame of all

    def _send(self, type: str, **content: Any) -> None:
        self._sent += 1
        commands = [{"type": type, "number": self._sent, **content}]
        request = {"view": "recorder", "serial": 0, "commands": commands, "seen": {}}
        while (reply := self._exchange.answer(request, []))["busy"]:
            self._exchange.worker.wait(1)
        self._heard = {update["type"]: update for update in reply["updates"]}
        if self._controller.crash:
            raise self._failure(self._controller.crash)

    def _failure(self, cause: str) -> InputError:
        settings = self._lab.in_words(self._controller.values, defaults=False) or "its defaults"
        return InputError(f"The lab {self._lab.name!r} fails at {settings}. {cause}")

    def _frame(self) -> Message:
        frame = self._heard["frame"]
        kept = {key: frame[key] for key in ("panels", "status", "pin")}
        return kept | {"link": _plain(frame["link"])}

    def _refusal(self) -> Message | None:
        status, frame = (self._heard.get(kind, {"version": 0}) for kind in ("status", "frame"))
        return status["status"] if status["version"] > frame["version"] else None

    def _keep(self, with_steps: bool = True) -> int:
        """The run on screen. Returns its number."""
        settings, refusal = self._heard["settings"], self._refusal()
        link = _plain(settings["link"]) if refusal else self._frame()["link"]
        if link in (links := [run["link"] for run in self._runs]):
            return links.index(link)
        controls = [c | {"decisive": c["name"] in self._decisive} for c in settings["controls"]]
        settings = settings | {"controls": controls}
        shown = ("controls", "values", "unused", "typeset", "summary", "uploads")
        run = {"link": link, "settings": {key: settings[key] for key in shown}, "refusal": refusal}
        if not refusal:
            run |= self._keep_frames(self._folder / str(len(self._runs)), with_steps)
        self._runs.append(run)
        return len(self._runs) - 1

    def _keep_frames(self, path: Path, with_steps: bool) -> dict[str, Any]:
        opening, update = self._frame(), self._heard["frame"]
        at, last = update["index"], update["last"]
        self.opening = self.opening or opening
        shown = self._controller.shown
        opening["script"] = script.write(self._lab, shown.values, shown.step)
        packing.write_frames(path, [opening])
        kept, frames = _kept(last, at) if with_steps and self._lab.settings else [at], []
        for index in kept:
            if index != at:
                self._send("step", index=index)
            frames.append(opening if index == at else self._frame())
        if len(frames) > 1:
            packing.write_frames(path.with_name(f"{path.name}-steps"), frames)
        steps = [dict(parse_qsl(frame["link"])).get("step") for frame in frames]
        return {
            "steps": [step and int(step) for step in steps],
            "opens": kept.index(at),
            "failed": opening["status"]["state"] == "failed",
        }

    def _experiment(self, name: str) -> dict[str, Any]:
        for attempt in range(1, ATTEMPTS + 1):
            self._send("experiment", name=name)
            question, before = self._heard["settings"]["experiment"], self._keep()
            self._send("predict", option=0)
            outcome = self._heard["settings"]["experiment"]
            if outcome["stage"] != "explained":
                cause = (self._refusal() or self._heard["frame"]["status"])["text"]
                raise self._failure(f"Its experiment {name!r} cannot be completed. {cause}")
            if outcome["answer"] is not None or attempt == ATTEMPTS:
                break
        return {"question": question, "before": before, "outcome": outcome, "after": self._keep()}

    def _leading(self) -> dict[str, Any] | None:
        """The first slider in sight, and those of its stops that are to be recorded."""
        settings = self._runs[0]["settings"]
        for control in settings["controls"]:
            name = control["name"]
            if "stops" in control and not control["folded"] and name not in settings["unused"]:
                stops = control["stops"]
                every = -(-(len(stops) - 1) // (MOST_STOPS - 1)) or 1
                chosen = sorted({*stops[::every], stops[-1], self._values[name]})
                return {"name": name, "label": control["label"], "stops": chosen}
        return None

    def record(self) -> None:
        self._folder.mkdir(parents=True)
        self._send("open")
        self._send("start")
        if "frame" not in self._heard:  # there is nothing at all to show
            raise self._failure(self._heard["status"]["status"]["text"])
        self._keep()
        presets = {}
        for name in ("", *self._lab.presets):  # without a name, it is Reset
            self._send("preset", name=name)
            presets[name] = self._keep()
        experiments = {each.name: self._experiment(each.name) for each in self._lab.experiments}
        self._send("preset")
        leading = self._leading()
        for stop in leading["stops"] if leading else ():
            self._send("set", values=self._values | {leading["name"]: stop})  # type: ignore[index]
            self._keep(with_steps=self._lab.first)
        index = {"runs": self._runs, "presets": presets, "experiments": experiments}
        packing.write(self._folder / "index", index | {"leading": leading})

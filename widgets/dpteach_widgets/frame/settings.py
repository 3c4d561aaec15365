"""A lab declares each setting once. Its control, its place in a link and its check follow."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.readers.numbers import readings
from dpteach.readers.source import LARGEST_FILE

MOST_STEPS = 1_000_000  # of a slider, each of which is sent to the browser


@dataclass(frozen=True)
class Setting:
    """`folded` settings wait under "More settings"."""

    name: str
    label: str
    default: Any
    _: KW_ONLY
    symbol: str = ""
    help: str = ""
    folded: bool = False

    def check(self, value: Any) -> Any:
        """The clean value, or `InputError`. Whatever a browser or a link sends passes here."""
        raise NotImplementedError

    def from_text(self, text: str) -> Any:
        return self.check(text)

    def to_text(self, value: Any) -> str:
        return str(value)

    def in_words(self, value: Any) -> str:
        """As a person would read it off the control."""
        return self.to_text(value)

    def control(self) -> dict[str, Any]:
        """What the browser needs to draw the control."""
        shown = {key: getattr(self, key) for key in ("name", "label", "symbol", "help", "folded")}
        return shown | {"kind": type(self).__name__.lower()}


@dataclass(frozen=True)
class Slider(Setting):
    """A number, with a handle and a box in which any value of the range can be typed.

    Parameters
    ----------
    name : str
        The argument by which functions get it, and its field in a link.
    label : str
        Shown beside the control.
    default : float or int
        If it is an int, the setting takes only whole numbers, unless its range or its step has a
        fraction.
    low, high : float
        The range, which the server enforces too.
    step : float, optional
        How far the handle moves at a time.
    log : bool
        Move it in equal ratios instead.
    stops : sequence of float
        Or move it between these.
    symbol, help : str
        Shown after the label, and under the control. They may hold <sub> and <sup>.
    folded : bool
        Whether it waits under "More settings".

    Examples
    --------
    >>> from dpteach_widgets import Slider
    >>> Slider("beta", "Patience", 0.95, 0.5, 0.99, 0.01, symbol="β").default
    0.95
    """

    low: float
    high: float
    step: float | None = None
    _: KW_ONLY
    log: bool = False
    stops: Sequence[float] = ()

    def __post_init__(self) -> None:
        about = f"The slider {self.name!r} has"
        low = checks.number(f"{about} low", self.low, -math.inf, ends="[]")
        high = checks.number(f"{about} high", self.high, low, ends="[]")
        if self.step is not None:
            checks.number(f"{about} step", self.step, -math.inf)
        checks.short_ranges(f"{about} stops", self.stops)
        stops = tuple(checks.array(f"{about} stops", list(self.stops), 1).tolist())
        if isinstance(self.stops, np.ndarray):
            object.__setattr__(self, "stops", stops)
        if stops:
            return
        if not math.isfinite(high - low):
            raise InputError(f"{about} an endless range, so it needs stops for its handle.")
        if self.log and low * high <= 0:
            raise InputError(f"{about} log=True, so its range cannot hold 0. Raise low above 0.")
        if self.step and not self.log and (high - low) / abs(self.step) > MOST_STEPS:
            raise InputError(f"{about} over {MOST_STEPS:,} steps. Raise step, or leave it out.")

    @property
    def _whole(self) -> bool:
        # Stops with endless digits were computed, as by geomspace, and are meant to be rounded.
        typed_stops = [stop for stop in self.stops if stop == round(stop, 6)]
        declared = [self.low, self.high, self.step or 1, *typed_stops]
        return isinstance(self.default, int) and all(float(x).is_integer() for x in declared)

    def check(self, value: Any) -> float:
        if self._whole:
            return checks.integer(self.name, value, int(self.low), int(self.high))
        number = checks.number(self.name, value, self.low, self.high, "[]")
        # A function that was written for an int default may count with it.
        return int(number) if isinstance(self.default, int) and number.is_integer() else number

    def from_text(self, text: str) -> float:
        try:
            return self.check(float(text))  # all of its digits, as a link needs
        except ValueError:
            found = readings(text)
        fitting = [number for number in found if self.low <= number <= self.high]
        return self.check([*fitting, *found, text][0])

    def control(self) -> dict[str, Any]:
        whole = self._whole
        if self.stops:
            stops = list(self.stops)
        elif self.log:
            stops = [float(f"{x:.2g}") for x in np.geomspace(self.low, self.high, 61)]
        else:
            step = abs(self.step or 0) or (1 if whole else (self.high - self.low) / 100) or 1
            stops = np.arange(self.low, self.high, step).round(10).tolist()
        ends = [] if self.stops else [self.low, self.high]
        inside = {round(x) if whole else x for x in [*stops, *ends] if self.low <= x <= self.high}
        return super().control() | {"stops": sorted(inside | {self.default})}


@dataclass(frozen=True)
class Choice(Setting):
    """One of several options, in a list.

    Parameters
    ----------
    name : str
        The argument by which functions get it, and its field in a link.
    label : str
        Shown beside the control.
    default : str
        One of the options' values.
    options : dict
        Each value's label.
    symbol, help : str
        Shown after the label, and under the control. They may hold <sub> and <sup>.
    folded : bool
        Whether it waits under "More settings".

    Examples
    --------
    >>> from dpteach_widgets import Choice
    >>> Choice("search", "Search", "rapid", {"rapid": "RGS", "brute": "Brute force"}).default
    'rapid'
    """

    options: Mapping[str, str]

    def __post_init__(self) -> None:
        about = f"The choice {self.name!r}"
        if isinstance(self.options, str) or not isinstance(self.options, Collection):
            raise InputError(f"{about} needs a dict of options, such as {{'fast': 'Newton'}}.")
        if others := [value for value in self.options if not isinstance(value, str)]:
            raise InputError(
                f"{about} has the option {others[0]!r}, but a link holds text. Write "
                f"{str(others[0])!r}, and convert it in your function."
            )
        if not isinstance(self.options, Mapping):
            object.__setattr__(self, "options", {value: value for value in self.options})

    def check(self, value: Any) -> str:
        checks.choice(self.name, value, self.options)
        return str(value)

    def in_words(self, value: Any) -> str:
        return self.options[value]

    def control(self) -> dict[str, Any]:
        return super().control() | {"options": list(self.options.items())}


@dataclass(frozen=True)
class Switch(Setting):
    """On or off.

    Parameters
    ----------
    name : str
        The argument by which functions get it, and its field in a link.
    label : str
        Shown beside the control.
    default : bool
        Where it starts.
    symbol, help : str
        Shown after the label, and under the control. They may hold <sub> and <sup>.
    folded : bool
        Whether it waits under "More settings".

    Examples
    --------
    >>> from dpteach_widgets import Switch
    >>> Switch("shape", "Keep the shape", True).default
    True
    """

    def check(self, value: Any) -> bool:
        return checks.switch(self.name, value)

    def from_text(self, text: str) -> bool:
        return self.check({"true": True, "false": False}.get(text.lower(), text))

    def to_text(self, value: Any) -> str:
        return str(value).lower()

    def in_words(self, value: Any) -> str:
        return "on" if value else "off"


@dataclass(frozen=True)
class Text(Setting):
    """Text of the user's own."""

    longest: int = 400

    def check(self, value: Any) -> str:
        checks.instance(self.name, value, str)
        if len(value) > self.longest:
            raise InputError(
                f"{self.label} takes {len(value):,} characters, but a lab's limit is "
                f"{self.longest:,}."
            )
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Formula(Text):
    """`typeset` turns it into safe markup, shown under the box, or refuses it."""

    typeset: Callable[[str], str]

    def check(self, value: Any) -> str:
        text = super().check(value)
        self.typeset(text)
        return text


class Reading(NamedTuple):
    """What a table was taken to say, in a line and a small plot of shares."""

    line: str
    title: str
    x: Sequence[float]
    y: Sequence[float]
    stems: bool


@dataclass(frozen=True, kw_only=True)
class Upload(Text):
    """A table that is uploaded or pasted. `tidy` turns the file into the clean text that is kept,
    so that links and scripts carry the data. If it raises `ChoiceNeeded`, the user is asked, and
    it gets the answer as a keyword. `reading` describes the clean text."""

    tidy: Callable[..., str]
    reading: Callable[[str], Reading]
    sample: str
    longest: int = 6000

    def in_words(self, value: Any) -> str:
        return "your own table" if value else "none"

    def control(self) -> dict[str, Any]:
        return super().control() | {"sample": self.sample, "largest": LARGEST_FILE}

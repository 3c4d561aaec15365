"""A lab's state as a URL's query. This is a stored format: see docs/links.md before changing it.

?dpteach=1&lab=path&set.T=100&set.beta=0.99&pin.beta=0.8&step=3&present=true
"""

from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode

from dpteach.errors import InputError
from dpteach_widgets.frame.declaration import Declaration, Values

VERSION = "1"
LONGEST = 60_000


@dataclass
class State:
    values: Values
    pinned: Values | None = None
    step: int | None = None
    present: bool = False
    pinned_step: int | None = None
    experiment: str = ""
    notices: list[str] = field(default_factory=list)
    prediction: int | None = None
    typed: dict[str, str] = field(default_factory=dict)  # what was refused, by setting


def write(lab: Declaration, state: State) -> str:
    """Every setting is written, so that a later change of defaults cannot change a link."""
    fields = {"dpteach": VERSION, "lab": lab.name}
    for prefix, values in (("set", state.values), ("pin", state.pinned)):
        if values is not None:
            settings = lab.all_settings(values)
            fields |= {f"{prefix}.{n}": settings[n].to_text(value) for n, value in values.items()}
    fields |= {f"typed.{name}": text for name, text in state.typed.items()}
    for name, step in (("pin_step", state.pinned_step), ("step", state.step)):
        if step is not None:
            fields[name] = str(step)
    if state.experiment:
        fields["experiment"] = state.experiment
    if state.prediction is not None:
        fields["prediction"] = str(state.prediction)
    if state.present:
        fields["present"] = "true"
    return urlencode(fields)


def departures(lab: Declaration, values: Values) -> str:
    """The fields of a link that are not the defaults'. They tell apart the starts of one lab."""
    defaults = parse_qsl(write(lab, State(lab.check({}))), keep_blank_values=True)
    fields = parse_qsl(write(lab, State(values)), keep_blank_values=True)
    return urlencode([each for each in fields if each not in defaults])


def read(lab: Declaration, query: str) -> State | None:
    """The state in a query, or None if it is not for this lab. What cannot be used is replaced by
    its default, with a notice."""
    fields = dict(parse_qsl(query[:LONGEST].removeprefix("?"), keep_blank_values=True))
    if "dpteach" not in fields or fields.get("lab") != lab.name:
        return None
    if fields["dpteach"] != VERSION:
        notice = f"This link has format {fields['dpteach'][:20]!r}, which needs a newer dpteach."
        return State(lab.check({}), notices=[f"{notice} The defaults are shown."])

    notices: list[str] = []
    state = State(_values(lab, fields, "set.", notices), notices=notices)
    if any(key.startswith("pin.") for key in fields):
        state.pinned = _values(lab, fields, "pin.", notices)
        state.pinned_step = _step(fields.get("pin_step", ""), notices)
    state.typed = _by_setting(fields, "typed.")
    state.step = _step(fields.get("step", ""), notices)
    state.present = fields.get("present") == "true"
    if (name := fields.get("experiment", "")) in [each.name for each in lab.experiments]:
        state.experiment = name
        options = [str(position) for position in range(len(lab.experiment(name).options))]
        if fields.get("prediction") in options:
            state.prediction = int(fields["prediction"])
    elif name:
        notices.append(f"The link's experiment {name[:30]!r} is not one of this lab's.")
    return state


def _step(text: str, notices: list[str]) -> int | None:
    if text.isdecimal() and len(text) < 9:
        return int(text)
    if text:
        notices.append(f"The link's step {text[:20]!r} is no whole number; the last is shown.")
    return None


def _by_setting(fields: dict[str, str], prefix: str) -> dict[str, str]:
    return {key[len(prefix) :]: text for key, text in fields.items() if key.startswith(prefix)}


def _values(lab: Declaration, fields: dict[str, str], prefix: str, notices: list[str]) -> Values:
    texts = _by_setting(fields, prefix)
    values: Values = {}
    for _ in ("declared settings", "those that their values call for"):
        for name, setting in lab.all_settings(values).items():
            if name in texts:
                try:
                    values[name] = setting.from_text(texts.pop(name))
                except InputError as error:
                    notices.append(f"In the link, {error} The default is used.")
    if texts:
        names = ", ".join(repr(name[:30]) for name in list(texts)[:5])
        notices.append(f"The link sets {names}, which this lab does not have.")
    return lab.check(values)

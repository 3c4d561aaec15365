"""A run as it stands on screen, and how a pinned one differs from it."""

from typing import Any, NamedTuple

from dpteach_widgets.frame.declaration import Declaration, Values


class Shown(NamedTuple):
    """The panels, and what they came from. `step` is None for a run's final one, and `moment`
    names it as the status line does."""

    panels: list[Any]
    values: Values
    step: int | None = None
    status: str = ""
    moment: str = ""


def pin_note(lab: Declaration, pinned: Shown, now: Shown) -> str:
    """The pinned run's settings, as far as they are not the present ones."""
    present = lab.in_use(now.values)
    differences = []
    for name, setting in lab.in_use(pinned.values).items():
        was = setting.in_words(pinned.values[name])
        if name not in present:
            differences.append(f"{setting.label} {was}")
        elif pinned.values[name] != now.values[name]:
            current = setting.in_words(now.values[name])
            current = "another" if current == was else current  # as two uploaded tables read
            differences.append(f"{setting.label} {was} (now {current})")
    if not differences:
        differences.append("the same settings")
    if pinned.step != now.step:
        differences.append(pinned.moment)
    return f"Pinned run: {' · '.join(filter(None, differences))}"

"""What is entered in a lab's controls. A value that is refused stays there until it is mended."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dpteach.errors import InputError
from dpteach_widgets.frame.declaration import Declaration, Values

MOST_RECENT = 100
LONGEST_TYPED = 1000  # characters of a refused value that a link carries


class Refused(NamedTuple):
    """`entered` is None for a file."""

    entered: Any
    message: str


class Entries:
    """The settings keep their last good values meanwhile, but nothing may vouch for those."""

    def __init__(self, lab: Declaration) -> None:
        self._lab = lab
        self._recent: Values = {}
        self._refused: dict[str, Refused] = {}

    def enter(self, values: Values, entered: Mapping[str, Any]) -> Values:
        """`values`, with those of the `entered` ones that pass. Typed numbers arrive as text.

        What was refused earlier is tried again, since another setting may have been the cause.
        """
        # A parameter that leaves a formula while it is being edited gets its value back.
        values = self._recent = dict(list(self._recent.items())[-MOST_RECENT:]) | values
        earlier = {name: r.entered for name, r in self._refused.items() if r.entered is not None}
        for name, value in (earlier | dict(entered)).items():
            self.withdraw(name)
            setting = self._lab.all_settings(values).get(name)
            if setting is None:
                continue
            try:
                clean = setting.from_text(value) if isinstance(value, str) else setting.check(value)
                self._lab.all_settings(values | {name: clean})
            except InputError as error:
                self.refuse(name, error, value)
            else:
                values[name] = clean
        known = self._lab.all_settings(values)
        return self._lab.check({name: values[name] for name in values if name in known})

    def refuse(self, name: str, error: InputError, entered: Any = None) -> None:
        self._refused[name] = Refused(entered, self._lab.in_its_terms(error.message))

    def withdraw(self, name: str) -> None:
        self._refused.pop(name, None)

    def clear(self) -> None:
        self._refused.clear()

    def messages(self, values: Values) -> dict[str, str]:
        """Why each control in sight is refused. One that is hidden has no effect."""
        if not self._refused:
            return {}
        in_use = self._lab.in_use(values)
        return {name: r.message for name, r in self._refused.items() if name in in_use}

    def typed(self) -> dict[str, str]:
        """The text that stands in each refused control."""
        return {
            name: str(refused.entered)[:LONGEST_TYPED]
            for name, refused in self._refused.items()
            if refused.entered is not None
        }

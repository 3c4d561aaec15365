"""A file on its way into a lab: what its reader has asked, and what the user has answered."""

from collections.abc import Iterable
from typing import Any

from dpteach import checks
from dpteach.errors import ChoiceNeeded, InputError, collecting_warnings
from dpteach_widgets.frame.declaration import Declaration, Values
from dpteach_widgets.frame.settings import Setting, Upload


def uploaded(lab: Declaration, values: Values) -> Values:
    """Those of `values` that are the user's own tables."""
    settings = lab.all_settings(values)
    return {n: text for n, text in values.items() if text and isinstance(settings[n], Upload)}


class Uploading:
    """The file is kept, so that an answer can be changed without sending it again."""

    def __init__(self, setting: Upload, file: bytes) -> None:
        self.setting, self._file = setting, file
        self._asked: list[ChoiceNeeded] = []
        self._answers: list[str] = []  # an option's label, or what was typed
        self.text: str | None = None  # for the setting, once the answers have sufficed
        self.notices: list[str] = []

    def answer(self, question: Any, given: str) -> None:
        """Later questions may depend on it, and so are asked afresh."""
        number = checks.integer("question", question, 0, len(self._asked) - 1)
        if options := self._asked[number].options:
            checks.choice("answer", given, options)
        self._asked, self._answers = self._asked[: number + 1], [*self._answers[:number], given]

    def read(self) -> None:
        """Leaves either `text` or a new question, or raises `InputError`."""
        pairs = zip(self._asked, self._answers, strict=True)
        choices = {asked.argument: asked.options.get(given, given) for asked, given in pairs}
        self.text, self.notices = None, []
        with collecting_warnings() as doubts:  # such as a row that was rescaled
            try:
                self.text = self.setting.check(self.setting.tidy(self._file, **choices))
            except ChoiceNeeded as asked:
                self._asked.append(asked.with_traceback(None))  # whose frames hold every cell
            else:
                self.notices = list(dict.fromkeys(map(str, doubts)))

    def questions(self) -> list[dict[str, Any]]:
        return [
            {"text": q.question, "options": list(q.options), "example": q.example, "given": given}
            for q, given in zip(self._asked, [*self._answers, None], strict=False)
        ]


class Uploads:
    """A lab's last file for each of its settings."""

    def __init__(self) -> None:
        self._files: dict[str, Uploading] = {}

    def begin(self, setting: Upload, file: bytes) -> Uploading:
        self._files[setting.name] = Uploading(setting, file)
        return self._files[setting.name]

    def answer(self, name: str, question: Any, given: Any) -> Uploading:
        if name not in self._files:
            raise InputError("The lab no longer has that file. Upload it again.")
        self._files[name].answer(question, str(given))
        return self._files[name]

    def forget(self, names: Iterable[str]) -> None:
        for name in names:
            self._files.pop(name, None)

    def for_page(self, settings: Iterable[Setting], values: Values) -> dict[str, Any]:
        return {s.name: self._about(s, values[s.name]) for s in settings if isinstance(s, Upload)}

    def _about(self, setting: Upload, text: str) -> dict[str, Any]:
        file = self._files.get(setting.name)
        try:
            reading = setting.reading(text)._asdict() if text else None
        except InputError:  # from a link or from Python; the run will say what is wrong
            reading = None
        taken = file is not None and file.text == text
        return {"questions": file.questions() if file else [], "taken": taken, "reading": reading}

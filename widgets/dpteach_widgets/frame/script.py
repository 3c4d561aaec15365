""" "Copy as Python": a script that computes what is on screen."""

import inspect
import textwrap

from dpteach_widgets.frame.declaration import Declaration, Values, wanted

PUBLIC = {"dp": "import dpteach as dp", "np": "import numpy as np"}
ANY_LETTER = """
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(encoding="utf-8")  # on Windows, a file or a pipe may not take Greek"""


def _call(name: str, values: Values) -> str:
    arguments = "".join(f"    {key}={value!r},\n" for key, value in values.items())
    return f"{name}(\n{arguments})" if values else f"{name}()"


def write(lab: Declaration, values: Values, step: int | None) -> str:
    """The lab's own `run`, where that needs only public names; else the course's lab by name.
    Users keep these scripts, so they must not import anything that a release may move."""
    in_course = lab.run.__module__.startswith("dpteach_widgets.")
    uses = set(inspect.getclosurevars(lab.run).globals)
    spelled_out = not in_course or (uses <= PUBLIC.keys() and lab.run.__closure__ is None)

    head = [f"# {lab.title}", "from __future__ import annotations", "", "import sys"]
    head += ["from itertools import islice"] if step is not None else []
    head += [PUBLIC[name] for name in sorted(uses & PUBLIC.keys()) if spelled_out]
    head += ["from dpteach_widgets import lesson"] if in_course else []
    body = [f"settings = {_call('dict', values)}"]
    if in_course:
        body.append(f"lab = lesson.lab({lab.name!r})")
    if spelled_out:
        if missing := sorted(uses - PUBLIC.keys()):
            head.append(f"# Copy these from your notebook too: {', '.join(missing)}")
        head += ["", "", textwrap.dedent(inspect.getsource(lab.run))]
        names = list(wanted(lab.run, values))
        call = f"{lab.run.__name__}(**settings)"
        if len(names) < len(values):
            call = f"{lab.run.__name__}(**{{name: settings[name] for name in {names}}})"
        body.append(f"steps = {call}")
    else:
        body.append("steps = lab.steps(**settings)")
    if step is None:
        body.append("for result in steps:\n    pass")
    else:
        body.append(f"result = next(islice(steps, {step}, None))")
    body.append(ANY_LETTER)
    body.append("print(result)")
    if in_course:
        body.append("print(lab.csv(result, **settings))  # every plotted number")
    return "\n".join([*head, "", *body, ""])

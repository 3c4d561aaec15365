"""The numbers that a release gave, each under the expression that gives it."""

import io
import warnings
from contextlib import redirect_stdout
from unittest.mock import patch

import numpy as np
import plotly.graph_objects as go

import dpteach as dp

SAMPLE = 8  # entries of an array


def digest(value):
    """Text as it is. Of numbers, the shape, evenly spaced entries, and the mean size."""
    if value is None or isinstance(value, str):
        return value
    array = np.asarray(value, float)
    entries = array.ravel()
    positions = np.linspace(0, entries.size - 1, min(entries.size, SAMPLE)).astype(int)
    finite = entries[np.isfinite(entries)]
    return {
        "shape": list(array.shape),
        "entries": [float(f"{entry:.9g}") for entry in entries[positions]],
        "size": float(f"{abs(finite).sum() / max(finite.size, 1):.9g}"),
    }


def evaluate(expression, names):
    with warnings.catch_warnings(action="ignore"):
        return digest(eval(expression, {"dp": dp, **names}))


def agree(found, recorded):
    """To four digits of the array's size, and with 1e-7 for errors that are nearly zero: another
    processor rounds differently, and its solver may stop an iteration sooner."""
    if not (isinstance(found, dict) and isinstance(recorded, dict)):
        return found == recorded
    if found["shape"] != recorded["shape"]:
        return False
    ours, theirs = ([*each["entries"], each["size"]] for each in (found, recorded))
    room = 1e-4 * recorded["size"] + 1e-7
    return np.allclose(ours, theirs, rtol=1e-4, atol=room, equal_nan=True)


def differences(recorded, names):
    found = {expression: evaluate(expression, names) for expression in recorded}
    return {key: (found[key], old) for key, old in recorded.items() if not agree(found[key], old)}


def run_script(text):
    """The variables that a script leaves, the figures that it shows, and what it prints."""
    names, shown = {"__name__": "__main__"}, []
    with (
        patch.object(go.Figure, "show", lambda figure: shown.append(figure)),
        redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")) as output,
        warnings.catch_warnings(action="ignore"),
    ):
        exec(compile(text, "exported.py", "exec"), names)
    output.flush()
    return names, shown, output.buffer.getvalue().decode()

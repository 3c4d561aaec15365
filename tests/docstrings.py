"""Part of `make lint`: everything public has a numpydoc docstring that matches its arguments.

A class's method is public if docs/api.md names it. pytest runs the examples.
"""

import inspect
import re
import sys
from pathlib import Path

from numpydoc.docscrape import NumpyDocString

import dpteach as dp
import dpteach_widgets as widgets
from dpteach.accuracy.compare import Trial
from dpteach.results import Result

API = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
SOLVERS, SCREEN = (set(re.findall(r"(\w+)\(", part)) for part in API.split("## On screen"))


def named(owner):
    names = SCREEN if "widgets" in getattr(owner, "__module__", "widgets") else SOLVERS
    return [(m, False) for name, m in inspect.getmembers(owner, callable) if name in names]


def faults(thing, example=False):
    doc = NumpyDocString(inspect.getdoc(thing) or "")
    if not doc["Summary"]:
        yield "has no docstring"
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return
    arguments = set(inspect.signature(thing).parameters) - {"self"}
    described = {n.strip("* ") for p in doc["Parameters"] if p.desc for n in p.name.split(",")}
    if arguments != described:
        yield f"and its Parameters differ in {sorted(arguments ^ described)}"
    if not (inspect.isclass(thing) or doc["Returns"] or doc["Yields"]):
        yield "has no Returns"
    if example and not doc["Examples"]:
        yield "has no Examples"


def descendants(cls):
    return [cls, *(c for child in cls.__subclasses__() for c in descendants(child))]


def everything():
    top = [getattr(package, name) for package in (dp, widgets) for name in package.__all__]
    for thing in top:
        if inspect.ismodule(thing):
            yield from named(thing)
        else:
            yield thing, True
            yield from (
                (vars(thing)[v], True) for v in ("steps", "quietly") if "quietly" in vars(thing)
            )
    for cls in [*filter(inspect.isclass, top), *descendants(Result), Trial]:
        yield from named(cls)


if __name__ == "__main__":
    found = {f"{t.__qualname__} {fault}" for t, ex in everything() for fault in faults(t, ex)}
    sys.exit("\n".join(sorted(found)) or None)

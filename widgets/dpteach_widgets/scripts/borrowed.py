"""A teacher's own function, with whatever it uses from its notebook, as source."""

import ast
import inspect
import linecache
import math
import symtable
import sys
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

import numpy as np

import dpteach as dp
from dpteach_widgets.scripts.writing import Code, Script, call, literal


class Borrowed:
    """The `imports` and `definitions` that give values their names in a script, each after those
    that it needs. `missing` are the names whose values cannot be written down."""

    def __init__(self, notebook: Mapping[str, Any], file: str = "") -> None:
        self.imports: set[str] = set()
        self.definitions: Script = []
        self.missing: list[str] = []
        self.name = ""  # of the function that was asked for
        self._done: set[str] = set()
        self._notebook, self._file = notebook, file

    @classmethod
    def of(cls, run: Any) -> "Borrowed":
        root = inspect.unwrap(getattr(run, "func", run))
        notebook = getattr(root, "__globals__", {})
        borrowed = cls(notebook, getattr(getattr(root, "__code__", None), "co_filename", ""))
        borrowed.name = "run" if notebook.get("run", run) is run else "run_lab"
        borrowed.define(borrowed.name, run)
        return borrowed

    def is_own(self, module: str) -> bool:
        """Whether its functions must be copied, because a script cannot import them."""
        return module in (self._notebook.get("__name__"), "__main__")

    def source_of(self, function: Any, name: str) -> str:
        return _function_source(function, name)

    def define(self, name: str, value: Any) -> None:
        if name in self._done:
            return
        self._done.add(name)
        try:
            if inspect.ismodule(value):
                self.imports.add(_aliased("import", value.__name__, name))
            elif library := self._library_of(value):
                self.imports.add(_aliased(f"from {library} import", value.__name__, name))
            elif inspect.isclass(value):
                self._copy(name, self._class_source(value.__name__), self._notebook)
            elif inspect.isfunction(function := inspect.unwrap(value)) and not _solver(value):
                scope = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
                self._copy(name, self.source_of(function, name), scope)
            else:
                self.definitions.append(f"{name} = {self.expression(value)}")
        except (LookupError, OSError, SyntaxError):
            self.missing.append(name)

    def _library_of(self, value: Any) -> str:
        """The module to import it from, unless it is the teacher's own."""
        name = getattr(value, "__name__", "")
        home = str(getattr(value, "__module__", ""))
        homes = [] if self.is_own(home) else [home]
        for place in ["dpteach", "dpteach_widgets", "numpy", *homes]:
            if name and getattr(sys.modules.get(place), name, None) is value:
                return place
        return ""

    def _copy(self, name: str, source: str, scope: Mapping[str, Any]) -> None:
        definition: Any = ast.parse(source).body[0]
        self._done.add(definition.name)
        for used in _globals_in(symtable.symtable(source, "script", "exec")):
            if used in scope:
                self.define(used, scope[used])
        self.definitions.append(f"\n{source}\n")
        if definition.name != name:
            self.definitions.append(f"{name} = {definition.name}")

    def _class_source(self, name: str) -> str:
        """`inspect` cannot find a notebook's classes, but IPython keeps its cells in `In`."""
        for cell in ["".join(linecache.getlines(self._file)), *self._notebook.get("In", [])[::-1]]:
            with suppress(SyntaxError):
                for node in ast.walk(ast.parse(cell)):
                    if isinstance(node, ast.ClassDef) and node.name == name:
                        return ast.unparse(node)
        raise LookupError

    def expression(self, value: Any) -> Code:
        """Plain data, arrays, models, solvers, and a partial call of a function."""
        write, kind = self.expression, type(value)
        if isinstance(value, np.generic):
            return write(value.item())
        if isinstance(value, float):
            return Code(literal(value) if math.isfinite(value) else f'float("{value}")')
        if value is None or kind in (bool, int, str, range, slice):
            return Code(literal(value))
        if kind in (list, tuple):
            items = ", ".join(map(write, value))
            return Code(f"[{items}]" if kind is list else f"({items}{',' * (len(value) == 1)})")
        if isinstance(value, Mapping):
            return Code(literal({write(key): write(item) for key, item in value.items()}))
        if kind is np.ndarray:
            return Code(f"np.array({write(value.tolist())})")
        if is_dataclass(value) and getattr(dp, kind.__name__, None) is kind:
            given = {field.name: write(getattr(value, field.name)) for field in fields(value)}
            return Code(call(f"dp.{kind.__name__}", **given))
        if kind is partial:
            self.imports.add("from functools import partial")
            given = {name: write(item) for name, item in value.keywords.items()}
            return Code(call("partial", write(value.func), *map(write, value.args), **given))
        if _solver(value):
            return Code(f"dp.{value.__qualname__}")
        if inspect.isfunction(inspect.unwrap(value)):
            name = value.__name__ if value.__name__ != "<lambda>" else f"function{len(self._done)}"
            self.define(name, value)
            return Code(name)
        raise LookupError


def _solver(value: Any) -> bool:
    return inspect.isfunction(value) and str(value.__module__).startswith("dpteach.")


def _aliased(statement: str, name: str, alias: str) -> str:
    return f"{statement} {name}" + f" as {alias}" * (alias != name)


def _globals_in(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced())
    for child in table.get_children():
        yield from _globals_in(child)


def _function_source(function: Any, name: str) -> str:
    """A `def`. A lambda becomes one, with the `name` by which it is used."""
    code = function.__code__
    if code.co_name != "<lambda>":
        return textwrap.dedent(inspect.getsource(function)).strip()
    # Several may share a line. Ours is the innermost that holds all of its instructions.
    spots = [(line, column) for line, _, column, end in code.co_positions() if line and end]
    tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    for node in reversed(list(ast.walk(tree))):
        if isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno:
            start, end = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
            if all(start <= spot <= end for spot in spots):
                return f"def {name}({ast.unparse(node.args)}):\n    return {ast.unparse(node.body)}"
    raise LookupError

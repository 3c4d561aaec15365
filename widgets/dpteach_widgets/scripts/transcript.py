"""The body of a lab's own function, as the lines of a script.

The lab runs this same source, so the script cannot drift from it. Three things are simplified:

- Of an `if` outside a loop, only the branch that these settings take is kept.
- An assignment that uses something internal gets its value instead. Internal is a name that starts
  with an underscore, or one of our modules.
- `yield row` becomes `rows.append(row)`.

The other functions and constants that the body names are copied in front of it.
"""

import ast
import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dpteach.errors import collecting_warnings
from dpteach_widgets.scripts.borrowed import Borrowed
from dpteach_widgets.scripts.writing import Code, Script

OURS = "dpteach_widgets."


class Helpers(Borrowed):
    """What a function of the course uses. Our own functions are copied, not imported."""

    def is_own(self, module: str) -> bool:
        return module.startswith(OURS)

    def source_of(self, function: Any, name: str) -> str:
        """Without annotations or decorators, which serve only the package."""
        source = Source(function)
        definition = source.definition
        for parameter in ast.walk(definition.args):
            if isinstance(parameter, ast.arg):
                parameter.annotation = None
        body = source.text(definition.body[0], definition.body[-1])
        header = f"def {definition.name}({ast.unparse(definition.args)}):"
        return f"{header}\n{textwrap.indent(body, '    ')}"


class Source:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.whole = textwrap.dedent(inspect.getsource(function))
        self.lines = self.whole.splitlines()
        self.definition: Any = ast.parse(self.whole).body[0]

    def lead_in(self, statement: ast.stmt) -> list[str]:
        """The comments and blank lines just above."""
        first = last = statement.lineno - 1
        while self.lines[first - 1].strip()[:1] in ("", "#"):
            first -= 1
        return [line.strip() for line in self.lines[first:last]]

    def text(self, first: ast.stmt, last: ast.stmt | None = None) -> str:
        """Whole lines, with their comments."""
        lines = self.lines[first.lineno - 1 : (last or first).end_lineno]
        return "\n".join([*self.lead_in(first), textwrap.dedent("\n".join(lines))])

    def expression(self, node: ast.expr) -> str:
        """With any further lines indented as if its statement began at the margin."""
        first, *others = str(ast.get_source_segment(self.whole, node)).splitlines()
        start = self.lines[node.lineno - 1]
        margin = len(start) - len(start.lstrip())
        return "\n".join([first, *(line[margin:] for line in others)])


class Transcript:
    """The `lines` of `function` that run at these `values`, up to its `return`.

    It ends in one of three ways. It returns the `steps` of a solver, or a list of one `answer`, and
    that expression is kept. Or it yields, and then the script has `rows`.
    """

    def __init__(self, function: Callable[..., Any], values: Mapping[str, Any]) -> None:
        given = inspect.signature(function).bind(**values)
        given.apply_defaults()
        self.settings = dict(given.arguments)
        self.lines: list[str] = []
        self.steps = self.answer = ""
        self.is_public = True  # unless it returns something internal, which no script can compute
        self.yielded: ast.expr | None = None
        self._source, self._module = Source(function), function.__globals__
        self._scope = {**self._module, **self.settings}
        self._not_yet_run: list[ast.stmt] = []
        self.helpers = Helpers(self._module)
        definition = self._source.definition
        with collecting_warnings():
            self._follow(definition.body[bool(ast.get_docstring(definition)) :])
        self._read, self.assigned = _names("\n".join([*self.lines, self.steps, self.answer]))
        for name in sorted(self._read - self.assigned - self.settings.keys()):
            if name in self._module:
                self.helpers.define(name, self._module[name])

    def uses(self, setting: str) -> bool:
        return setting in self._read and setting not in self.assigned

    @property
    def definitions(self) -> Script:
        return self.helpers.definitions

    def _follow(self, statements: Sequence[ast.stmt]) -> bool:
        """True if the function has returned."""
        for statement in statements:
            if isinstance(statement, ast.If):
                self.lines += [line for line in self._source.lead_in(statement) if not line]
                branch = statement.body if self._value(statement.test) else statement.orelse
                if self._follow(branch):
                    return True
            elif isinstance(statement, ast.Return):
                self._end(statement)
                return True
            else:
                self.lines.append(self._written(statement))
                self._not_yet_run.append(statement)
        return False

    def _value(self, expression: ast.expr) -> Any:
        earlier = ast.Module(self._not_yet_run, type_ignores=[])
        self._not_yet_run = []
        exec(compile(earlier, "<lab>", "exec"), self._scope)
        return eval(compile(ast.Expression(expression), "<lab>", "eval"), self._scope)

    def _is_internal(self, node: ast.AST) -> bool:
        if not (isinstance(node, ast.Name) and node.id in self._module):
            return False
        value = self._module[node.id]
        return node.id[0] == "_" or (inspect.ismodule(value) and value.__name__.startswith(OURS))

    def _written(self, statement: ast.stmt) -> str:
        source = self._source
        if isinstance(statement, ast.Assign) and any(map(self._is_internal, ast.walk(statement))):
            value = self.helpers.expression(self._value(statement.value))
            if isinstance(statement.targets[0], ast.Tuple):
                value = Code(value[1:-1])
            assignment = f"{source.expression(statement.targets[0])} = {value}"
            return "\n".join([*source.lead_in(statement), assignment])
        if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.IfExp):
            choice = statement.value
            branch = choice.body if self._value(choice.test) else choice.orelse
            return f"{source.expression(statement.targets[0])} = {source.expression(branch)}"
        if isinstance(statement, ast.AnnAssign) and statement.value:
            return f"{source.expression(statement.target)} = {source.expression(statement.value)}"
        text = source.text(statement)
        for node in ast.walk(statement):
            if isinstance(node, ast.Yield) and node.value:
                self.yielded = node.value
                text = _appending(text)
        return text

    def _end(self, statement: ast.Return) -> None:
        self.lines += self._source.lead_in(statement)
        returned: Any = statement.value
        if isinstance(returned, ast.List):
            self.answer = self._source.expression(returned.elts[0])
        elif any(map(self._is_internal, ast.walk(returned))):
            self.is_public = False
        else:
            self.steps = self._source.expression(returned)


def _appending(text: str) -> str:
    """A statement whose first `yield` adds to `rows` instead."""
    node = next(node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Yield))
    written = str(ast.get_source_segment(text, node))
    row = written.removeprefix("yield ")
    row = f"({row})" if isinstance(node.value, ast.Tuple) else row
    return f"rows = []\n{text.replace(written, f'rows.append({row})')}"


def _names(code: str) -> tuple[set[str], set[str]]:
    """Those that the code reads, and those that it assigns to."""
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    read = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    return read, {name.id for name in names if isinstance(name.ctx, ast.Store)}

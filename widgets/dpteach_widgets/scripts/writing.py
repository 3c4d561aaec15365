"""Python as text. A value gets into a script only through `literal`, so it cannot become code."""

import ast
import keyword
import sys
import textwrap
from typing import Any

Script = list[str]  # paragraphs
WIDTH = 88
ANY_LETTER = """\
if hasattr(sys.stdout, "reconfigure"):  # on Windows, a file or a pipe may not take Greek
    sys.stdout.reconfigure(encoding="utf-8")"""
IMPORTS = {
    "sys": "import sys",
    "islice": "from itertools import islice",
    "np": "import numpy as np",
    "pd": "import pandas as pd",
    "dp": "import dpteach as dp",
    "lesson": "from dpteach_widgets import lesson",
}


class Code(str):
    """An expression of our own, as opposed to a value."""


def literal(value: Any) -> str:
    """A value, as Python reads it back."""
    if isinstance(value, Code):
        return value
    if isinstance(value, str):
        plain = value.replace("\n", "").isprintable() and not set(value) & set('"\\')
        if not plain:
            return repr(value)
        return f'"""\\\n{value}"""' if "\n" in value else f'"{value}"'
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    return repr(value)


def call(head: str, /, *arguments: Any, **named: Any) -> str:
    """`head(...)`, on as few lines as it fits."""
    parts = [*map(literal, arguments), *(_named(name, value) for name, value in named.items())]
    line = f"{head}({', '.join(parts)})"
    if len(line) <= WIDTH:
        return line
    margin = head[: len(head) - len(head.lstrip())]
    lines = [f"{margin}    {', '.join(parts)}"]
    if len(lines[0]) > WIDTH:
        lines = [f"{margin}    {part}," for part in parts]
    return "\n".join([f"{head}(", *lines, f"{margin})"])


def _named(name: str, value: Any) -> str:
    plain = name.isidentifier() and not keyword.iskeyword(name)
    return f"{name}={literal(value)}" if plain else f"**{literal({name: value})}"


def up_to(step: int | None, steps: str, result: str = "result") -> str:
    """Loop over `steps`, as far as the step on screen."""
    if step is None:
        return f"for {result} in {steps}:\n    pass"
    stop = f"if step == {step}:  # the step on screen\n    break"
    return f"for step, {result} in enumerate({steps}):\n{textwrap.indent(stop, '    ')}"


def _place_of_import(line: str) -> tuple[bool, bool, str]:
    """The standard library first, and this package last."""
    package = "".join(line.split()[1:2]).partition(".")[0]
    return package not in sys.stdlib_module_names, package.startswith("dpteach"), package


def whole(title: str, paragraphs: Script) -> str:
    """A script, with its title. Paragraphs of imports join those that it needs anyway."""
    given = [text for text in paragraphs if text.startswith(("import ", "from "))]
    body = ""
    for text in paragraphs:
        if text and text not in given:  # a definition brings a blank line for each side
            body += "\n\n" + (text.removeprefix("\n") if body.endswith("\n") else text)
    body = body.removeprefix("\n\n")
    used = {node.id for node in ast.walk(ast.parse(body)) if isinstance(node, ast.Name)}
    nodes = ast.walk(ast.parse("\n".join(given)))
    own = {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    usual = [line for name, line in IMPORTS.items() if name in used - own]
    lines = [line for text in [*given, *usual] for line in text.splitlines()]
    imports = "\n".join(sorted(lines, key=_place_of_import))
    heading = literal(" ".join(title.split()))
    heading = f'""{heading}""' if heading[0] == '"' else heading
    return "\n\n".join(filter(None, [heading, imports, body])) + "\n"

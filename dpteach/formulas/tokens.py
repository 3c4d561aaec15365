"""Splits a formula into numbers, names and signs, in whichever way they were spelled."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from dpteach.errors import InputError

MOST_CHARACTERS = 400
MOST_TOKENS = 150
LARGEST_CONSTANT = 1e15

_LETTERS = "αβγδεζηθικλμνξπρστυφχψω"
_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_NAMES.split(), _LETTERS, strict=True))
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()}
FUNCTIONS = {"ln": "log"} | {f: f for f in ("log", "exp", "sqrt", "tanh", "abs", "min", "max")}

WORDS = {word: word for word in ("if", "else", "otherwise", "and", "or")} | {"where": "if"}
BEGIN, END, ROW = "begin cases", "end cases", "new row"
RELATIONS = ("<", "≤", "=", "≠", "≥", ">")
NEXT, LAST = "_next", "_{t-1}"  # the endings of k′ or k_{t+1}, and of k_{t-1}

_SIGNS = {"**": "^", "cdot": "*", "times": "*", "==": "=", "dfrac": "frac", "tfrac": "frac"}
_SIGNS |= dict.fromkeys(("<=", "le", "leq"), "≤") | dict.fromkeys((">=", "ge", "geq"), "≥")
_SIGNS |= dict.fromkeys(("!=", "ne", "neq"), "≠")
_SIGNS |= {"leqslant": "≤", "geqslant": "≥", "lt": "<", "gt": ">"}
_NAME_OF = {letter: name for name, letter in GREEK.items()}
_BARS = "\u0304\u0305"  # the accent of c̄
_LOOKALIKES = {"ɑ": "α", "ɣ": "γ", "÷": "/", "∕": "/", "⁄": "/", "ˆ": "^", "\u200b": " "}
_LOOKALIKES |= dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("×·⋅∙•∗\u2062", "*")
_LOOKALIKES |= dict.fromkeys("′’", "'") | {"⩽": "≤", "⩾": "≥"}
_GREEK_LETTER = f"[{''.join(_NAME_OF)}]"
_STEM = rf"\\?(?:[A-Za-z][A-Za-z0-9]*|{_GREEK_LETTER}[0-9]*)"
_BRACED = rf"\{{ *(?:t *[-+] *1|\\?(?:[A-Za-z0-9]+|{_GREEK_LETTER})) *\}}"
_SUBSCRIPTS = rf"(?:_(?:[A-Za-z0-9]+|{_GREEK_LETTER}|{_BRACED}))*"
_BARRED = rf"\\(?:bar|overline)(?: *\{{ *{_STEM} *\}}| +{_STEM})"
_LAYOUT = re.compile(
    r"[\s$~]|\.(?=\s*(?:$|\\end))|\\[,;:! ]|\\(?:left|right|[bB]igg?[lr]?|q?quad)(?![A-Za-z])"
)
_FONT = re.compile(
    r"\\(?:math(?:rm|bb|bf|it)|text\w{0,2}|mbox|operatorname)\{ *([A-Za-z0-9. ]+?) *\}"
)
_INDICATOR = re.compile(r"(?:\\math(?:bbm?|bf|ds) *(?:\{ *[1I] *\}|1)|[𝟙𝕀]|(?<![\w.])1(?=_ *\{))_?")
_STRUCTURE = {
    BEGIN: re.compile(r"\\begin\{d?cases\}"),
    END: re.compile(r"\\end\{d?cases\}"),
    ROW: re.compile(r"\\\\"),
    ",": re.compile(r"(?:, *)?(?:s\. ?t\.|subject to\b)"),
}
_LOWERED_DATE = re.compile("(?<=[ckxθ])ₜ(?:[₊₋]₁)?")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<sign>\*\*|[<>=!]=|\\cdot|\\times|\\?[{}]"
    r"|\\(?:[dt]?frac|[lgn]eq?|[lg]eqslant|[lg]t)(?![A-Za-z])"
    r"|[-+*/^,;&()\[\]<>=≤≥≠])"
    rf"|(?P<name>(?:{_BARRED}|{_STEM}){_SUBSCRIPTS}[{_BARS}]?'?|[√∞])"
)
_HINTS = {
    "|": "write an absolute value as abs(...)",
    "%": "write a percentage as a decimal, such as 0.05",
}


class Token(NamedTuple):
    kind: str  # "number", "name", "function", "end", or the sign itself
    value: Any
    spelling: str
    position: int
    spaced: bool = False  # whether a space comes before it


class Formula(NamedTuple):
    """A text, and what to call it in messages."""

    label: str
    text: str

    def mistake(self, position: int, problem: str) -> InputError:
        """An error that shows the formula, with a caret under the place."""
        line = "".join(x if x.isprintable() else " " if x.isspace() else "?" for x in self.text)
        start = max(0, position - 60)
        lead = "…" * (start > 0) + line[start:position]
        rest = line[position : start + 90] + "…" * (len(line) > start + 90)
        indent = " " * sum(not unicodedata.combining(x) for x in lead)
        return InputError(
            f"In {self.label}, at character {position + 1}: {problem}.\n"
            f"    {lead}{rest}\n    {indent}^"
        )


def canonical(name: str) -> str:
    """A name in ASCII: α is alpha, and c̄ is c_bar."""
    letters = unicodedata.normalize("NFKC", name)
    return "".join("_bar" if x in _BARS else _NAME_OF.get(x, x) for x in letters)


def tokenise(formula: Formula) -> list[Token]:
    if not isinstance(formula.text, str):
        raise InputError(f"{formula.label} is a {type(formula.text).__name__}, but must be text.")
    if len(formula.text) > MOST_CHARACTERS:
        raise InputError(
            f"{formula.label} has {len(formula.text):,} characters, but the limit is "
            f"{MOST_CHARACTERS}."
        )
    tokens: list[Token] = []
    position = 0
    for raised, group in groupby(formula.text, _is_superscript):
        run = "".join(group)
        found = list(_scan(formula, run, position))
        if raised:  # k⁻¹ is k^{-1}
            opening = [Token(sign, None, sign, position) for sign in "^{"]
            found = [*opening, *found, Token("}", None, "}", position + len(run) - 1)]
        tokens += found
        position += len(run)
    if len(tokens) > MOST_TOKENS:
        problem = f"a formula may have at most {MOST_TOKENS} numbers, names and signs"
        raise formula.mistake(tokens[MOST_TOKENS].position, problem)
    return [*tokens, Token("end", None, "", len(formula.text.rstrip()))]


def _is_superscript(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def _plain(character: str) -> str:
    """The ordinary character that this one stands for, as k for the italic 𝑘."""
    normal = unicodedata.normalize("NFKC", character)
    plain = normal if len(normal) == 1 else character
    return _LOOKALIKES.get(plain, plain)


def _scan(formula: Formula, run: str, offset: int) -> Iterator[Token]:
    # A font's name is blanked out, so that every character keeps its position.
    text = _INDICATOR.sub(lambda sign: "1".ljust(len(sign[0])), run)
    text = re.sub(r"(?<=[)\]])_(?=\{? *\+)", "^", text)  # (x)_+ is (x)^+
    text = _FONT.sub(lambda font: font[1].ljust(len(font[0])), "".join(map(_plain, text)))
    i, spaced = 0, False
    while i < len(text):
        marks = [(kind, form.match(text, i)) for kind, form in _STRUCTURE.items()]
        if found := [(kind, mark) for kind, mark in marks if mark]:
            kind, mark = found[0]
            yield Token(kind, None, mark[0], offset + i, spaced)
            i, spaced = mark.end(), True
            continue
        if layout := _LAYOUT.match(text, i):
            i, spaced = layout.end(), spaced or not layout[0].endswith(("left", "right"))
            continue
        match = _TOKEN.match(text, i)
        if not match:
            problem = _HINTS.get(text[i], f"{run[i]!r} has no meaning in a formula")
            raise formula.mistake(offset + i, problem)
        (kind, value), end = _meaning(formula, match, offset + i), match.end()
        if date := _LOWERED_DATE.match(run, i + 1):  # kₜ₊₁
            ending = {"ₜ": "_t", "ₜ₊₁": NEXT, "ₜ₋₁": LAST}[date[0]]
            value, end = canonical(text[i]) + ending, date.end()
        yield Token(kind, value, match[0].lstrip("\\"), offset + i, spaced)
        i, spaced = end, False


def _meaning(formula: Formula, match: re.Match[str], position: int) -> tuple[str, Any]:
    word = match[0].lstrip("\\")
    if match.lastgroup == "sign":
        return _SIGNS.get(word, word), None
    if match.lastgroup == "number":
        is_zero = not word.lower().partition("e")[0].strip("0.")
        if not (is_zero or 1 / LARGEST_CONSTANT <= float(word) <= LARGEST_CONSTANT):
            limits = f"{1 / LARGEST_CONSTANT:g} and {LARGEST_CONSTANT:g}"
            raise formula.mistake(position, f"a constant must be 0, or lie between {limits}")
        return "number", float(word)
    if word in WORDS:
        return WORDS[word], None
    if word == "∞" or match[0] == r"\infty":
        return "number", math.inf
    if word == "√" or word.lower() in FUNCTIONS:
        return "function", FUNCTIONS.get(word.lower(), "sqrt")
    name = re.sub(r"\\var(?=[eprst])", r"\\", match[0])
    name = re.sub(r"\\(?:bar|overline)[ {]+([^ }_]+)[ }]*", r"\1_bar", name)
    for command in re.findall(r"^\\([A-Za-z]+)", name):
        if command not in GREEK and command != "ell":
            known = "Greek letters, functions, \\frac, \\bar, cases, brackets and signs"
            raise formula.mistake(position, f"of LaTeX, only {known} are read")
    name = re.sub(r"[ \\]", "", name)
    name = re.sub(r"'|_\{t\+1\}", NEXT, name)
    return "name", canonical(re.sub(r"\{(\w+)\}", r"\1", name))

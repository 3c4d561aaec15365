"""Finds the arrays in text pasted from Python, MATLAB, Julia, R, Fortran, Stata or LaTeX.

Nothing is run. Each array becomes rows of cells, under a row with the name it is assigned to.
"""

import math
import re
from collections.abc import Iterator

from dpteach.errors import InputError
from dpteach.readers import numbers
from dpteach.readers.sheet import quoted
from dpteach.readers.source import too_large

LONGEST = 2 * 2**20  # characters; the largest Markov chain takes half of that
MOST_LINES = 50_000
LOOK_AHEAD = 200  # characters after a comment mark
MOST_CHANGES = 10  # of an array's shape, each of which copies it

Array = list[list[str]]
Numbered = list[tuple[int, list[str]]]

_LATEX = re.compile(r"\\begin\{(?:\w*matrix|array|tabular)|\d[ $]*&.{0,200}\\\\")
_CODE = re.compile(
    r'(?:^ {0,40}|[=(] ?|": ?|= {2,40}|<- ?)'  # where an array may start
    r"(?:\[(?!\d+,?\] +[-\d.])|\{|c\("  # not the [1] that R prints
    r"|\(/|\((?=[^()]{1,400}[\\(]|\([\d./]{1,40},))"
    r"[\s\[({]{0,40}[-+−]?\.?\d[-+./\de]{0,40}[\s,;]",
    re.MULTILINE,
)
_BRACKET_OR_COMMENT = re.compile(r"[][(){}]|%[*^o]%|(?P<mark>#|//|(?<!\S)!(?!=)|(?<![\d\\])%)")
_NAME = re.compile(r"(?:(?:matrix|const|input) +)*([^\W\d][\w.]{0,40}) *(?:=|<-) *")
_WRAPPER = re.compile(r"(?:\w+\.)?(?:array|asarray|matrix|tensor)\((.*)\)", re.DOTALL)
_FOLDED = re.compile(  # R and Fortran fold a vector into columns
    r"(?:matrix|reshape)\(\s*(?:data *= *)?(c?[(\[][^][()]*[)\]]|[\w.]+)\s*,(.*)\)", re.DOTALL
)
_TRANSPOSED = re.compile(r"(?:t|transpose)\((.*)\)|(.*?)(?:\.?'|\.T)", re.DOTALL)
_OPEN, _CLOSE = "[({", "])}"


def rows(text: str) -> Numbered:
    """The rows of a listing; none, if the text is something else."""
    start = text[:5000]
    is_latex = _LATEX.search(start)
    if not (is_latex or _CODE.search(_without_comments(start))):
        return []
    if len(text) > LONGEST or sum(map(text.count, ("\n", ";", "\\\\"))) > MOST_LINES:
        raise too_large(
            f"The listing is longer than the limit of {LONGEST >> 20} MB or {MOST_LINES:,} lines"
        )
    return list(_latex(text) if is_latex else _code(text))


def _code(text: str) -> Iterator[tuple[int, list[str]]]:
    if re.match(r'\s*\{\s*"', text):  # JSON, whose keys become names
        text = re.sub(r'[{,](\s*)"(\w+)" *:', r";\1\2 =", text).rstrip().removesuffix("}")
    pieces: dict[str | int, Numbered] = {}  # arrays by their names, and the rest by position
    changes = 0
    for line, statement in _statements(text):
        assigned = _NAME.match(statement)
        name, code = (assigned[1], statement[assigned.end() :]) if assigned else ("", statement)
        array = _array(code, {})
        is_change = re.split(r"[^\w.]", statement)[0] in pieces and "=" in statement
        if name in pieces and not array and (changes := changes + 1) <= MOST_CHANGES:
            array = _array(code, {name: [cells for _, cells in pieces[name][1:]]})  # P = t(P)
            is_change = not array
        if is_change or (not array and _CODE.search(code)):
            raise InputError(
                f"Row {line}: {quoted(' '.join(statement.split()))} would have to be run, but a "
                "listing is only read. Paste the numbers that it gives."
            )
        if array:
            below = statement.count("\n") - len(array) + 1  # lines that hold no row
            pieces[name or len(pieces)] = [(line, [f"{name} ="])] + [
                (line + (i + min(below, 1) if below >= 0 else 0), cells)
                for i, cells in enumerate(array)
            ]
        else:  # other code, or printed output among it
            is_code = assigned or "(" in statement
            pieces[len(pieces)] = [(line, [statement] if is_code else statement.split())]
    for piece in pieces.values():
        yield from piece


def _without_comments(text: str) -> str:
    """One language's comment mark is another's operator, and any may stand in a string. It starts
    a comment unless the rest of its line closes a bracket that is open."""
    kept, opened, start, position = [], [], 0, 0
    while found := _BRACKET_OR_COMMENT.search(text, position):
        position = found.end()
        if found[0] in _OPEN:
            opened.append(_CLOSE[_OPEN.index(found[0])])
        elif found[0] in _CLOSE:
            del opened[-1:]
        elif found["mark"]:
            rest = text[position : position + LOOK_AHEAD].partition("\n")[0]
            if not (opened and _first_unmatched(rest) == opened[-1]):
                kept.append(text[start : found.start()])
                line_end = text.find("\n", position)
                start = position = len(text) if line_end < 0 else line_end
    return "".join([*kept, text[start:]])


def _first_unmatched(text: str) -> str:
    """The first bracket that closes what was opened before this text."""
    depth = 0
    for bracket in re.findall(r"[][(){}]", text):
        depth += 1 if bracket in _OPEN else -1
        if depth < 0:
            return str(bracket)
    return ""


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """They end at a semicolon or a line's end, outside of brackets."""
    text = re.sub(
        r"(?m)^(?:>>>?|\.\.\.(?= +[\[\d])|julia>|>|\+(?= )|(?:In |Out)\[\d+\]:)", "", text
    )
    text = re.sub(r"(?<=[\d,;] )\.\.\.\n|///\n", "\v", text)  # continued lines
    text = _without_comments(text) + "\n"
    text = (
        re.sub(r"& {0,200}\n(?: {0,200}&)?", "\v", text).replace("(/", "[").replace("/)", "]")
    )  # Fortran
    depth, start, line = 0, 0, 1
    for mark in re.finditer(r"[][(){};\n]", text):
        depth += (mark[0] in _OPEN) - (mark[0] in _CLOSE)
        if depth <= 0 and mark[0] in ";\n":
            statement = text[start : mark.end()]
            if statement.strip("; \t\n"):
                yield line, statement.strip("; \t\n").removesuffix(",")
            depth, start = 0, mark.end()
            line += statement.count("\n") + statement.count("\v")
    if depth:
        raise InputError(f"Row {line}: a bracket is never closed.")


def _array(code: str, known: dict[str, Array]) -> Array:
    """The rows of a literal or `known` array, folded or transposed; none, if the code is more."""
    turned = _TRANSPOSED.fullmatch(code)
    code = (turned[1] or turned[2] or "").strip() if turned else code
    folded = _FOLDED.fullmatch(code)
    code = folded[1] if folded else code
    array = known.get(code) or _literal(code)
    array = _folded(array, folded[2]) if folded else array
    return _transposed(array) if turned else array


def _folded(array: Array, options: str) -> Array:
    """A vector as a square. Any option but its size and R's byrow could change the order."""
    cells = [cell for row in array for cell in row]
    n = max(math.isqrt(len(cells)), 1)
    rest = re.sub(rf"\b(?:{n}L?|nrow|ncol|byrow|shape|T|TRUE|F|FALSE)\b|[][\s,=]", "", options)
    if n * n != len(cells) or rest or len(array) > 1:
        return []
    square = [cells[i : i + n] for i in range(0, len(cells), n)]
    return square if re.search(r"\bT(RUE)?\b", options) else _transposed(square)


def _literal(code: str) -> Array:
    if wrapped := _WRAPPER.fullmatch(code):
        code = re.sub(r", *(?:dtype *= *[\w.]+|[\w.]{0,9}float\d*)$", "", wrapped[1])
        code = code.strip().rstrip(",")
    binder = re.match(r"[rc]bind(?=\()", code)
    code = re.sub(r"\bc\(", "(", code[binder.end() if binder else 0 :])
    if len(code) < 3 or code[0] not in _OPEN or code[-1] not in _CLOSE:
        return []
    inside, row = code[1:-1], r"[\[({]([^][(){}]*)[])}]"
    if not re.search(r"[][(){}]", inside):
        array = [_cells(part) for part in re.split(r"[;\n\\]", inside.strip())]
        is_ragged = len(array[-1]) < len(array[0]) and abs(len(array) - len(array[0])) > 1
        if ";" not in inside and (is_ragged or re.search(r", *\n", inside)):
            array = [_cells(inside)]  # a long vector, wrapped
    elif not re.sub(row, "", inside).strip(",; \t\n\v"):
        array = [_cells(part) for part in re.findall(row, inside)]
    else:
        return []
    array = [cells for cells in array if cells]
    if not any(numbers.value(cell) is not None for cells in array for cell in cells):
        return []
    return _transposed(array) if binder and binder[0] == "cbind" else array


def _cells(row: str) -> list[str]:
    return re.sub(" ?/ ?", "/", row).replace(",", " ").split()


def _transposed(array: Array) -> Array:
    is_even = len(set(map(len, array))) == 1
    return [list(cells) for cells in zip(*array, strict=True)] if is_even else []


def _latex(text: str) -> Iterator[tuple[int, list[str]]]:
    text = re.sub(r"(?<!\\)%.*", "", text).replace("\\%", "%").replace("{,}", ",")
    text = re.sub(r"\\[dts]?frac *(?:\{([\d.]+)\}|(\d)) *(?:\{([\d.]+)\}|(\d))", r"\1\2/\3\4", text)
    text = re.sub(r"\\begin\{(?:array|tabular)\}(?:\[\w\])?\{[^{}\n]*\}", r"\\begin{}", text)
    if scaled := re.search(r"\d[ }]{0,9}\\(?:begin\{\w*matrix|left)|matrix\} *\^", text):
        line = text.count("\n", 0, scaled.start()) + 1
        raise InputError(f"Row {line}: the matrix has a factor or a power. Give its numbers.")
    text = text.replace("\\{", "(").replace("\\}", ")")
    line = 1
    for part in re.split(r"(\\\\(?:\[\w{1,9}\])?|\\(?:begin|end)\{[\w*]*\})", text):
        if not re.match(r"\\(\\|begin|end)", part):
            row = re.sub(r"\\(theta|pi|ln|log)(?![a-z])", r" \1", part)
            row = re.sub(r"\\c(?:mid)?(?:line|rule)\S*|\\[a-zA-Z]+|\\.|[${}~]", "", row)
            skipped = row[: len(row) - len(row.lstrip())].count("\n")
            vector = re.search(r"[(\[]([-\d.,;/\s]+)[)\]]", row) if "&" not in row else None
            cells = [row[: vector.start()], *_cells(vector[1])] if vector else row.split("&")
            yield line + skipped, cells
        line += part.count("\n")

"""Splits lines of text into cells, finding out what separates them."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from dpteach.errors import InputError
from dpteach.readers import numbers

SEPARATORS = "\t;|, "  # a comma may be a decimal mark, and a space mere padding, so they come last
MOST_LINES = 70_000  # empty ones included, of which a spreadsheet may save 65,536
SAMPLE_LINES = 60
SAMPLE_CELLS = 10

_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A|[,;\t])")  # but not an error such as #DIV/0!


def rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row that is no comment, with the number of the line on which it starts."""
    if len(lines) > MOST_LINES:
        raise InputError(f"The file has {len(lines):,} lines, but the limit is {MOST_LINES:,}.")
    declared = re.fullmatch(r'"?sep=(.)"?\n', lines[0], re.IGNORECASE) if lines else None
    lines = list(_without_comments(lines))
    if declared and declared[1] in SEPARATORS:
        return _split(["\n", *lines[1:]], declared[1])
    scores = {separator: _digits_read(lines, separator) for separator in SEPARATORS}
    if not any(scores.values()):  # no data, but the message can still show the header's cells
        scores = {separator: int(separator in "".join(lines)) for separator in SEPARATORS}
    best = max(scores.values())
    return _split(lines, next(s for s in SEPARATORS if scores[s] >= best / 2))


def _without_comments(lines: list[str]) -> Iterator[str]:
    """A comment at the very top is kept as text, since numpy writes its header there."""
    for i, line in enumerate(lines):
        if not _COMMENT.match(line):
            yield line
        else:
            is_header = i == 0 and not re.search(r"\b\d", line)
            yield line.lstrip("# \t") if is_header else "\n"


def _digits_read(lines: list[str], separator: str) -> int:
    """How many digits this separator leaves in rows of two or more numbers."""
    digits = 0
    for line in islice((line for line in lines if re.search(r"\d", line)), SAMPLE_LINES):
        cells = line.split() if separator == " " else line.split(separator)
        filled = islice(filter(None, map(str.strip, cells)), SAMPLE_CELLS)
        found = [cell for cell in filled if numbers.value(cell) is not None]
        digits += sum(x.isdigit() for x in "".join(found)) if len(found) > 1 else 0
    return digits


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num == len(lines) > start and cells[-1].count("\n") > 1:
                raise InputError(f"Row {start}: a quotation mark is never closed.")
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"Row {start} is too long to be a row of a table.") from None

"""Gets the cells of a workbook as text: xlsx, xls or ods."""

import json
import subprocess
import sys

from dpteach.errors import InputError
from dpteach.readers import numbers
from dpteach.readers.formats import workbook_process
from dpteach.readers.sheet import MOST_CELLS, Sheet
from dpteach.readers.source import too_large

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # of a zip archive, and of xls


def sheets(content: bytes) -> list[Sheet]:
    """The visible sheets."""
    found, cells = [], 0
    for name, rows in json.loads(_cells_as_json(content)).items():
        texts = ((number, [_text(cell) for cell in row]) for number, row in rows)
        found.append(Sheet(texts, name))
        cells += len(found[-1].rows) * len(found[-1].positions)
        if cells > MOST_CELLS:
            raise too_large(f"The workbook holds more than the limit of {MOST_CELLS:,} cells")
    return found


def _cells_as_json(content: bytes) -> bytes:
    command = [sys.executable, "-P", workbook_process.__file__]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    match done.returncode:
        case 0:
            return done.stdout
        case 1:  # Python's own failure, which is not the file's fault
            raise RuntimeError(f"Workbooks cannot be read: {done.stderr.decode(errors='replace')}")
        case workbook_process.PASSWORD:
            raise InputError("This workbook has a password. Save a copy without one.")
        case workbook_process.DAMAGED:
            raise InputError(
                "This is a damaged workbook, or another kind of archive. Unpack it, or save the "
                "table as xlsx or CSV."
            )
    raise too_large(  # or the system has refused it the memory
        f"The workbook needs more than the limit of {workbook_process.MOST_MEMORY >> 20} MB of "
        f"memory or {workbook_process.MOST_SECONDS} seconds, as it does if a cell lies far from "
        "the rest"
    )


def _text(cell: float | int | str) -> str:
    return numbers.written(cell) if isinstance(cell, float) else str(cell)

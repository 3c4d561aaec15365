"""A program that reads a workbook's bytes from its input, and prints its visible sheets as JSON.

calamine allocates the whole rectangle around a sheet's cells, so two cells that lie far apart can
cost gigabytes. In a process of its own it can be stopped, and a notebook's kernel lives on.
This file imports nothing of the package, so that it starts quickly.
"""

import io
import json
import os
import sys
import threading
import time
from typing import Any

MOST_MEMORY = 300 * 2**20  # bytes
MOST_SECONDS = 10  # of the processor's time
MOST_PLACES = 5_000_000  # cells up to the last one, which are all copied, even if empty
TOO_LARGE, DAMAGED, PASSWORD = 10, 11, 12  # exit codes


def _stop_at_the_limits(process: Any) -> None:
    while process.memory_info().rss < MOST_MEMORY and time.process_time() < MOST_SECONDS:
        time.sleep(0.005)
    os._exit(TOO_LARGE)


def _plain(cell: Any) -> float | int | str:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    return str(getattr(cell, "value", cell))  # an error has its text, such as #DIV/0!, in `value`


def _filled_rows(sheet: Any) -> list[tuple[int, list[float | int | str]]]:
    """Each with its number, and as far as its last cell that is not empty."""
    if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MOST_PLACES:
        raise MemoryError
    found = []
    for number, row in enumerate(sheet.to_python(skip_empty_area=False, preserve_errors=True), 1):
        while row and row[-1] == "":
            row.pop()
        if row:
            found.append((number, [_plain(cell) for cell in row]))
    return found


def main() -> int:
    """Returns the exit code."""
    import psutil
    import python_calamine as calamine

    threading.Thread(target=_stop_at_the_limits, args=[psutil.Process()], daemon=True).start()
    try:
        book = calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
        sheets = {
            sheet.name: _filled_rows(book.get_sheet_by_name(sheet.name, load_merged_cells=False))
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        }
    except calamine.PasswordError:
        return PASSWORD
    except BaseException as error:  # a panic in Rust is no Exception
        too_large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        return TOO_LARGE if too_large else DAMAGED
    print(json.dumps(sheets), flush=True)
    return 0


if __name__ == "__main__":
    os._exit(main())  # Python's own shutdown can crash while the other thread runs

"""Gets the cells of an xlsx file as text."""

import io
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from dpteach.errors import InputError
from dpteach.readers import numbers

LARGEST_UNPACKED = 6 * 2**20  # bytes; the largest Markov chain takes about 2 MB
MOST_CELLS = 2_000_000  # empty ones included

Sheet = list[tuple[int, list[str]]]


def rows(content: bytes) -> Sheet:
    """The numbered rows of the one visible sheet that holds a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(
                    f"The workbook unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB. "
                    "Save the table on its own."
                )
        sheets = _sheets(content)
    except InputError:
        raise
    except Exception:  # a damaged archive can fail in any layer of zip, XML and openpyxl
        raise InputError(
            "This is a damaged xlsx file, or another kind of archive. Save it as xlsx or CSV."
        ) from None
    sizes = {title: _rows_of_numbers(sheet) for title, sheet in sheets.items()}
    if len(tables := [title for title in sheets if sizes[title] > 1]) > 1:
        raise InputError(
            f"Several sheets hold tables ({', '.join(tables)}). Keep one, and hide or delete the "
            "others."
        )
    return sheets[max(sheets, key=sizes.__getitem__)] if sheets else []


def _rows_of_numbers(sheet: Sheet) -> int:
    return sum(sum(numbers.value(cell) is not None for cell in cells) > 1 for _, cells in sheet)


def _sheets(content: bytes) -> dict[str, Sheet]:
    from openpyxl import load_workbook  # slow to import, and not needed for CSV

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles and other such features
        saved, typed = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)
            for results in (True, False)
        )
        sheets: dict[str, Sheet] = {}
        cells_seen = 0
        for values, formulas in zip(saved.worksheets, typed.worksheets, strict=True):
            if values.sheet_state != "visible":
                continue
            values.reset_dimensions()  # some programs record a wrong size
            formulas.reset_dimensions()
            sheet = sheets[values.title] = []
            for number, (row, fallback) in enumerate(
                zip(values.rows, formulas.values, strict=True), 1
            ):
                if (cells_seen := cells_seen + len(row) + 1) > MOST_CELLS:
                    raise InputError("The workbook has too many cells. Save the table on its own.")
                if fallback.count(None) < len(fallback):
                    sheet.append((number, list(map(_text, row, fallback))))
    return sheets


def _text(cell: Any, typed: Any) -> str:
    """A formula whose result was not saved appears as typed, so that it is not taken as empty."""
    if (saved := cell.value) is None:
        return "" if typed is None or '""' in str(typed) else str(typed)
    if type(saved) in (int, float) and cell.number_format.endswith("0%"):
        return f"{Decimal(repr(saved)).scaleb(2):e}%"  # lest a heading's % divide it once more
    if isinstance(saved, float):  # in full, so that 1.125 cannot be taken for 1125
        return f"{saved:.16e}" if numbers.is_ambiguous(repr(saved), {","}) else repr(saved)
    return str(saved)

"""Gets the cells of an xlsx file as text."""

import io
import re
import zipfile
from decimal import Decimal
from itertools import pairwise, repeat
from typing import Any

from dpteach.errors import InputError
from dpteach.readers import numbers
from dpteach.readers.sheet import MOST_CELLS, Rows, Sheet
from dpteach.readers.source import too_large

LARGEST_UNPACKED = 32 * 2**20  # bytes
MOST_PARTS = 2000
MOST_PLACES = 4_000_000  # cells, with the empty ones between them
MOST_STORED = 500_000  # cells
MOST_TAGS = 3_000_000
MOST_TAGS_AT_ONCE = 300_000  # openpyxl holds a row, a string, or else a whole part in memory

_NOT_NEEDED = re.compile(r"xl/(calcChain|pivotCache|externalLinks)")


def sheets(content: bytes) -> list[Sheet]:
    """The visible sheets."""
    try:
        return _sheets(*_unpacked(content))
    except InputError:
        raise
    except Exception:  # a damaged archive can fail in any layer of zip, XML and openpyxl
        raise InputError(
            "This is a damaged xlsx file, or another kind of archive. Unpack it, or save the table "
            "as xlsx or CSV."
        ) from None


def _unpacked(content: bytes) -> tuple[io.BytesIO, bool]:
    """A copy without compression, whose size is therefore known; and whether it has formulas."""
    copy, has_formulas = io.BytesIO(), False
    tags = cells = 0  # counted before they are parsed, when each costs far more than its bytes
    with zipfile.ZipFile(io.BytesIO(content)) as packed, zipfile.ZipFile(copy, "w") as plain:
        parts = [part for part in packed.infolist() if not _NOT_NEEDED.match(part.filename)]
        if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > LARGEST_UNPACKED:
            raise too_large(
                f"The workbook unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB or "
                f"{MOST_PARTS:,} parts"
            )
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # other methods unpack without a bound
            xml = packed.open(part).read(part.file_size)  # no more, even if that size is false
            tags += xml.count(b"<")
            cells += _count(rb"<(?:\w+:)?c[\s/>]", xml) if tags <= MOST_TAGS else 0
            if tags > MOST_TAGS or cells > MOST_STORED or _most_at_once(xml) > MOST_TAGS_AT_ONCE:
                raise too_large(
                    f"The workbook holds more than the limit of {MOST_STORED:,} cells, or as much "
                    "in formats"
                )
            has_formulas |= re.search(rb"<(?:\w+:)?f[\s/>]", xml) is not None
            plain.writestr(part.filename, xml)
    return copy, has_formulas


def _count(pattern: bytes, xml: bytes) -> int:
    return sum(1 for _ in re.finditer(pattern, xml))


def _most_at_once(xml: bytes) -> int:
    starts = [tag.start() for tag in re.finditer(rb"<(?:\w+:)?(?:row|si)[\s>]", xml)]
    return max(xml.count(b"<", *span) for span in pairwise([0, *starts, len(xml)]))


def _sheets(file: io.BytesIO, has_formulas: bool) -> list[Sheet]:
    from openpyxl import load_workbook  # slow to import, and not needed for CSV

    saved = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    typed = load_workbook(file, read_only=True, keep_links=False) if has_formulas else None
    places = cells = 0

    def rows(page: Any) -> Rows:
        nonlocal places
        page.reset_dimensions()  # some programs record a wrong size
        if typed:
            typed[page.title].reset_dimensions()
        formulas = typed[page.title].values if typed else repeat(repeat(None))
        for number, (row, fallback) in enumerate(zip(page.rows, formulas, strict=False), 1):
            if (places := places + len(row) + 3) > MOST_PLACES or cells > MOST_CELLS:
                raise too_large("The workbook's cells are spread wider than the limit")
            if row:
                yield number, list(map(_text, row, fallback))

    found = []
    for page in saved.worksheets:
        if page.sheet_state == "visible":
            found.append(Sheet(rows(page), page.title))
            cells += len(found[-1].rows) * len(found[-1].positions)
    return found


def _text(cell: Any, typed: Any) -> str:
    """A formula whose result was not saved appears as typed, so that it is not taken as empty."""
    if (saved := cell.value) is None:
        return "" if typed is None or '""' in str(typed) else str(typed)
    if type(saved) in (int, float) and cell.has_style and cell.number_format.endswith("0%"):
        return f"{Decimal(repr(saved)).scaleb(2):e}%"  # lest a heading's % divide it once more
    return numbers.written(saved) if isinstance(saved, float) else str(saved)

"""Tells the formats apart."""

from typing import Any

from dpteach.errors import InputError
from dpteach.readers.formats import delimited, frame, listing, workbook
from dpteach.readers.sheet import Sheet
from dpteach.readers.source import decoded, read_bytes


def load(source: Any) -> list[Sheet]:
    """The sheets that are not empty. Only a workbook has more than one."""
    if hasattr(source, "__array__") or isinstance(source, (list, tuple)):
        sheets = [frame.sheet(source)]
    elif (content := read_bytes(source)).startswith(workbook.SIGNATURES):
        sheets = workbook.sheets(content)
    else:
        text = decoded(content)
        sheets = [Sheet(listing.rows(text) or delimited.rows(text))]
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The file is empty.")
    return [sheet for sheet in sheets if sheet.rows]

"""Lays out a DataFrame, a Series or an array as a sheet."""

from typing import Any

import numpy as np

from dpteach import checks
from dpteach.errors import InputError
from dpteach.readers import numbers
from dpteach.readers.sheet import Sheet, check_size


def sheet(source: Any) -> Sheet:
    """Rows and columns are numbered from 1, without the labels."""
    import pandas as pd  # slow to import, and not needed for files

    checks.short_ranges("source", source)
    try:
        frame = pd.DataFrame(source)
    except (TypeError, ValueError):
        raise InputError("source must be a table, with rows and columns only.") from None
    check_size(*frame.shape)
    index, columns = frame.index, frame.columns
    is_plain = index.name is None and index.equals(pd.RangeIndex(len(index)))
    levels = 0 if is_plain and set(index) != set(columns) else index.nlevels
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if levels:
        rows = [[*key, *row] for key, row in zip(index.to_frame().to_numpy(), rows, strict=True)]
    header = []
    if hasattr(source, "iloc"):
        header = [[*index.names[:levels], *level] for level in columns.to_frame().to_numpy().T]
    elif levels:
        rows, levels = [row[levels:] for row in rows], 0
    cells = ([_text(cell) for cell in row] for row in header + rows)
    return Sheet(enumerate(cells, 1 - len(header)), first=1 - levels)


def _text(cell: Any) -> str:
    if isinstance(cell, (float, np.floating)):
        return numbers.written(float(cell))
    return "" if cell is None or str(cell).startswith("Unnamed: ") else str(cell)

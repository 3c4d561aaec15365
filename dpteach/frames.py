"""Tidy pandas frames. pandas is slow to import, so it is loaded when the first frame is made."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, Any]
VERDICT = {"converged": bool, "caveat": bool, "message": str}  # of a row that is a whole solve


def tidy(columns: Mapping[str, Any]) -> "DataFrame":
    """Broadcast the columns together, and give each of their cells a row, in a fresh copy.

    >>> tidy({"shock": [[0], [1]], "k": [1.0, 2.0]})
       shock    k
    0      0  1.0
    1      0  2.0
    2      1  1.0
    3      1  2.0
    """
    import pandas as pd

    cells = np.broadcast_arrays(*columns.values())
    flat = {name: column.flatten() for name, column in zip(columns, cells, strict=True)}
    return pd.DataFrame(flat, copy=False)


def from_rows(rows: list[Columns], **kinds: type) -> "DataFrame":
    """What a row lacks is missing. `kinds` are columns that even an empty frame must have."""
    import pandas as pd

    names = dict.fromkeys([*(name for row in rows for name in row), *kinds])
    plain = [{name: str(x) if isinstance(x, str) else x for name, x in row.items()} for row in rows]
    return pd.DataFrame(plain, columns=list(names)).astype(kinds)


def named(owner: object, *names: str) -> Columns:
    """Attributes, as columns of the same names."""
    return {name: getattr(owner, name) for name in names}


def failed(message: str) -> Columns:
    """The verdict of a solve that gave no result."""
    return {"converged": False, "caveat": False, "message": message}


def numbered(**series: np.ndarray) -> Columns:
    """A column for each of `series[n]`; or, for k[n, 2] and the like, the columns k1 and k2."""
    columns = {}
    for name, values in series.items():
        several = values.reshape(len(values), -1).T
        for number, column in enumerate(several, 1):
            columns[f"{name}{number}" if len(several) > 1 else name] = column
    return columns

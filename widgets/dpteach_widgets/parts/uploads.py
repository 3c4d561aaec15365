"""Uploaded tables as the short text that a link carries. The readers get the same numbers back."""

import numpy as np

from dpteach.numerics.shocks import MarkovChain
from dpteach.readers.life_table import AGES, WORKING_AGES, LifeTable


def _shortest(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def chain_text(chain: MarkovChain) -> str:
    rows = np.column_stack([chain.values, chain.transition])
    return "".join(",".join(map(_shortest, row)) + "\n" for row in rows)


def life_table_text(table: LifeTable) -> str:
    lines = ["age,survival" + ("" if table.efficiency is None else ",efficiency")]
    for i, age in enumerate(AGES):
        cells = [str(age), _shortest(table.survival[i])]
        if table.efficiency is not None:
            cells.append(_shortest(table.efficiency[i]) if age in WORKING_AGES else "")
        lines.append(",".join(cells))
    return "\n".join(lines) + "\n"

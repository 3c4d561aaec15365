"""Which tables there are."""

from importlib import import_module
from typing import TYPE_CHECKING

from dpteach import checks

if TYPE_CHECKING:
    from dpteach.papers.table import Table

PAPERS = ("decomposition", "gridsearch", "dpnlp", "simulation")


def tables(paper: str) -> list["Table"]:
    checks.choice("paper", paper, PAPERS)
    return list(import_module(f"dpteach.papers.{paper}").TABLES)

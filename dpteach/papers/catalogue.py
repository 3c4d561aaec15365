"""Which tables there are."""

from importlib import import_module

from dpteach import checks
from dpteach.papers.table import Table

PAPERS = ("decomposition", "gridsearch", "dpnlp", "simulation")


def tables(paper: str) -> list[Table]:
    checks.choice("paper", paper, PAPERS)
    return list(import_module(f"dpteach.papers.{paper}").TABLES)

"""Value iteration on a grid, and the rapid grid search of He and Zhang (2013)."""

from dpteach.core.method import Method

METHOD = Method(name="grid", title="Grid search", needs=(), package=__name__)

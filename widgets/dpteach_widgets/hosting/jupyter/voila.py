"""Voilà's configuration file on a machine that many share: Binder, or a JupyterHub."""

from dpteach_widgets import hosting

hosting.configure(get_config())  # type: ignore[name-defined]  # noqa: F821 - Jupyter supplies it
hosting.limit_threads(solvers=2)  # a visitor gets about one core, however many it can see

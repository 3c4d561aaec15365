"""One module per lab, each with its settings, what it runs, its figures, and the `lab` itself."""

import pkgutil
from importlib import import_module

from dpteach import checks
from dpteach_widgets.frame.lab import Lab


def lab(name: str) -> Lab:
    """The lab in the module of this name."""
    checks.choice("name", name, [module.name for module in pkgutil.iter_modules(__path__)])
    found: Lab = import_module(f"{__name__}.{name}").lab
    return found

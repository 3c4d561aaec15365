"""Solvers for numerical dynamic programming in economics.

>>> import dpteach as dp
>>> path = dp.solve_path(dp.Growth(beta=0.99), T=100)
>>> path.converged, round(float(path.c[0]), 6)
(True, 0.715686)

Every `solve_*` function also has `.steps(...)`, which takes the same arguments and yields a result
after each iteration. The names in `__all__` are the whole public interface.
"""

import lazy_loader

from dpteach import moved

__version__ = "0.2.0"

# The names are listed in __init__.pyi. Each is imported on first use, so that a lesson loads only
# the method that it teaches.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

moved.forward_old_modules()

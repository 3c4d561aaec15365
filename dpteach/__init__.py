"""Solvers for numerical dynamic programming in economics.

>>> import dpteach as dp
>>> path = dp.solve_path(dp.Growth(beta=0.99), T=100)
>>> path.converged, round(float(path.c[0]), 6)
(True, 0.715686)

Every `solve_*` function also has `.steps(...)`, which takes the same arguments and yields a result
after each iteration. The names in `__all__` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dpteach.comparison.compare import compare
    from dpteach.comparison.endogenous_grid import solve_endogenous_grid
    from dpteach.decomposition.path import solve_path
    from dpteach.decomposition.scenarios import solve_scenarios
    from dpteach.dpnlp.solve import solve_dpnlp
    from dpteach.errors import ConvergenceWarning, InputError
    from dpteach.gridsearch.epstein_zin import solve_epstein_zin
    from dpteach.gridsearch.growth import bellman_operator, solve_grid
    from dpteach.gridsearch.life_cycle import solve_life_cycle
    from dpteach.gridsearch.trace import trace_search
    from dpteach.models.custom import CustomGrowth
    from dpteach.models.epstein_zin import EpsteinZin
    from dpteach.models.growth import Growth
    from dpteach.models.international import International
    from dpteach.models.labor import LaborGrowth, TwoCountry
    from dpteach.models.life_cycle import LifeCycle
    from dpteach.models.two_sector import TwoSector
    from dpteach.numerics.shocks import AR1, MarkovChain
    from dpteach.readers.life_table import read_life_table
    from dpteach.readers.markov import read_markov_chain
    from dpteach.reference import solve_reference
    from dpteach.simulation.solve import solve_simulation

__version__ = "0.1.0"

__all__ = [
    "AR1",
    "ConvergenceWarning",
    "CustomGrowth",
    "EpsteinZin",
    "Growth",
    "InputError",
    "International",
    "LaborGrowth",
    "LifeCycle",
    "MarkovChain",
    "TwoCountry",
    "TwoSector",
    "bellman_operator",
    "compare",
    "read_life_table",
    "read_markov_chain",
    "solve_dpnlp",
    "solve_endogenous_grid",
    "solve_epstein_zin",
    "solve_grid",
    "solve_life_cycle",
    "solve_path",
    "solve_reference",
    "solve_scenarios",
    "solve_simulation",
    "trace_search",
]

# A name is imported on first use, so that a lesson loads only the method that it teaches.
_HOMES = {
    "comparison.compare": ["compare"],
    "comparison.endogenous_grid": ["solve_endogenous_grid"],
    "decomposition.path": ["solve_path"],
    "decomposition.scenarios": ["solve_scenarios"],
    "dpnlp.solve": ["solve_dpnlp"],
    "errors": ["ConvergenceWarning", "InputError"],
    "gridsearch.epstein_zin": ["solve_epstein_zin"],
    "gridsearch.growth": ["bellman_operator", "solve_grid"],
    "gridsearch.life_cycle": ["solve_life_cycle"],
    "gridsearch.trace": ["trace_search"],
    "models.custom": ["CustomGrowth"],
    "models.epstein_zin": ["EpsteinZin"],
    "models.growth": ["Growth"],
    "models.international": ["International"],
    "models.labor": ["LaborGrowth", "TwoCountry"],
    "models.life_cycle": ["LifeCycle"],
    "models.two_sector": ["TwoSector"],
    "numerics.shocks": ["AR1", "MarkovChain"],
    "readers.life_table": ["read_life_table"],
    "readers.markov": ["read_markov_chain"],
    "reference": ["solve_reference"],
    "simulation.solve": ["solve_simulation"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"dpteach.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'dpteach' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

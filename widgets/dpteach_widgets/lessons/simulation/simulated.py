"""What the labs on simulation share."""

from typing import Any

from dpteach.simulation.result import SimulationResult
from dpteach_widgets import Choice, Slider
from dpteach_widgets.charts.simulated import errors_so_far
from dpteach_widgets.parts import common

BASES = {"paper": "The paper's", "2": "Degree 2", "3": "Degree 3", "4": "Degree 4"}
FITS = {"usual": "To suit the basis", "level": "The level", "envelope": "The slope"}

ADVICE = {
    r"T = \d+, but it must be a whole number from ([\d,]+).*": r"This basis needs more data. Raise "
    r"Periods to at least \1.",
    r"Try degree=3\.": "Set Basis to Degree 3.",
    r"Try a higher degree": "Try a Basis of higher degree",
    r"Try fit='envelope'": "Set Fit to The slope",
    r"Try a lower degree or a larger T": "Try a Basis of lower degree, or more Periods",
    r"Try a larger T, or method='value'": "Raise Periods, or set Method to Value function",
    r"use solve_dpnlp|lower sigma": "lower Size of shocks",
    r"widen bounds": "raise Bounds",
    r"use start='repaired'": "choose another First guess",
    r"Try a smaller mu, or": "Lower Damping, or try",
    r"Even mu = ": "Even a Damping of ",
    r"degree=3 with fit='envelope'": "Degree 3 with Fit on The slope",
    r"another degree or T": "another Basis or more Periods",
    r", and tol is [\d.e+-]*\d": "",
    r"so raise max_iter": "but too slowly",
    r", so raise tol": "",
    r"or start is too far from the answer\. Try smaller.*": "or the first guess is too poor. "
    "Lower Size of shocks or Bounds.",
}


def size_of_shocks(default: float) -> Slider:
    help = "Of each surprise to ln θ."
    return Slider("sigma", "Size of shocks", default, 0.001, 0.08, log=True, symbol="σ", help=help)


def periods(default: int) -> Slider:
    stops, help = [200, 500, 1000, 2000, 5000, 10000], "The length of the simulation."
    return Slider("T", "Periods", default, 200, 10000, stops=stops, symbol="T", help=help)


def damping(default: float) -> Slider:
    help = "The weight on each new regression."
    return Slider("mu", "Damping", default, 0.05, 1.0, 0.05, symbol="μ", help=help)


def settings(basis: str, sigma: float) -> list[Any]:
    return [
        Choice("basis", "Basis", basis, BASES, help="The terms of W, in logarithms."),
        Choice(
            "fit",
            "Fit",
            "usual",
            FITS,
            help="The level suits the paper's basis, and the slope the others.",
        ),
        size_of_shocks(sigma),
        periods(1000),
        damping(0.5),
        Slider(
            "bound",
            "Bounds",
            5.0,
            1.02,
            10.0,
            log=True,
            help="Capital stays within this factor of k*.",
        ),
        common.rho(0.95, folded=True),
        common.seed(folded=True),
    ]


def arguments(basis: str, fit: str, T: int, mu: float, bound: float, seed: int) -> dict[str, Any]:
    """Those settings, as the solver takes them."""
    return {
        "degree": None if basis == "paper" else int(basis),
        "fit": None if fit == "usual" else fit,
        "T": T,
        "mu": mu,
        "bounds": (1 / bound, bound),
        "seed": seed,
    }


def accuracy(result: SimulationResult) -> str:
    """A final message gives the Euler error itself."""
    errors = f"mean Euler error {errors_so_far(result).mean():.1e} · "
    return errors * ("Euler" not in result.message) + f"at a bound {result.bound_share:.0%}"

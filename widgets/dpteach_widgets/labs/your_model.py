"""Type in a model, and solve it by any method."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

import dpteach as dp
from dpteach.comparison import methods
from dpteach.core.solution import Solution
from dpteach.formulas import mathml, parameter_names
from dpteach.results import History, Result
from dpteach_widgets import Choice, Lab, Slider, plots
from dpteach_widgets.frame.panels import Sheet
from dpteach_widgets.frame.settings import Formula
from dpteach_widgets.parts import common
from dpteach_widgets.parts.examples import EXAMPLES

# For familiar names: the first value, and the slider's reach. Any value to ±1000 can be typed.
FAMILIAR = {
    "alpha": (0.33, 0.05, 0.9),
    "gamma": (2.0, 0.2, 8.0),
    "delta": (0.1, 0.01, 1.0),
    "rho": (-0.5, -3.0, 0.9),
    "tau": (0.25, 0.0, 0.9),
    "c_min": (0.6, 0.0, 1.0),
    "A": (1.0, 0.1, 3.0),
    "kappa": (4.0, 0.5, 8.0),
}
SYMBOLS = {"alpha": "α", "gamma": "γ", "delta": "δ", "rho": "ρ", "tau": "τ", "kappa": "κ"}
LEVEL = {"grid": 2, "dpnlp": 3, "simulation": 1, "decomposition": 2, "endogenous grid": 3}


def sliders(utility: str, resources: str) -> list[Slider]:
    found = []
    for name in parameter_names(utility, resources):
        default, low, high = FAMILIAR.get(name, (0.5, -2.0, 4.0))
        stops = np.arange(low, high + 1e-9, 0.01 if high - low < 1.5 else 0.1).round(2).tolist()
        symbol, help = SYMBOLS.get(name, ""), "In your formulas. Type any value to ±1000."
        found.append(
            Slider(
                f"p_{name}", name, default, -1000.0, 1000.0, stops=stops, symbol=symbol, help=help
            )
        )
    return found


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solved(Result):
    """c[shock, point] on `k`: by the `chosen` method if it may be used, and by grid search."""

    model: Any
    k: np.ndarray
    chosen: np.ndarray | None
    check: np.ndarray

    @property
    def theta(self) -> np.ndarray:
        return self.model.chain.values

    @property
    def c(self) -> np.ndarray:
        return self.check if self.chosen is None else self.chosen

    @property
    def saved(self) -> np.ndarray:
        return self.model.F(self.k, self.theta[:, None]).value - self.c


def run(
    utility: str, resources: str, method: str, beta: float, sigma: float, **values: Any
) -> Iterator[Solved]:
    parameters = {name.removeprefix("p_"): value for name, value in values.items()}
    shocks = dp.MarkovChain.rouwenhorst(3, 0.9, sigma) if sigma else None
    model = dp.CustomGrowth(
        utility=utility, resources=resources, parameters=parameters, beta=beta, shocks=shocks
    )
    k, states = np.linspace(*model.domain(), 300), range(3 if sigma else 1)

    def curves(solution: Solution) -> np.ndarray:
        return np.array([solution.rule.period(k[:, None], np.full(len(k), s)).c for s in states])

    finer = method == "grid" and model.concave_utility  # as the answer, and not only as a check
    grid = methods.grid(model, LEVEL["grid"] + finer)
    check, chosen = curves(grid[1]), None
    converged = caveat = False
    if objection := model.objections().get(method):
        message = (
            f"{common.METHODS[method][0]} cannot be trusted here: {objection}. The curves are "
            "from grid search."
        )
    else:
        solve = methods.METHODS[method]
        resolution, solution = grid if method == "grid" else solve(model, LEVEL[method])
        chosen, solution = curves(solution), solution.checked()
        converged, caveat = solution.converged, solution.caveat
        message = f"Solved by {common.METHODS[method][0]}, {resolution}."
        message = solution.message if caveat or not converged else message
    yield Solved(
        converged=converged,
        caveat=caveat,
        iterations=1,
        message=message,
        history=History(),
        model=model,
        k=k,
        chosen=chosen,
        check=check,
    )


def consumption(solved: Solved) -> Figure:
    traces = common.by_shock(solved.k, solved.c.__getitem__, solved.theta, plots.CONSUMPTION)
    return plots.figure("Consumption", "capital k", "c", traces)


def growth(solved: Solved) -> Figure:
    change, rests = solved.saved - solved.k, [rest.k for rest in solved.model.steady_states()]
    traces = common.by_shock(solved.k, change.__getitem__, solved.theta, plots.CAPITAL)
    traces.append(common.level(solved.k, 0))
    traces.append(plots.dots(rests, [0] * len(rests), "βF′ = 1", plots.EXACT, 10, "circle-open"))
    return plots.figure("Where capital grows", "capital k", "k′ − k", traces)


def paths(solved: Solved) -> Figure:
    saved = solved.saved[len(solved.check) // 2]
    k = [solved.k[::37]]
    for _ in range(40):
        k.append(np.interp(k[-1], solved.k, saved))
    traces = [plots.line(None, path, "", plots.CAPITAL, width=1.5) for path in np.transpose(k)]
    return plots.figure("Paths from nine starts, at θ = 1", "period t", "k<sub>t</sub>", traces)


def validity(solved: Solved) -> Sheet:
    objections = solved.model.objections()
    rows: list[Any] = [
        [name, ("no", "different") if method in objections else ("yes", "matched")]
        for method, (name, _) in common.METHODS.items()
    ]
    reasons = [f"Because {reason}." for reason in dict.fromkeys(objections.values())]
    return Sheet("Which methods can be trusted?", ["Method", "Valid"], rows, reasons)


def accuracy(solved: Solved, method: str) -> str:
    if solved.chosen is None or method == "grid":
        return ""
    return (
        f"differs from grid search by {abs(solved.chosen / solved.check - 1).mean():.1e} on average"
    )


def _preset(example: dict[str, Any]) -> dict[str, Any]:
    formulas = {name: example[name] for name in ("utility", "resources", "beta")}
    return formulas | {f"p_{name}": value for name, value in example["parameters"].items()}


TRAP = _preset(EXAMPLES["Poverty trap"])

lab = Lab(
    name="your_model",
    title="Your own growth model",
    settings=[
        Formula(
            "utility",
            "Utility",
            "c^(1 - γ) / (1 - γ)",
            symbol="u(c)",
            typeset=lambda text: mathml(text, ("c",)),
        ),
        Formula(
            "resources",
            "Resources",
            "θ k^α + (1 - δ) k",
            symbol="c + k′",
            typeset=lambda text: mathml(text, ("k", "theta")),
        ),
        Choice(
            "method",
            "Method",
            "dpnlp",
            {method: name for method, (name, _) in common.METHODS.items()},
        ),
        common.beta(0.95, 0.7, 0.99, folded=True),
        Slider(
            "sigma",
            "Size of shocks",
            0.0,
            0.0,
            0.05,
            0.005,
            symbol="σ",
            folded=True,
            help="θ takes three values, with persistence 0.9.",
        ),
    ],
    extra=sliders,
    run=run,
    figures=[consumption, growth, paths, validity],
    accuracy=accuracy,
    presets={
        **{name: _preset(example) for name, example in EXAMPLES.items() if name != "Poverty trap"},
        "Break: a poverty trap": TRAP,
        "Repair: grid search": TRAP | {"method": "grid"},
    },
)

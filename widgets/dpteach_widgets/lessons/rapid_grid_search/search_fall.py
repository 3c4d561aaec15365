"""Why one fall rules out everything beyond it."""

from collections.abc import Iterator

import numpy as np
from plotly.graph_objects import Figure

from dpteach.results import History, Result, immutable
from dpteach_widgets import Choice, Lab, Slider, plots
from dpteach_widgets.charts import curves
from dpteach_widgets.frame import marks

X = np.arange(201) / 200
SHAPES = {"smooth": "Concave and smooth", "kinked": "Concave, with kinks", "peaks": "Two peaks"}


@immutable
class Fall(Result):
    """Two points, the `higher` and the `lower`, and which of X lie `beyond` the lower."""

    shape: str
    higher: float
    lower: float
    beyond: np.ndarray

    def panels(self) -> list[Figure]:
        """What `plot` draws."""
        return [ceiling(self)]


def f(shape: str, x: np.ndarray) -> np.ndarray:
    if shape == "smooth":
        return 1 - 2.2 * (x - 0.32) ** 2
    if shape == "kinked":
        return np.min([0.5 + 3 * x, 0.8 + 0.6 * x, 1.15 - 0.5 * x, 2.05 - 2 * x], axis=0)
    return 0.8 * np.exp(-(((x - 0.3) / 0.3) ** 2)) + np.exp(-(((x - 0.85) / 0.06) ** 2))


def run(first: float, second: float, shape: str) -> Iterator[Fall]:
    pair = np.array([first, second])
    lower, higher = pair[f(shape, pair).argsort()]
    least, most = np.sort(f(shape, pair))
    beyond = ((X - lower) * np.sign(lower - higher) > 0) & (most - least > 1e-12)
    sound = bool((f(shape, X[beyond]) < least).all())
    message = f"Two evaluations rule out {beyond.mean():.0%} of the range."
    if most - least <= 1e-12:
        message = "The two points are equally high, so there is no fall to follow."
    if not sound:
        message = "Some points beyond the fall are higher: this objective is not concave."
    yield Fall(
        converged=sound,
        iterations=1,
        message=message,
        history=History(),
        shape=shape,
        higher=float(higher),
        lower=float(lower),
        beyond=beyond,
    )


def ceiling(fall: Fall) -> Figure:
    pair, x = np.array([fall.higher, fall.lower]), X[fall.beyond]
    heights = f(fall.shape, pair)
    traces = [plots.line(X, f(fall.shape, X), "f", plots.EXACT, width=1.6)]
    if len(x):
        x = np.sort(np.r_[fall.lower, x])
        line = heights[1] + (x - fall.lower) * np.diff(heights) / np.diff(pair)
        traces += [
            marks.decoration(
                plots.band(x, np.minimum(line, -0.2), line, "ruled out", plots.RED, 0.15)
            ),
            plots.line(x, line, "ceiling", plots.RED, "dash"),
            plots.line(pair, heights, "the fall", plots.BLUE, width=3),
        ]
    names: plots.Trace = {"text": ["x<sub>1</sub>", "x<sub>2</sub>"], "textposition": "top center"}
    names |= {"mode": "markers+text", "textfont": {"size": 17}}
    traces.append(
        curves.unlisted(plots.dots(pair, heights, "the two points", plots.BLUE, 13, **names))
    )
    return plots.figure(
        "Beyond a fall, a concave function stays under the line",
        "choice x",
        "objective f(x)",
        traces,
        x_range=(-0.02, 1.02),
        y_range=(-0.1, 1.2),
    )


lab = Lab(
    name="search_fall",
    title="What one fall proves",
    settings=[
        Slider("first", "One point", 0.35, 0.0, 1.0, 0.05, help="The higher is x<sub>1</sub>."),
        Slider("second", "Another point", 0.6, 0.0, 1.0, 0.05, help="The lower is x<sub>2</sub>."),
        Choice("shape", "Objective", "smooth", SHAPES, help="The proof needs concavity."),
    ],
    run=run,
    figures=[ceiling],
    presets={
        "A fall to the left": {"second": 0.15},
        "Kinks": {"shape": "kinked"},
        "Break: two peaks": {"shape": "peaks"},
    },
)

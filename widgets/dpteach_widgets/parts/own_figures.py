"""The four panels of "Your own model". Each shows what suits the kind of model and its horizon."""

from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from dpteach_widgets.frame import plots
from dpteach_widgets.frame.panels import Sheet
from dpteach_widgets.parts import common
from dpteach_widgets.parts.own_model import Solved

PERIODS = 40


def _dated(solved: Solved, title: str) -> str:
    return f"{title} at date {solved.solution.date}" if solved.finite else title


def choice(solved: Solved) -> Figure:
    k = solved.k
    if not solved.model.discrete:
        traces = common.by_shock(k, solved.c.__getitem__, solved.theta, plots.CONSUMPTION)
        return plots.figure(_dated(solved, "Consumption"), "capital k", "c", traces)
    if len(solved.theta) > 2 * len(k) / 3:  # as with job offers, the shock is what matters
        start = _start(solved)
        traces = [plots.dots(solved.theta, solved.saved[:, k == start][:, 0], "", plots.CAPITAL)]
        return plots.figure(_dated(solved, f"The best choice at x = {start:g}"), "θ", "x′", traces)
    traces = common.by_shock(k, solved.saved.__getitem__, solved.theta, plots.CAPITAL)
    if len(k) <= 50:
        traces = [t | {"mode": "lines+markers", "marker": {"size": 5}} for t in traces]
    traces.append(plots.line(k[[0, -1]], k[[0, -1]], "x′ = x", plots.EXACT, "dot", 1.2))
    return plots.figure(_dated(solved, "The best choice"), "state x", "x′", traces)


def growth_or_value(solved: Solved) -> Figure:
    if solved.model.discrete:
        value = solved.solution.rule.V
        traces = common.by_shock(solved.k, value.__getitem__, solved.theta, plots.VALUE)
        return plots.figure(_dated(solved, "Value"), "state x", "V", traces)
    change = solved.saved - solved.k
    traces = common.by_shock(solved.k, change.__getitem__, solved.theta, plots.CAPITAL)
    traces.append(common.level(solved.k, 0))
    rests = [k for k, _ in solved.model.steady_states() if solved.k[0] <= k <= solved.k[-1]]
    if rests and not solved.finite:
        traces.append(
            plots.dots(rests, [0] * len(rests), "βF′ = 1", plots.EXACT, 10, "circle-open")
        )
    return plots.figure(_dated(solved, "Where capital grows"), "capital k", "k′ − k", traces)


def _rules(solved: Solved, periods: int) -> Any:
    return solved.solution.rules(None) if solved.finite else [solved.solution.rule] * periods


def _start(solved: Solved) -> float:
    """The lowest state, unless that could never be left: an empty mine."""
    return float(solved.k[0] if (solved.saved[:, 0] != solved.k[0]).any() else solved.k[-1])


def paths(solved: Solved) -> Figure:
    first = solved.solution.date if solved.finite else 0
    if solved.model.discrete:
        rules, chain = _rules(solved, PERIODS), solved.model.chain
        x, shocks = [_start(solved)], chain.states(np.random.default_rng(0), 1, len(rules) - 1)[0]
        for rule, shock in zip(rules, shocks, strict=True):
            x.append(rule.table[shock, solved.model.place(np.array(x[-1:]))[0]])
            if np.isnan(x[-1]):
                break
        t = first + np.arange(len(rules) + 1)
        traces = [plots.curve(t[: len(x)], x, "state x", plots.CAPITAL)]
        if len(chain.values) > 1:
            traces.append(plots.dots(t[:-1], chain.values[shocks], "shock θ", plots.GREY, 5))
        return plots.figure("One history", "period t", "x<sub>t</sub>", traces)
    shock, k = int(solved.model.chain.nearest(np.median(solved.theta))), [solved.k[::37]]
    for rule in _rules(solved, PERIODS):
        if solved.finite:
            k.append(np.interp(k[-1], rule.grid, rule.table[shock]))
        else:  # a path that leaves the range ends there
            inside = np.where(k[-1] <= solved.k[-1] * (1 + 1e-9), k[-1], np.nan)
            k.append(np.interp(inside, solved.k, solved.saved[shock]))
    t = first + np.arange(len(k))
    traces = [plots.line(t, path, "", plots.CAPITAL, width=1.5) for path in np.transpose(k)]
    title = f"Paths from nine starts, at θ = {solved.theta[shock]:.3g}"
    return plots.figure(title, "period t", "k<sub>t</sub>", traces)


def paths_or_wealth(solved: Solved, shocks: str) -> Figure:
    model, solution = solved.model, solved.solution
    risky = shocks == "levels" and not (model.discrete or solved.finite)
    if not (risky and model.long_run.settles and solution.converged):
        return paths(solved)
    shares = solution.stationary(solution.grid[len(solution.grid) // 2]).sum(axis=0)
    traces = [plots.line(solution.grid, shares.cumsum(), "", plots.CAPITAL)]
    title = f"Wealth in the long run: mean {shares @ solution.grid:.3g}"
    return plots.figure(title, "capital k", "share with k or less", traces, y_range=(0, 1.03))


def _date_by_date(solved: Solved) -> Figure:
    rules, k = solved.solution.rules(None), solved.k
    shock, discrete = len(solved.theta) // 2, solved.model.discrete
    colour, traces = plots.CAPITAL if discrete else plots.CONSUMPTION, []
    for later in np.unique(len(rules) - np.geomspace(1, len(rules), 7).round().astype(int))[::-1]:
        state = k[:, None], np.full(len(k), shock)
        y = rules[later].table[shock] if discrete else rules[later].period(*state).c
        named = later in (0, len(rules) - 1)
        name, dash = f"date {solved.solution.date + later}" * named, "dash" if later else "solid"
        shade = plots.faded(colour, 1 if named else 0.4)
        traces.append(plots.line(k, y, name, shade, dash if named else "solid", 1.2 + named))
    labels = ("state x", "x′") if discrete else ("capital k", "c")
    return plots.figure("The policy, from the last date back", *labels, traces)


def validity(solved: Solved) -> Sheet | Figure:
    if solved.finite:
        return _date_by_date(solved)
    if solved.model.discrete:
        shares = solved.solution.stationary(start := _start(solved)).sum(axis=0)
        traces = [plots.bars(solved.k, shares, "", plots.CAPITAL)]
        return plots.figure(f"The long run, from x = {start:g}", "state x", "probability", traces)
    objections = solved.model.objections()
    rows: list[Any] = [
        [name, ("no", "different") if method in objections else ("yes", "matched")]
        for method, (name, _) in common.METHODS.items()
    ]
    refused: dict[str, list[str]] = {reason: [] for reason in objections.values()}
    for method, reason in objections.items():
        refused[reason].append(common.METHODS[method][0])
    reasons = [f"{', '.join(names)}: {reason}." for reason, names in refused.items()]
    return Sheet("Which methods can be trusted?", ["Method", "Valid"], rows, reasons)


def accuracy(solved: Solved, method: str) -> str:
    if solved.chosen is None or method == "grid":
        return ""
    gap = abs(solved.chosen - solved.check).mean() / abs(solved.check).mean()
    return f"differs from grid search by {gap:.1e} on average"

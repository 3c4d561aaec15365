"""Models that are given by formulas: the course's, and the student's own."""

from typing import Any

from dpteach_widgets.scripts.writing import (
    CRRA,
    SHOW,
    Code,
    Moment,
    Script,
    assign,
    call,
    literal,
    solve,
    uploaded,
)

SHOCKS = Code("shocks")
BY_COMPARE = """\
# This method's policy, at the third of its levels of effort.
race = dp.compare(model, methods=[{method}], effort=3)
result = race.table[{method}].solution"""
METHODS: dict[str, tuple[str, dict[str, Any]]] = {
    "dpnlp": ("solve_dpnlp", {"degree": 16}),
    "simulation": ("solve_simulation", {"degree": 3, "T": 1000}),
    "endogenous grid": ("solve_endogenous_grid", {"points": 540}),
}


def savings(
    now: Moment,
    points: int,
    risk: float = 0.5,
    stay: float = 0.9,
    R: float = 1.02,
    beta: float = 0.95,
    gamma: float = 2.0,
    limit: float = 0.0,
    top: float = 20.0,
) -> Script:
    income = f"""\
{assign(risk=risk, stay=stay)}
income = dp.MarkovChain([1 - risk, 1 + risk], [[stay, 1 - stay], [1 - stay, stay]])"""
    model = call(
        "model = dp.CustomGrowth",
        utility=CRRA,
        resources="R k + θ",
        parameters={"gamma": gamma, "R": R},
        beta=beta,
        shocks=Code("income"),
        least_capital=limit,
        capital_range=(limit, top),
    )
    return [income, model, solve(now.step, "solve_endogenous_grid", points=points, tol=1e-8), SHOW]


def endogenous(now: Moment, points: int) -> Script:
    return savings(now, points)


def inventory(
    now: Moment, K: float, h: float, p: float, beta: float, method: str, search: str
) -> Script:
    demand = "demand = dp.MarkovChain(np.arange(7), np.full((7, 7), 1 / 7))"
    reward = "p min(x, θ) - (x' - max(x - θ, 0)) - K (x' > max(x - θ, 0)) - h x' if x' >= x - θ"
    model = call(
        "model = dp.CustomModel",
        reward=reward,
        states=Code("range(61)"),
        parameters={"K": K, "h": h, "p": p},
        beta=beta,
        shocks=Code("demand"),
    )
    howard = 2000 if method == "policy" else 0
    return [
        f"{demand}\n{model}",
        solve(now.step, "solve_grid", search=search, howard=howard, tol=1e-6),
        SHOW,
    ]


def replacement(now: Moment, K: float, m: float, beta: float) -> Script:
    reward = "-m x - K (x' = 0) if x' = 0 or x' = x + 1"
    model = call(
        "model = dp.CustomModel",
        reward=reward,
        states=Code("range(61)"),
        parameters={"K": K, "m": m},
        beta=beta,
    )
    return [model, solve(now.step, "solve_grid", howard=2000, tol=1e-6), SHOW]


def job_search(now: Moment, b: float, spread: float, beta: float) -> Script:
    offers = f"offers = 10 + {literal(spread)} * np.linspace(-1, 1, 41)"
    model = call(
        "model = dp.CustomModel",
        reward="(x' if x' > 0 else b) if x' = x or x = 0 and x' = θ",
        states=Code("[0, *offers]"),
        parameters={"b": b},
        beta=beta,
        shocks=Code("dp.MarkovChain(offers, np.full((41, 41), 1 / 41))"),
    )
    return [f"{offers}\n{model}", solve(now.step, "solve_grid", howard=300, tol=1e-6), SHOW]


def own_model(now: Moment, **given: Any) -> Script:
    shown = now.result_at(0)  # the lab suits its grids and its method to the model
    model, points, method = shown.model, len(getattr(shown.solution, "grid", ())), given["method"]
    if given["finite"]:
        chosen = not model.discrete and model.concave_utility
        solved = solve(now.step, "solve_backward", T=given["T"], points=points if chosen else None)
    elif model.discrete:
        solved = solve(None, "solve_grid", search=given["search"])
    elif method in model.objections():
        solved = (
            "# The method that you chose cannot be trusted on this model: print(model) says why.\n"
        )
        solved += _on_a_grid(model, points)
    elif method == "grid":
        solved = _on_a_grid(model, points if model.interior or not model.concave_utility else None)
    elif method not in METHODS:
        solved = BY_COMPARE.format(method=literal(method))
    else:
        solved = solve(None, METHODS[method][0], **METHODS[method][1])
    shocks = _shocks(**given)
    return [shocks, _model(model, {"shocks": SHOCKS} if shocks else {}, **given), solved, SHOW]


def _on_a_grid(model: Any, points: int | None) -> str:
    search = "monotone" if model.concave_utility else "brute"
    quickly = {"howard": 30, "start": "coarse"} if model.interior or search == "brute" else {}
    options: dict[str, Any] = {"points": points, "search": search, **quickly}
    return solve(None, "solve_grid", **options)


def _shocks(chain: str, shocks: str, sigma: float, levels: int, keep: float, **given: Any) -> str:
    if chain:
        return uploaded(chain, "shocks", "read_markov_chain")
    if shocks == "levels":
        return f"""\
{assign(levels=levels, keep=keep)}
{call("values = np.linspace", given["theta_low"], given["theta_high"], Code("levels"))}
shocks = dp.MarkovChain(values, keep * np.eye(levels) + (1 - keep) / levels)"""
    return call("shocks = dp.MarkovChain.rouwenhorst", 3, rho=0.9, sigma=sigma) if sigma else ""


def _model(model: Any, risk: dict[str, Code], low: float, spacing: float, **given: Any) -> str:
    shared = {"parameters": dict(model.parameters), "beta": model.beta, **risk}
    if model.discrete:
        states = Code(f"{literal(low)} + {literal(spacing)} * np.arange({len(model.states)})")
        return call("model = dp.CustomModel", reward=model.reward, states=states, **shared)
    ends = {"least_capital": model.least_capital, "capital_range": model.capital_range}
    shared |= {name: end for name, end in ends.items() if end is not None}
    return call(
        "model = dp.CustomGrowth", utility=model.utility, resources=model.resources, **shared
    )

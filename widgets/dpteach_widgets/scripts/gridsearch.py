"""Value iteration, backward induction and the life cycle."""

from typing import Any

from dpteach_widgets.scripts.writing import (
    CRRA,
    MODEL,
    SHOW,
    Code,
    Moment,
    Script,
    assign,
    call,
    solve,
    uploaded,
)

GUESSES = {"wild": "5 * np.sin(20 * x)", "falling": "10 - 10 * x"}
REMEMBERS = {"rapid": None, "both": True, "neither": False}


def cake(now: Moment, T: int, beta: float, gamma: float, points: int) -> Script:
    model = call(
        "model = dp.CustomGrowth",
        utility=CRRA,
        resources="k",
        parameters={"gamma": gamma},
        beta=beta,
        capital_range=(0, 1),
    )
    return [model, solve(now.step, "solve_backward", T=T, points=points), SHOW]


def bellman(
    now: Moment,
    points: int,
    low: float,
    high: float,
    beta: float,
    gamma: float,
    howard: int,
    guess: str,
) -> Script:
    model = f"""\
{call("model = dp.Growth", beta=beta, gamma=gamma)}
{call("grid = np.linspace", low, high, points)} * model.steady_state().k"""
    if guess in GUESSES:
        model += f"\nx = np.linspace(0, 1, len(grid))\nguess = {GUESSES[guess]}"
        guess = Code("guess")
    solved = solve(
        now.step, "solve_grid", grid=Code("grid"), search="monotone", howard=howard, start=guess
    )
    return [model, solved, SHOW]


def _life_cycle_model(table: str, **economy: Any) -> str:
    if not table:
        return call("model = dp.LifeCycle", **economy)
    economy |= {"survival": Code("survival"), "efficiency": Code("efficiency")}
    read = uploaded(table, "survival, efficiency", "read_life_table")
    return f"{read}\n\n{call('model = dp.LifeCycle', **economy)}"


def life_cycle(
    now: Moment, points: int, search: str, memory: str, table: str, **given: Any
) -> Script:
    names = ("calibration", "replacement", "longevity", "beta", "gamma")
    model = _life_cycle_model(table, **{name: given[name] for name in names})
    solved = solve(
        now.step, "solve_life_cycle", points=points, search=search, memory=REMEMBERS[memory]
    )
    return [model, solved, SHOW]


def life_cycle_cost(now: Moment, points: int, memory: str, table: str = "") -> Script:
    options = {"points": points, "search": Code("search"), "memory": REMEMBERS[memory]}
    race = f"""\
# One pass through life at the first guess of prices, by each search.
for search in ["bracketing", "monotone", "rapid"]:
{call("    result = dp.solve_life_cycle.quietly", MODEL, **options, max_iter=1)}
    print(search, result.evaluations, "evaluations")"""
    return [_life_cycle_model(table), race, "result.plot().show()"]


def welfare(
    now: Moment, calibration: str, longevity: float, beta: float, gamma: float, table: str = ""
) -> Script:
    model = _life_cycle_model(
        table, calibration=calibration, longevity=longevity, beta=beta, gamma=gamma
    )
    rates = assign(rates=now.so_far([n / 10 for n in range(9)]))
    over = {"replacement": Code("rates")}
    swept = call(
        "frame = dp.sweep",
        Code("dp.solve_life_cycle"),
        MODEL,
        over,
        points=2049,
        search="monotone",
        tol=2e-3,
    )
    show = """\
print(frame[["replacement", "welfare", "interest_rate", "converged", "caveat"]])
px.line(frame, x="replacement", y="welfare", markers=True).show()"""
    return [f"{model}\n{rates}", swept, show]

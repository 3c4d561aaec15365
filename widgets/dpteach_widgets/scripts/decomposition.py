"""Paths, scenarios and many countries."""

from typing import Any

from dpteach_widgets.scripts.writing import (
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


def _three_levels(size: float, stay: float) -> str:
    return f"""\
{assign(size=size, stay=stay)}
transition = np.where(np.eye(3), stay, (1 - stay) / 2)
shocks = dp.MarkovChain([1 - size, 1, 1 + size], transition)"""


def _sample(now: Moment, scenarios: int, **options: Any) -> str:
    """A smaller sample is the start of a larger, so a step is a number of scenarios."""
    scenarios = scenarios if now.step is None else len(now.result_at(now.step).solved)
    return solve(None, "solve_scenarios", scenarios=scenarios, **options)


def path(
    now: Moment, alpha: float, beta: float, gamma: float, delta: float, **options: Any
) -> Script:
    model = call("model = dp.Growth", alpha=alpha, beta=beta, gamma=gamma, delta=delta)
    names = ("T", "k0", "method", "terminal", "epsilon", "subproblem", "start", "stop", "tol")
    options = {name: options[name] for name in names}
    return [model, solve(now.step, "solve_path", **options, max_iter=5000), SHOW]


def messages(now: Moment, method: str, harvest: float, delta: float) -> Script:
    model = f"""\
{call("model = dp.Growth", beta=0.95, delta=delta)}
theta = np.ones(31)
theta[15] += {literal(harvest)}  # one good harvest"""
    known: dict[str, Any] = {"T": 30, "k0": Code("model.steady_state().k"), "theta": Code("theta")}
    return [
        model,
        solve(now.step, "solve_path", **known, method=method, start="flat", tol=1e-4),
        SHOW,
    ]


def arrivals(
    now: Moment, scenarios: int, size: float, stay: float, seed: int, chain: str = ""
) -> Script:
    shocks = uploaded(chain, "shocks", "read_markov_chain") if chain else _three_levels(size, stay)
    model = f"{shocks}\nmodel = dp.Growth(beta=0.99, shocks=shocks)"
    return [model, _sample(now, scenarios, T=50, k0=0.1, seed=seed, method="newton"), SHOW]


def scenarios(now: Moment, size: float, stay: float, chain: str, **given: Any) -> Script:
    shocks = uploaded(chain, "shocks", "read_markov_chain") if chain else _three_levels(size, stay)
    economy = {name: given[name] for name in ("beta", "gamma", "delta")}
    model = call("model = dp.Growth", **economy, shocks=Code("shocks"))
    names = ("scenarios", "T", "seed", "k0", "method", "terminal", "stop")
    return [
        shocks,
        model,
        _sample(now, **{name: given[name] for name in names}, max_iter=5000),
        SHOW,
    ]


def countries(now: Moment, countries: int, spread: float, **given: Any) -> Script:
    economy = {name: given[name] for name in ("alpha", "phi", "rho", "sigma")}
    model = call("model = dp.International", countries=countries, **economy)
    options = {name: given[name] for name in ("scenarios", "T", "seed", "terminal")}
    if spread and countries > 1:
        options["k0"] = Code(f"1 + {literal(spread)} * np.linspace(-1, 1, model.countries)")
    return [model, _sample(now, **options), SHOW]


def capital_flows(
    now: Moment, countries: int, phi: float, rho: float, shock: float, date: int
) -> Script:
    luck = f"""\
{assign(shock=shock, rho=rho, date=date)}
theta = np.ones((301, model.countries))
theta[date:, 0] = np.exp(shock * rho ** np.arange(301 - date))  # one country is lucky"""
    model = call("model = dp.International", countries=countries, phi=phi)
    return [model, luck, solve(now.step, "solve_path", T=300, theta=Code("theta")), SHOW]


def world_methods(now: Moment, countries: int, phi: float, T: int, sweeps: int) -> Script:
    model = f"""\
{call("model = dp.International", countries=countries, phi=phi)}
{call("theta = dp.solve_scenarios", Code("model"), T=T, scenarios=1)}.theta[0]  # one future"""
    known = {name: Code(name) for name in ("theta", "method")}
    race = f"""\
{assign(methods=now.so_far(["newton", "krylov", "sequential", "parallel"]))}
results = []
for method in methods:
{call("    result = dp.solve_path", Code("model"), T=T, **known, max_iter=sweeps)}
    print(method, result)
    results.append(result)"""
    return [model, race, "results[0].plot(*results[1:], labels=methods).show()"]


def world_size(now: Moment, countries: int, T: int) -> Script:
    sizes = [size for size in (1, 2, 4, 10, 20, 35, 50, 75, 100, 150, 200) if size < countries]
    timing = f"""\
rows = []
for countries in {literal(now.so_far([*sizes, countries]))}:
    model, times = dp.International(countries=countries), []
    for _ in range(3):  # the best of three
        started = time.perf_counter()
        result = dp.solve_scenarios(model, T={literal(T)}, scenarios=1)
        times.append(time.perf_counter() - started)
    rows.append((countries, 1000 * min(times)))"""
    show = """\
frame = pd.DataFrame(rows, columns=["countries", "milliseconds"])
print(frame)
px.line(frame, x="countries", y="milliseconds", markers=True).show()"""
    return [timing, show]

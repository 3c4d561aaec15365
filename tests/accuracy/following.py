"""Solves that go wrong at random, and a reader who does what their messages say."""

import inspect
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import dpteach as dp
from dpteach.core.solution import Solution
from dpteach.messages import Direction, causes, remedies
from tests.accuracy import families


class Call(NamedTuple):
    solver: str
    model: Any
    options: dict

    def run(self):
        return getattr(dp, self.solver).quietly(self.model, **self.options)


def is_clean(result):
    return result.converged and not result.caveat


def growth(rng, shocks=True, **fixed):
    process = dp.AR1(rng.uniform(0, 0.95), rng.uniform(0.005, 0.06)) if shocks else None
    drawn = {
        "alpha": rng.uniform(0.2, 0.45),
        "beta": rng.uniform(0.85, 0.99),
        "gamma": float(np.exp(rng.uniform(-0.7, 2))),
        "delta": float(rng.choice([0.025, 0.1, 1])),
    }
    return dp.Growth(**drawn | fixed, shocks=process)


def draw(seed):
    """Each solver in turn, with one setting that is likely to be too poor."""
    rng = np.random.default_rng([3, seed])

    def one_of(*options):
        return options[rng.integers(len(options))]

    def some(low, high):
        return int(np.exp(rng.uniform(np.log(low), np.log(high))))

    model = growth(rng, shocks=rng.random() < 0.5)
    k = model.steady_state().k
    saver = families.saver(seed)[0]
    narrow = replace(saver, capital_range=(saver.limit, rng.uniform(0.5, 3)))
    few, quick = {"max_iter": some(2, 8)}, {"search": "auto"}
    match seed % 12:
        case 0:
            grids = [np.linspace(a * k, b * k, some(30, 300)) for a, b in ((0.5, 0.9), (0.3, 2))]
            poor = [{"points": some(10, 300)}, {"tol": 3.0}, few, *({"grid": g} for g in grids)]
            return Call("solve_grid", model, {"search": "monotone"} | one_of(*poor))
        case 1:
            poor = one_of((saver, {"points": some(50, 3000)}), (narrow, {}), (saver, {}))
            return Call("solve_grid", poor[0], quick | poor[1])
        case 2:
            return Call("solve_grid", families.climber(seed // 12)[0], quick)
        case 3:
            poor = [{"points": some(4, 40)}, {"tol": 0.1}, few, {"domain": (0.5 * k, 0.9 * k)}]
            calls = [(model, each) for each in poor] + [(narrow, {}), (saver, poor[0])]
            return Call("solve_endogenous_grid", *one_of(*calls))
        case 4:
            cake = dp.CustomGrowth(
                utility="ln c", resources="k", beta=model.beta, capital_range=(0, 1)
            )
            options = {"T": some(3, 80)} | one_of({}, {"points": some(30, 2000)})
            return Call("solve_backward", one_of(cake, saver, growth(rng, False)), options)
        case 5:
            degree = some(3, 16)
            poor = [{"degree": some(2, 6)}, {"degree": degree, "nodes": degree + some(1, 4)}]
            poor += [poor[1] | {"shape": False}, {"max_iter": 1}, {"domain": (0.5 * k, 0.9 * k)}]
            labor = dp.LaborGrowth(beta=min(model.beta, 0.96), gamma=model.gamma)
            calls = [(growth(rng, False), each) for each in poor[:4]] + [(labor, poor[2])]
            return Call("solve_dpnlp", *one_of(*calls, (replace(model, shocks=None), poor[4])))
        case 6:
            poor = [{}, {"degree": some(1, 4)}, {"degree": 3, "fit": "level"}, {"method": "pea"}]
            poor += [{"degree": 3, "max_iter": 20}, {"degree": 3, "bounds": (0.97, 1.03)}]
            patient = growth(rng, beta=rng.uniform(0.85, 0.96))
            return Call("solve_simulation", patient, {"T": 300} | one_of(*poor))
        case 7:
            model = dp.TwoSector(rho=one_of(0.0, 0.5, 0.95), sigma=rng.uniform(0.002, 0.03))
            return Call(
                "solve_simulation", model, {"T": 400, "start": one_of("printed", "repaired")}
            )
        case 8:
            poor = [{"method": "parallel", "max_iter": 30}, {"stop": "objective"}, {"tol": 1e-17}]
            poor += [{"T": 2, "k0": 0.01 * k}, {"T": 3, "terminal": 50 * k}]
            poor += [{"terminal": "barrier", "T": 600, "method": "parallel", "max_iter": 500}]
            return Call("solve_path", growth(rng, False), {"T": 60, "k0": 0.5 * k} | one_of(*poor))
        case 9:
            world = dp.International(countries=some(1, 5), sigma=rng.uniform(0.005, 0.05))
            poor = one_of({"method": "parallel", "max_iter": 20}, {"stop": "objective"}, few)
            options = {"T": 30, "scenarios": 4, "k0": 1.0} | poor
            return Call("solve_scenarios", one_of(world, growth(rng)), options)
        case 10:
            top = one_of(None, rng.uniform(3, 6))
            life = dp.LifeCycle(replacement=rng.uniform(0, 0.6), max_assets=top)
            poor = one_of(
                {"points": some(30, 300)}, {"points": 513}, {"points": 513, "max_iter": 2}
            )
            return Call("solve_life_cycle", life, quick | poor)
    if rng.random() < 0.3:
        two = dp.TwoCountry(beta=rng.uniform(0.9, 0.96), gamma=0.5, eta=one_of(0.0, 0.2))
        return Call("solve_reference", *one_of((two, {}), (model, {"tol": 1e-3})))
    recursive = dp.EpsteinZin(beta=rng.uniform(0.9, 0.97), psi=one_of(0.1, 0.5, 1.2), A=0.2)
    poor = one_of({"points": some(30, 3000)}, {"max_iter": 2})
    return Call("solve_epstein_zin", recursive, {"states": 3} | poor)


def present_value(call, result, name):
    """What the argument was, as far as a reader can tell."""
    if call.options.get(name) is not None:
        return call.options[name]
    if name in ("points", "grid"):
        return len(result.grid) if name == "points" else result.grid
    if name == "nodes":
        return len(result.nodes)
    if name in ("degree", "domain", "tol") and getattr(result, name, None) is not None:
        return getattr(result, name)
    if name == "sigma" and not hasattr(call.model, name):
        return call.model.shocks.sigma
    usual = {"howard": 10, "max_iter": result.iterations, "tol": 1e-8, "epsilon": 1e-4}
    usual |= {"bounds": (0.2, 5), "shape_nodes": 100, "degree": 1, "mu": 0.5}
    parameter = inspect.signature(getattr(dp, call.solver)).parameters.get(name)
    given = getattr(call.model, name, None) if parameter is None else parameter.default
    return given or usual[name]


def new_value(remedy, now):
    """The advised value, or else a good step in the advised direction."""
    name, direction, value = remedy.argument, remedy.direction, remedy.value
    if name == "grid" and direction is Direction.RAISE:
        return np.interp(np.linspace(0, 1, value), np.linspace(0, 1, len(now)), now)
    if name == "grid":
        return np.linspace(*new_value(replace(remedy, argument="range"), now[[0, -1]]), len(now))
    if value is not None:
        return value
    if direction is Direction.SET:  # any other
        return now + 1
    if direction in (Direction.RAISE, Direction.LOWER):
        if name == "degree":
            return max(now + max(1, now // 2) * (1 if direction is Direction.RAISE else -1), 1)
        factor = {"max_iter": 30, "tol": 1e3, "epsilon": 1e3, "k0": 10}.get(name, 2)
        return type(now)(now * factor if direction is Direction.RAISE else now / factor)
    low, high = now
    if direction is Direction.NARROW:
        return low + 0.2 * (high - low), high - 0.2 * (high - low)
    lower = low / 2 if direction is not Direction.WIDEN_UP and low > 0 else low
    return lower, high if direction is Direction.WIDEN_DOWN else high + 2 * (high - low)


def followed(call, result, remedy):
    if remedy.argument == "solver":
        return Call(remedy.value, call.model, {"T": 10} if remedy.value == "solve_backward" else {})
    model, options = call.model, dict(call.options)
    for each in (remedy, *remedy.also):
        name, so_far = each.argument, Call(call.solver, model, options)
        needs_present = each.value is None or name == "grid"
        value = new_value(each, present_value(so_far, result, name) if needs_present else None)
        if name in inspect.signature(getattr(dp, call.solver)).parameters:
            options[name] = value
        elif hasattr(model, name):
            model = replace(model, **{name: value})
        else:
            model = replace(model, shocks=replace(model.shocks, **{name: value}))
    return Call(call.solver, model, options)


def distance(result):
    """From a right answer, by the result's own measure."""
    if isinstance(result, Solution) and result.converged:
        return result.accuracy().policy_error
    if isinstance(getattr(result, "error", None), float):
        return result.error
    for name in ("residual", "residuals", "error_bound", "change"):
        if hasattr(result, name):
            figure = getattr(result, name)
            return float(np.max(getattr(figure, "largest", figure)))
    if "gap" in result.history and result.converged:
        return result.grid[1]
    return result.history["gap" if "gap" in result.history else "change"][-1]


def is_nearer(before, after):
    if is_clean(after) or after.converged > before.converged:
        return True
    has_lost_a_caveat = bool(causes(before.message) - causes(after.message))
    return after.converged == before.converged and (
        has_lost_a_caveat or distance(after) < distance(before)
    )


def faults(seed):
    """How many remedies were followed, and what went wrong with any of them."""
    call = draw(seed)
    result, found = call.run(), []
    advised = [] if is_clean(result) else remedies(result.message)
    for remedy in advised:
        try:
            after = followed(call, result, remedy).run()
        except dp.InputError as error:
            found.append(f"{call.options}: {result.message} → {remedy} is refused: {error}")
            continue
        if not is_nearer(result, after):
            found.append(f"{call.options}: {result.message} → {remedy} → {after.message}")
    if not (is_clean(result) or advised or "no other method" in result.message):
        found.append(f"{call.options}: {result.message} → no remedy")
    return len(advised), found

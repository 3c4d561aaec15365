"""Small specimens of the kinds of model and result that the first release's record lacks."""

import math
from itertools import islice

import numpy as np

import dpteach as dp
import dpteach_widgets as widgets
from dpteach_widgets import lesson


# Recorded pickles name these three functions, so they must stay in this module.
def utility(c):
    return math.log(c)


def resources(k, theta, alpha):
    return theta * k**alpha


def reward(x, x_next):
    return -((x_next - 0.6 * x - 1.1) ** 2)


def _question():
    try:
        dp.read_markov_chain(b"0.9 0.1\n0.2 0.8")
    except dp.InputError as error:
        return error


def other_kinds():
    chain = dp.MarkovChain([0.9, 1.1], [[0.8, 0.2], [0.2, 0.8]])
    shared = {"parameters": {"alpha": 0.3}, "beta": 0.9, "shocks": chain}
    growth = dp.Growth(beta=0.9, gamma=2, delta=0.2, shocks=chain)
    persistent = dp.Growth(beta=0.9, gamma=2, delta=0.2, shocks=dp.AR1(0.8, 0.02))
    typed = dp.CustomGrowth(utility="ln c", resources="θ k^alpha", **shared)
    household = dp.CustomGrowth(
        utility="-1/c",
        resources="1.02 k + θ",
        beta=0.9,
        shocks=chain,
        least_capital=0,
        capital_range=(0, 3),
    )
    discrete = dp.CustomModel(reward="-(x' - alpha x - 2θ)^2", states=range(6), **shared)
    world = dp.International(countries=2)
    labor = dp.LaborGrowth(shocks=chain)
    plane = -np.add.outer((np.arange(9) - 2.2) ** 2, (np.arange(9) - 5.1) ** 2)
    found = {
        "growth_with_chain": growth,
        "growth_with_ar1": persistent,
        "growth_of_formulas": typed,
        "growth_of_functions": dp.CustomGrowth(utility=utility, resources=resources, **shared),
        "household": household,
        "CustomModel": discrete,
        "model_of_function": dp.CustomModel(reward=reward, states=range(6), beta=0.9),
        "own_life_cycle": dp.LifeCycle(survival=np.linspace(1, 0.9, 65), gamma=3),
        "world_path": dp.solve_path.quietly(world, T=9, k0=[0.9, 1.1]),
        "world_scenarios": dp.solve_scenarios.quietly(world, T=9, scenarios=3),
        "unfinished_path": next(iter(dp.solve_path.steps(growth, T=9))),
        "custom_path": dp.solve_path.quietly(typed, T=9),
        "custom_grid": dp.solve_grid.quietly(typed, points=33),
        "discrete_grid": dp.solve_grid.quietly(discrete),
        "backward": dp.solve_backward.quietly(growth, T=3, points=33),
        "discrete_backward": dp.solve_backward.quietly(discrete, T=3),
        "household_endogenous_grid": dp.solve_endogenous_grid.quietly(household, points=33),
        "plane_trace": dp.trace_search.quietly(plane, search="radial"),
        "labor_dpnlp": dp.solve_dpnlp.quietly(labor),
        "labor_reference": dp.solve_reference.quietly(labor),
        "two_country_dpnlp": dp.solve_dpnlp.quietly(dp.TwoCountry(), degree=6, nodes=9),
        "two_country_reference": dp.solve_reference.quietly(dp.TwoCountry()),
        "ar1_simulation": dp.solve_simulation.quietly(persistent, T=200),
        "pea_simulation": dp.solve_simulation.quietly(persistent, T=200, method="pea"),
        "two_sector_simulation": dp.solve_simulation.quietly(dp.TwoSector(), T=200),
        "reproduction": next(islice(lesson.lab("dpnlp/1").steps(), 1, None)),
        "question": _question(),
    }
    return found | {
        "accuracy": found["custom_grid"].accuracy(),
        "discrete_simulated": found["discrete_grid"].simulate(0, 3),
    }


def screen_kinds():
    """What a teacher's own material handles."""
    lab = lesson.lab("path")
    exercise = widgets.Exercise(name="a", prompt="A", answer=1)
    run = lab.seen({"T": 9})
    return {
        "view": lab.show(T=9),
        "experiment": lab.experiments[0],
        "run": run,
        "curve": run.curve(""),
        "own_exercise": exercise,
        "feedback": exercise.check(1),
    }

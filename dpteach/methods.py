"""The registry of methods for a Bellman equation.

`compare`, a model's `objections` and the labs offer these, in this order.
"""

from dpteach import decomposition, dpnlp, endogenous_grid, gridsearch, simulation

METHODS = {
    method.name: method
    for method in (
        gridsearch.METHOD,
        dpnlp.METHOD,
        simulation.METHOD,
        decomposition.METHOD,
        endogenous_grid.METHOD,
    )
}

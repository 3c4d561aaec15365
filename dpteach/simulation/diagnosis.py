"""What to tell the user when the iteration ends."""

from typing import Any

from dpteach.messages import (
    Cause,
    advise,
    caveat_on,
    joined,
    lowering,
    phrase,
    plainly,
    raising,
    setting,
    widening,
)
from dpteach.results import count
from dpteach.simulation.damping import LEAST_MU
from dpteach.simulation.result import BY_VALUE, LONGER, SimulationResult, listed
from dpteach.simulation.setup import PAPER_BOUNDS

MU = phrase("mu", "the damping weight")
ROUNDING = 1e-12
TOO_FEW_TO_TELL = 200  # iterations
POOR_ELASTICITY = 0.1  # off by this much, or by this share if the true one exceeds 1


def at_fixed_point(result: SimulationResult, start: Any) -> SimulationResult:
    """The answer, with its verdict."""
    error = result.euler_errors.mean()
    faults = _faults_of_simulation(result, is_printed=isinstance(start, str) and start == "printed")
    if result.elasticities is not None:
        true = result.model.elasticities()
        if abs(result.elasticities - true).max() > POOR_ELASTICITY * max(1, abs(true[0])):
            finding = (
                "Capital is shared out wrongly: the elasticities of k′/h′ to the shocks are "
                f"{listed(result.elasticities)}, and should be near {listed(true)}."
            )
            faults.append(caveat_on(Cause.MISALLOCATION, finding))
    steps = count(result.iterations, "iteration")
    message = f"Reached a fixed point in {steps}, with a mean Euler error of {error:.1e}."
    first_mu, last_mu = result.history["mu"][[0, -1]]
    if last_mu < first_mu:
        message += " The coefficients circled until " + MU + f" was lowered to {last_mu:g}."
    return result.with_verdict(joined([message, *faults]), converged=True, caveat=bool(faults))


def diverged(result: SimulationResult) -> str:
    opening = f"The coefficients diverged after {count(result.iterations, 'iteration')}."
    return _with_faults(opening, result) + _steadier(result)


def unfinished(result: SimulationResult) -> str:
    opening = (
        f"No fixed point after {count(result.iterations, 'iteration')}: the change is "
        f"{result.change:.1e}"
    ) + phrase(f", and tol is {result.tol:g}.", ".")
    recent = result.history["change"][-20:]
    falling = (recent[1:] < recent[:-1]).all()
    if result.change < ROUNDING:
        advice = " What is left may be rounding error." + advise(raising("tol"))
    elif falling or result.iterations < TOO_FEW_TO_TELL:
        advice = " It is still falling." * bool(falling) + advise(raising("max_iter"))
    else:
        advice = _steadier(result)
    return _with_faults(opening, result) + advice


def _with_faults(opening: str, result: SimulationResult) -> str:
    """Short of a fixed point they are symptoms, and their own remedies would not help; unless the
    bounds are narrower than usual."""
    faults, (low, high) = _faults_of_simulation(result), result.domain
    is_narrow = high / low < 0.99 * PAPER_BOUNDS[1] / PAPER_BOUNDS[0]
    return joined([opening, *(faults if is_narrow else map(plainly, faults))])


def _faults_of_simulation(result: SimulationResult, is_printed: bool = False) -> list[str]:
    faults = []
    if result.at_bound.any():
        finding = (
            f"A bound on capital binds in {result.at_bound.sum():,} of {len(result.c):,} periods, "
            "where the first-order condition fails."
        )
        wider = widening("bounds", words="if the true policy goes there, widen bounds")
        faults.append(caveat_on(Cause.EDGE, finding + advise(wider)))
    if result.rank < result.regressors:
        fault = f"The regressors have rank {result.rank} of {result.regressors}"
        if result.k.ndim == 2 and abs(result.k[:, 0] / result.k[:, 1] - 1).max() < 1e-6:
            fault += ", because k = h in every period."
            if result.model.rho == 0:
                fault += " That is right: shocks that do not persist favour neither sector."
            elif result.degree is None and is_printed:
                fault += advise(setting("start", "repaired", "use start='repaired'"))
        else:
            fault += ": the simulated states vary too little to identify them all."
        faults.append(caveat_on(Cause.UNIDENTIFIED, fault))
    return faults


def _steadier(result: SimulationResult) -> str:
    if result.method == "pea":
        return advise(BY_VALUE)
    if _explosive_basis(result):
        return (
            " With W linear in ln k, consumption responds too weakly to hold capital near its "
            "steady state at this risk aversion."
        ) + advise(setting("degree", 3))
    others = [setting("degree", words="try another degree"), LONGER]
    if result.fit == "level":
        others = [setting("degree", 3, fit="envelope")]
    mu = result.history["mu"][-1]
    if mu < 2 * LEAST_MU:
        return " Even " + MU + f" = {mu:.2g} did not settle it." + advise(*others)
    return advise(lowering("mu", words="try a smaller mu"), *others)


def _explosive_basis(result: SimulationResult) -> bool:
    """If W is linear in ln k, then dk′/dk = 1 / (β (1 + c/(γ k))) at the steady state, whatever the
    coefficients are."""
    model = result.model
    if model.stocks == 2 or result.method == "pea" or (result.degree or 1) > 1:
        return False
    k, c = model.steady_state()
    c /= model.price
    return bool(model.beta * (1 + c / (model.u(c).risk_aversion * k)) < 1)

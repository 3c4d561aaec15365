"""A model with the user's own reward, on the user's own states."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dpteach import checks
from dpteach.core.discrete import DiscreteModel
from dpteach.errors import InputError, warn
from dpteach.formulas import mathml, notices, rewards
from dpteach.formulas.parameters import Parameters
from dpteach.formulas.parser import VARIABLES
from dpteach.messages import Cause, caveat_on
from dpteach.models.custom import describe_shocks
from dpteach.numerics.shocks import AR1, MarkovChain
from dpteach.results import as_html, as_text


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CustomModel(DiscreteModel):
    """Any reward, on given states: inventory, replacement, job search.

    V(x, θ) = max over x′ in `states` of reward(x, x′, θ) + β E V(x′, θ′). The shock θ is seen
    before x′ is chosen. The reward need not be concave, nor even continuous.

    Parameters
    ----------
    reward : str or callable
        A formula in x, x_next (or x′) and θ, or a function such as
        `reward(x, x_next, theta, cost)`. Where it is −∞ or undefined, the choice is not allowed.
        A formula may end with a condition, as in "x - x' if x' <= x", and a comparison in
        brackets is 1 or 0.
    states : array_like
        Increasing values of x, which are also the choices. Shocks × states² may be 20 million.
    parameters : dict
        A value for every other name, except that `beta` is the model's.
    beta : float
        The discount factor, in (0, 1). With a finite horizon it may be 1.
    shocks : MarkovChain or AR1, optional
        The process for θ. Without one, θ = 1.

    Examples
    --------
    A machine of age x is kept, or replaced at a cost of 6:

    >>> import dpteach as dp
    >>> reward = "-x - 6 (x' = 0) if x' = 0 or x' = x + 1"
    >>> dp.solve_grid(dp.CustomModel(reward=reward, states=range(6), beta=0.9)).policy
    array([[1., 2., 3., 0., 0., 0.]])
    """

    reward: str | Callable[..., float]
    states: Any
    parameters: Mapping[str, float] = field(default_factory=dict)
    beta: float = 0.95
    shocks: MarkovChain | AR1 | None = None

    def __post_init__(self) -> None:
        checks.fields(self, beta=(0, 1, "(]"))
        checks.instance("shocks", self.shocks, MarkovChain, AR1, type(None))
        object.__setattr__(self, "parameters", Parameters(self.parameters, ("x", "x_next")))
        self._check_states()
        if unused := [name for name in self.parameters if name not in self._reward.parameters]:
            warn(f"The reward does not use {', '.join(unused)}.", stacklevel=3)
        for notice in self.notices:
            warn(notice, stacklevel=3)

    def _check_states(self) -> None:
        name, shocks = "shocks × states × states", len(self.chain.values)
        if isinstance(self.states, range):  # before it is made into an array
            checks.size(name, shocks * checks.length(self.states) ** 2)
        states = checks.array("states", self.states, 1)
        checks.size(name, shocks * len(states) ** 2)
        if len(states) < 2 or (np.diff(states) <= 0).any():
            raise InputError("states must hold at least two values, in increasing order.")
        given = np.asarray(self.states)
        if given.dtype.kind in "iu":  # a function may index with them
            states = states.astype(int)
        elif given.dtype == np.float32:  # its 0.1 is meant as 0.1
            states = given.astype(str).astype(float)
        states.flags.writeable = False
        object.__setattr__(self, "states", states)

    @cached_property
    def _reward(self) -> rewards.TypedReward | rewards.FunctionReward:
        with np.errstate(all="ignore"):
            return rewards.read(self.reward, {**self.parameters, "beta": self.beta})

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """Where the reward probably does not say what was meant."""
        found = [notices.idle_shocks("the reward", self._reward.names)] if self.shocks else []
        if isinstance(self._reward, rewards.TypedReward):
            found += notices.on_formula("the reward", self._reward.tree, "x", self.shocks)
        return tuple(filter(None, found))

    @np.errstate(all="ignore")
    def rewards(self, x: np.ndarray, x_next: np.ndarray, theta: float) -> np.ndarray:
        values = np.fmax(self._reward(x, x_next, theta), -np.inf)
        infinite = values == np.inf
        if infinite.any():
            state, choice = (np.broadcast_to(a, values.shape)[infinite][0] for a in (x, x_next))
            raise InputError(
                f"The reward is +∞ at x = {state:g}, x′ = {choice:g} and θ = {theta:g}, so nothing "
                "could be compared with it. Rule that choice out with a condition."
            )
        return values

    @np.errstate(all="ignore")
    def doubt(self, policy: np.ndarray) -> str:
        for theta, x_next in zip(self.chain.values, policy, strict=True):
            wrong = rewards.beyond_a_pole(self._reward, self.states, x_next, theta)
            if wrong.any():
                return caveat_on(
                    Cause.DOUBTFUL_MODEL,
                    f" But at x = {self.states[wrong][0]:g} the best choice, x′ = "
                    f"{x_next[wrong][0]:g}, makes the reward divide by something negative. If "
                    "that is consumption, add a condition that keeps it above zero.",
                )
        return ""

    def _key(self) -> tuple[Any, ...]:
        return self.reward, tuple(self.states.tolist()), self.parameters, self.beta, self.shocks

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CustomModel) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _facts(self) -> dict[str, str]:
        values = {**self._reward.parameters, "beta": self.beta}
        function = f"the function {getattr(self.reward, '__name__', 'given')}"
        facts = {
            "reward": self.reward if isinstance(self.reward, str) else function,
            "states": "{:,} from {:g} to {:g}".format(len(self.states), *self.domain()),
            "parameters": ", ".join(f"{name} = {value:g}" for name, value in values.items()),
            "shocks": describe_shocks(self.shocks),
            "notice": " ".join(self.notices),
        }
        return {name: fact for name, fact in facts.items() if fact}

    def __repr__(self) -> str:
        return as_text("CustomModel", self._facts())

    def _repr_html_(self) -> str:
        markup = {}
        if isinstance(self.reward, str):
            markup["reward"] = mathml(self.reward, VARIABLES["reward"], self.parameters)
        return as_html("<b>CustomModel</b>", self._facts(), **markup)

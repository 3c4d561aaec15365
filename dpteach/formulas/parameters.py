"""The values of a user's parameters, and their places in the record that kernels read."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from dpteach import checks
from dpteach.core.primitives import MOST_PARAMETERS
from dpteach.errors import InputError
from dpteach.formulas.tokens import canonical

_TAKEN = {
    "c": "it is consumption",
    "k": "it is capital",
    "x": "it is the state",
    "x_next": "it is the choice",
    "theta": "it is the shock, which is set with shocks=",
    "beta": "it is the discount factor, which is set with beta=",
}


class Parameters(Mapping[str, float]):
    """A read-only mapping from names, spelled in ASCII, to finite numbers."""

    def __init__(self, given: Any, variables: Collection[str] = ("c", "k")) -> None:
        checks.instance("parameters", given, dict, Mapping)
        self._values: dict[str, float] = {}
        for spelling, value in given.items():
            checks.instance("a parameter's name", spelling, str)
            name = canonical(spelling)
            if name in (*variables, "theta", "beta"):
                raise InputError(f"{name} cannot be in parameters: {_TAKEN[name]}.")
            if name in self._values:
                raise InputError(f"{name} is in parameters twice, under two spellings.")
            self._values[name] = checks.number(name, value, -math.inf)

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


def slots(utility: Collection[str], resources: Collection[str]) -> dict[str, int]:
    """The place of each name in `p.own`. The two functions fill it from opposite ends, so that
    editing one leaves the other's compiled code valid."""
    only_utility = [name for name in utility if name not in resources]
    if (count := len(only_utility) + len(resources)) > MOST_PARAMETERS:
        raise InputError(f"The model has {count} parameters, but the limit is {MOST_PARAMETERS}.")
    places = {name: MOST_PARAMETERS - 1 - i for i, name in enumerate(only_utility)}
    return places | {name: i for i, name in enumerate(resources)}

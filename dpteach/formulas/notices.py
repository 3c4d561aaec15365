"""Formulas that can be solved, but probably do not say what was meant."""

from collections.abc import Collection

from dpteach.formulas import constants
from dpteach.formulas.curves import Curve, TreeCurve
from dpteach.messages import Message, phrase

LABOUR = ("l", "L", "ell", "labor", "labour", "leisure", "hours")
PERHAPS_LABOUR = ("n", "N", "h", "H")  # h in ln(c − h) is a habit
SHOCKS = ("z", "Z", "A", "a", "y", "s", "w", "epsilon", "eps")


def labour(utility: Curve) -> str:
    """Hours that look like a choice, and are only a number."""
    apart: list[str] = []  # names in a term, a power or a logarithm that has no c
    if isinstance(utility, TreeCurve):
        parts = [n.children[0] for n in utility.tree.walk() if n.kind in ("power", "log")]
        apart = [name for part in parts if "c" not in part.names() for name in part.names()]
        apart += constants.split(utility.tree)[1].names()
    for name, value in utility.parameters.items():
        stem = name.removesuffix("_t")
        if stem in LABOUR or (stem in PERHAPS_LABOUR and name in apart):
            return Message(
                f"In utility, {name} is a parameter, fixed at {value:g}: labour is not chosen "
                "here, only consumption is. ",
                phrase("LaborGrowth", "The model of the lesson on DPNLP"),
                " has a choice of labour. If a fixed number is what you mean, give it another "
                "name.",
            )
    return ""


def idle_shocks(role: str, names: Collection[str]) -> str:
    """For a model that has shocks."""
    if "theta" in names:
        return ""
    notice = f"The shocks have no effect: {role} has no theta."
    for name in (name for shock in SHOCKS for name in (shock, f"{shock}_t") if name in names):
        return f"{notice} {name} is a parameter, and never moves; if it is the shock, write θ."
    return f"{notice} Write θ where the shock belongs."

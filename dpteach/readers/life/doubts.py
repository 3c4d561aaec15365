"""Signs that numbers are not the mortality of people, whatever their heading says."""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise

from dpteach.readers.ages import AGES
from dpteach.readers.life.series import Series


def implausible(survival: Sequence[float]) -> str:
    """Why these are unlikely to be people's chances of living through one year, or ""."""
    deaths = [1 - chance for chance in survival[1:]]
    could_be_cumulative = all(later >= earlier for earlier, later in pairwise(deaths))
    advice = "Check what its numbers are."
    if could_be_cumulative:
        advice = "Survival must be for one year, and not cumulative."
    if math.prod(survival[1:]) < 1e-3:
        return f"Fewer than 1 in 1,000 live to {AGES[-1]} in this table. {advice}"
    # Where lives are short, a quarter die at 84. But a year's deaths then hardly grow between 21
    # and 30, while cumulative deaths grow tenfold, or have begun before 21.
    adds_up = could_be_cumulative and (survival[0] < 1 or deaths[9] > 5 * deaths[0])
    if deaths[-1] > (0.22 if adds_up else 0.27) and deaths[-1] - deaths[-2] < 0.1:
        return f"Only {survival[-1]:.0%} live from {AGES[-2]} to {AGES[-1]} in this table. {advice}"
    return ""


def unusual(survival: Sequence[float]) -> str:
    """What a model may well assume, but would suggest that a real table was misread."""
    deaths = [1 - chance for chance in survival[1:]]
    if (alive := math.prod(survival)) > 0.9:
        return f"{alive:.1%} live to {AGES[-1]} in this table. Check its scale and its ages."
    if statistics.median(deaths[-10:]) < 2 * statistics.median(deaths[:10]):
        return "Mortality hardly rises with age in this table. Check that it is the right column."
    for i, death in enumerate(deaths):
        usual = statistics.median(deaths[max(i - 2, 0) : i + 3])
        if abs(death - usual) > 0.002 and not usual / 4 < death < 4 * usual:
            return (
                f"The chance of dying at {AGES[i]} is {death:.3g}, but about {usual:.2g} near it."
            )
    return ""


def swapped(chosen: Series, found: list[Series]) -> str:
    """Men die sooner than women, so the opposite suggests headings over the wrong columns."""
    if chosen.meaning not in ("q", "m", "death", "rate"):
        return ""
    pair = {
        series.sex: statistics.median(series.at(AGES) or [math.nan])
        for series in [*found, chosen]
        if series.table is chosen.table and series.meaning == chosen.meaning
        if series.year == chosen.year
    }
    if pair.get("female", math.nan) > 1.2 * pair.get("male", math.nan):
        return "Women die sooner than men in this table. Check which columns its headings are over."
    return ""

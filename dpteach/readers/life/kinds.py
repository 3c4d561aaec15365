"""The ways of giving mortality: which of them a column could be, and the survival it implies."""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

from dpteach.errors import ChoiceNeeded, InputError
from dpteach.readers import numbers
from dpteach.readers.ages import AGES, OLD
from dpteach.readers.life import vocabulary
from dpteach.readers.life.series import Series
from dpteach.readers.sheet import number_in, quoted

KINDS = {
    "q": "probabilities of dying before the next birthday",
    "m": "central death rates (deaths per year lived)",
    "p": "probabilities of surviving to the next birthday",
    "survival": "probabilities of having survived since the last birthday",
    "l": "survivors, out of all who were born",
}
POWERS = (0, 2, 3, 4, 5)
YOUNG, OLDEST = range(22, 41, 3), range(96, 100)

_NOUNS = {"q": "death", "m": "the death rate", "l": "the number of survivors"}
_COULD_BE = {  # by the meaning of the heading
    **{kind: [kind] for kind in KINDS},
    "death": ["q"],
    "rate": ["q", "m"],
    "survival": ["survival", "p", "l"],
}


class Reading(NamedTuple):
    kind: str
    power: int = 0  # the numbers are per 10 ** power

    def __str__(self) -> str:
        return self.kind + (f" per {10**self.power}" if self.power else "")

    def describe(self) -> str:
        return KINDS[self.kind] + (f", per {10**self.power:,}" if self.power else "")


def parse(kind: object) -> tuple[str | None, int]:
    """The meaning and the power of ten in a `kind` such as "q per 1000"."""
    text = kind if isinstance(kind, str) else ""
    first = vocabulary.words(text).partition(" ")[0]
    meaning = first if first in KINDS else vocabulary.meaning(text)
    if meaning in (*KINDS, "death", "rate") or (meaning is None and vocabulary.power(text)):
        return ("q" if meaning == "death" else meaning), vocabulary.power(text)
    raise InputError(
        f"kind = {kind!r:.60}, but it must be one of {', '.join(map(repr, KINDS))}, which may be "
        "followed by a scale, as in 'q per 1000'."
    )


def fitting(series: Series, kinds: Sequence[str] = tuple(KINDS), power: int = 0) -> list[Reading]:
    """The readings under which the numbers look like the mortality of people."""
    powers = [power] if power else POWERS
    readings = [Reading(kind, n) for kind in kinds for n in ([0] if kind == "l" else powers)]
    levels = {ages: series.at(ages) for ages in (YOUNG, OLD, OLDEST)}
    if not (levels[YOUNG] and levels[OLD]):
        return []
    found = []
    for reading in readings:
        young, old, oldest = (_typical(series, reading, ages, levels[ages]) for ages in levels)
        least = 0.001 if reading in (("q", 0), ("m", 0)) else 0.015  # projections fall very low
        if least < old < 0.35 and 0 <= young < old / 5 and not oldest < old:
            found.append(reading)
    return found


def _typical(series: Series, reading: Reading, ages: range, levels: list[float]) -> float:
    """Roughly the probability of dying at these ages, whatever a cell or two may say."""
    if reading.kind == "l":
        pairs = (series.at(range(age, age + 2)) for age in ages)
        deaths = [1 - pair[1] / pair[0] for pair in pairs if len(pair) == 2 and pair[0] > 0]
        return statistics.median(deaths) if deaths else math.nan
    if not levels:
        return math.nan
    has_sign = series.cell(ages[0]).endswith(("%", "‰"))
    level = statistics.median(levels) / 10 ** (0 if has_sign else reading.power)
    if has_sign and reading.power not in (0, series.power):
        return math.nan
    return level if reading.kind in ("q", "m") else 1 - level


def settle(series: Series, kind: str | None, notes: list[str]) -> Reading:
    """The one reading that the caller, the headings and the numbers leave."""
    given, power = (None, 0) if kind is None else parse(kind)
    power = series.left_to_divide(power) or series.power
    meaning = given or series.meaning or ""
    kinds = [given] if given and given in KINDS else _COULD_BE.get(meaning, list(KINDS))
    found = fitting(series, kinds, power)
    if len(kinds) > 1 and meaning == "survival":
        kinds = _survival_kinds(series, found, notes)
    elif len(kinds) > 1:
        kinds = _unnamed_kinds(series, found, power, notes)
    found = [reading for reading in found if reading.kind in kinds]
    if kinds == ["l"]:
        return Reading("l")
    if len(kinds) == 1 and (power or not found or statistics.median(series.at(OLD)) <= 1):
        return Reading(kinds[0], power)
    if len(kinds) == 1 and (scaled := _scaled(series, found, notes)):
        return scaled
    options = found or [Reading(kind, power) for kind in KINDS]
    raise ChoiceNeeded(
        "kind",
        f"The file does not say exactly what its numbers are ({sample(series)}). What are they?",
        {reading.describe(): str(reading) for reading in options},
    )


def _scaled(series: Series, found: list[Reading], notes: list[str]) -> Reading | None:
    """For numbers too large to be probabilities: the scale in a title, or the one that fits."""
    for reading in found:
        if reading.power and reading.power in map(vocabulary.power, series.titles):
            return reading
    if len(found) > 1:
        return None
    notes.append(f"Judging by their size, the numbers are {found[0].describe()}.")
    return found[0]


def _survival_kinds(series: Series, found: list[Reading], notes: list[str]) -> list[str]:
    """ "Survival" is into each age, unless the numbers cannot be that."""
    kinds = {reading.kind for reading in found}
    is_count = not series.power and max(series.at(YOUNG), default=0) > 100
    if kinds == {"l"} or (is_count and "p" not in kinds):
        if not is_count:
            notes.append(f"Survival seems to be cumulative, and was read as {KINDS['l']}.")
        return ["l"]
    at_birth = series.at(range(1), found[0].power if found else series.power)
    return ["p", "survival", "l"] if at_birth and at_birth[0] < 1 else ["survival"]


def _unnamed_kinds(series: Series, found: list[Reading], power: int, notes: list[str]) -> list[str]:
    """A plain table by age is of probabilities. Statistics by year are as often of rates."""
    kinds = list(dict.fromkeys(reading.kind for reading in found))
    titled = [vocabulary.meaning(title) for title in series.titles]
    if said := [kind for kind in kinds if kind in titled and kind != "survival"]:
        return said if len(said) == 1 else kinds
    radix = series.at(range(min(series.table.rows), AGES[-1]))[:1]
    if kinds == ["l"]:
        is_radix = radix[0] > 0 and math.log10(radix[0]).is_integer() and series.meaning is None
        return kinds if is_radix else list(KINDS)
    if kinds == ["q", "m"] and (proven := _proven(series, found)):
        return [proven]
    is_yearly = series.dated and (series.meaning is None or series.table.keys)
    is_plain = not (
        is_yearly or "m" in series.headings or ("rate" in titled and not series.meaning)
    )
    is_scaled = not power and any(reading.power for reading in found)
    if (kinds == ["q", "m"] and is_plain and not is_scaled) or (
        not kinds and series.meaning == "rate"
    ):
        notes.append(
            f"The numbers were taken as {KINDS['q']}. The file does not say so, and they could be "
            "central death rates, which are up to a few per cent higher."
        )
        return ["q"]
    return kinds


def _proven(series: Series, readings: list[Reading]) -> str | None:
    """q and m differ by 2% or more in old age, so survivors in the same table tell them apart."""
    for column, reading in product(range(len(series.table.top.cells)), readings):
        alive = Series(series.table, column).at(range(OLD[0], OLD[-1] + 2))
        given = [_death(x, reading.kind) for x in series.at(OLD, reading.power)]
        if len(alive) == len(given) + 1 == len(OLD) + 1 and min(alive) > 0:
            implied = [1 - after / before for before, after in pairwise(alive)]
            if all(abs(a - b) < 0.004 * b for a, b in zip(given, implied, strict=True)):
                return reading.kind
    return None


def _death(x: float, kind: str) -> float:
    """From q or m. Those who die are taken to live half of the year."""
    return x / (1 + abs(x) / 2) if kind == "m" else x


def sample(series: Series) -> str:
    """ "0.00066 at 21 and 0.077 at 84", by which a person may know a column."""
    found = [(numbers.value(series.cell(age)), age) for age in (AGES[0], AGES[-2])]
    return " and ".join(f"{x:.6g} at {age}" for x, age in found if x is not None) or "no numbers"


def survival(series: Series, reading: Reading) -> tuple[float, ...]:
    """Into each age from 21 to 85, from the age before."""
    kind = reading.kind
    series.table.require(AGES if kind in ("survival", "l") else AGES[:-1])
    ages = {"survival": AGES[1:], "l": AGES}.get(kind, AGES[:-1])
    given = [_number(series, reading, age) for age in ages]
    if kind == "l":
        for age, before, after in zip(AGES[1:], given, given[1:], strict=False):
            if after > before:
                raise series.line(age).mistake(f"there are more survivors at {age} than before")
        return (1.0, *(after / before for before, after in pairwise(given)))
    return (1.0, *(1 - _death(x, kind) if kind in ("q", "m") else x for x in given))


def _number(series: Series, reading: Reading, age: int) -> float:
    row, cell = series.line(age), series.cell(age)
    what = f"{_NOUNS.get(reading.kind, 'survival')} at age {age}"
    x = number_in(row, cell, what, reading.power)
    is_allowed, allowed = {
        "q": (0 <= x < 1, "a probability, at least 0 and below 1"),
        "m": (0 <= x < 2, "at least 0 and below 2"),
        "l": (1e-100 < x < 1e100, "positive"),
    }.get(reading.kind, (0 < x <= 1, "a probability, above 0 and at most 1"))
    if not is_allowed:
        hint = "; if it is per 100 or per 1000, say so in its heading" * (x > 1 > reading.power)
        raise row.mistake(f"{what} is {quoted(cell)}, but it must be {allowed}{hint}")
    return x

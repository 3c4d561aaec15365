"""Ages as tables write them: 21, 21–22, 21 Jahre, Y21, 20-24, 100 and over."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from dpteach.readers import numbers

AGES = range(21, 86)  # of the life-cycle model
WORKING_AGES = range(21, 65)
OLD = range(78, 85)  # where mortality is high enough to tell what a column of numbers is
OLDEST = 130

_WRITTEN = re.compile(
    r"(?:y_?(?:ge)?|x ?=? ?|ages? ?_?|alter |de |[≥>]=? ?)?(\d{1,3})"
    r"(?:(?: ?[-–—−‐~] ?(?:under |unter )?| (?:to|à|a|bis)(?: under| unter)? )(\d{1,3}))?"
    r"( ?[-–+]|y|(?: |(?=[^\W\d]{2}|[^\x00-\x7f]))[^\d;,|]{1,28})?"
)
_INFANT = re.compile(r"(?:<|y_lt|agelt|under|unter|less than|moins d.?|menos de) ?1\b\D*")
_OPEN = re.compile(r"[+≥>]|ge\d|over|older|more|plus|\bup|above|más|mehr|älter|oltre|più|以上")
_NO_AGE = re.compile(r"%|\b(days?|weeks?|months?|tage?|wochen?|monate?|mois|meses)\b|[日週月]")


class Age(NamedTuple):
    years: int
    is_group: bool = False  # "20–24" is one, but "21–22" runs from one birthday to the next


@lru_cache(maxsize=4096)
def parse(cell: str) -> Age | None:
    """The age in a cell, if there is one."""
    if not cell or len(cell) > 80:
        return None
    if (number := numbers.value(cell)) is not None:
        return Age(int(number)) if number.is_integer() and 0 <= number <= OLDEST else None
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹*†]", "", cell)
    text = re.sub("[¼-¾]", "\ufffd", text)  # in what is no number, a word in another code page
    text = unicodedata.normalize("NFKC", text).lower().strip(" .")
    if _INFANT.fullmatch(text):
        return Age(0)
    written = _WRITTEN.fullmatch(text)
    if not written or _NO_AGE.search(text) or (years := int(written[1])) > OLDEST:
        return None
    is_open = years < AGES[-1] and _OPEN.search(text) is not None
    return Age(years, is_open or int(written[2] or years) - years not in (0, 1))


def spans(ages: Sequence[int]) -> str:
    """21, 22, 23, 30 as "21 to 23, 30"."""
    firsts = [age for age in ages if age - 1 not in ages]
    lasts = [age for age in ages if age + 1 not in ages]
    return ", ".join(
        f"{a}" if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True)
    )

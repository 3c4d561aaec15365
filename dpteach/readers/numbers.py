"""Numbers as people write them: 0.25, 0,25, 25 %, 1/4, ¼, 2.5E-01.

`value` reads a table's cell. `readings` finds such a number in what was typed into a box, where
it may have a unit, a power or a few words around it.
"""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence

_SPELLINGS = str.maketrans("−–‐⁄∕’", "---//'")
_DECIMAL = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)"
_ORDINARY = re.compile(r"\d+(?:\.\d+)?(?:e-\d+)?")  # most cells, which get a short cut
_FOOTNOTE = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]")  # 0.5² must not become 0.52
_PLAIN = re.compile(rf"({_DECIMAL})(?:[eEdD]([-+]?\d{{1,3}}))? ?([%‰]?)")
_FRACTION = re.compile(rf"(?:(\d+) (?=\d+/\d+$))?({_DECIMAL}) ?/ ?({_DECIMAL})")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,050 is 1.05 or 1050
_VULGAR_AFTER_DIGIT = re.compile(r"(?<=\d)(?=[¼-¾⅐-⅞])")
_SHIFTS = {"%": 2, "‰": 3}
LONGEST = 64  # characters

_DIGITS = r"(?:\d[\d.,' ]*|[.,]\d+)"
_ANSWER = re.compile(
    r"(?:about|≈|~|[^\W\d]\w* *[=≈])? *(?P<sign>[-+]?) *"
    rf"(?:(?P<whole>\d+) +(?=\d{{1,2}} */))?(?P<digits>{_DIGITS})"
    rf"(?:e(?P<e>[-+]?\d{{1,3}})|(?:[x×*·] *10)? *(?:\^|\*\*)\(?(?P<power>[-+]?\d{{1,3}})\)?)?"
    rf"(?: */ *(?P<below>{_DIGITS}))? *(?P<unit>%|×|[^\W\d]+(?: [^\W\d]+){{0,2}})?\.?"
)
_VULGAR = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+")
_RUN_TOGETHER = re.compile(r"[¼-¾⅐-⅞][.,]?\d|\d[₀-₉]")  # ½0 is not 1/20, and 1₂ is not 12
_SIZES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "billion": 1e9}
_PERCENT = ("%", "percent", "per")


def _clean(cell: str) -> str:
    """Without the marks by which spreadsheets keep a number as text."""
    if _ORDINARY.fullmatch(cell):
        return cell
    text = _VULGAR_AFTER_DIGIT.sub(" ", cell)
    text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS)
    text = text.removeprefix("=").strip("\"' ")
    if (grouped := _GROUPED.fullmatch(text)) and not _EITHER_WAY.fullmatch(text):
        return text.replace(grouped[1], "")
    return text


def value(cell: str, shift: int = 0) -> float | None:
    """The number in a cell, if there is one. It is per 10 ** `shift`, unless it has a % sign."""
    if not cell or len(cell) > LONGEST or _FOOTNOTE.search(cell):
        return None
    if not shift and _ORDINARY.fullmatch(cell):
        return float(cell)
    text = _clean(cell).replace(",", ".")
    if plain := _PLAIN.fullmatch(text):
        number = float(f"{plain[1]}e{int(plain[2] or 0) - _SHIFTS.get(plain[3], shift)}")
    elif (fraction := _FRACTION.fullmatch(text)) and float(fraction[3]) != 0:
        number = float(fraction[1] or 0) + float(fraction[2]) / float(fraction[3])
        number /= 10**shift
    else:
        return None
    return number if math.isfinite(number) else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks, "." or ",", that some cell uses in a way that can only be decimal."""
    texts = [_clean(cell) for cell in cells if value(cell) is not None]
    clear = [text for text in texts if not _EITHER_WAY.fullmatch(text)]
    return {mark for mark in ".," if any(mark in text for text in clear)}


def is_ambiguous(cell: str, marks: set[str]) -> bool:
    """Whether the cell's mark might separate thousands, given the table's `decimal_marks`."""
    text = _clean(cell)
    if not _EITHER_WAY.fullmatch(text):
        return False
    return marks != {","} if "," in text else marks == {","}


def thousands_mark(column: Collection[str]) -> str:
    """The mark that separates thousands in a column such as 950, 1,050, 1,162; or ""."""
    marks = {cell[-4] for cell in column if _EITHER_WAY.fullmatch(cell)}
    if marks and any(len(cell) > 2 and cell.isdecimal() for cell in column):
        return min(marks - decimal_marks(column), default="")
    return ""


def without_shares(heading: str) -> str:
    """Without the % of "top 10%" or "34% loading", which is no unit of the numbers below."""
    return re.sub(r"\b\d{1,3}(?:[.,]\d{1,9})? ?%", "", heading)


def are_row_numbers(cells: Sequence[str]) -> bool:
    """Whether the cells run 0, 1, 2, ... or 1, 2, 3, ..."""
    found = [value(cell) for cell in cells]
    return found in (list(range(len(found))), list(range(1, len(found) + 1)))


def written(number: float) -> str:
    """Text that reads back exactly, and in which 1.125 cannot be taken for 1125."""
    text = repr(number)
    return f"{text}0" if _EITHER_WAY.fullmatch(text) else text


def _meanings(digits: str) -> list[float]:
    """With nothing around it to tell, "1,011" may be 1011 or 1.011."""
    digits = digits.strip().removesuffix(".")  # which may end a sentence
    if digits.endswith("'"):  # which marks a cell as text, but here a derivative or minutes
        return []
    texts = [digits.replace(",", ""), digits] if is_ambiguous(digits, set()) else [digits]
    return [number for number in map(value, texts) if number is not None]


def readings(text: str, in_percent: bool = False) -> list[float]:
    """What a text may mean, the likeliest first; nothing if it is no number. "30%" is 0.3, unless
    the question was asked `in_percent`.

    >>> [readings(text) for text in ("30%", "0,95", "1 800 rounds", "1/4", "4x", "2×10⁻³", "1,011")]
    [[0.3], [0.95], [1800.0], [0.25], [4.0], [0.002], [1011.0, 1.011]]
    >>> [readings(text) for text in ("1½", "-2 3/4", "12½%")]
    [[1.5], [-2.75], [0.125]]
    """
    text = text[:100].lower()
    if _RUN_TOGETHER.search(text):
        return []
    text = _VULGAR.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
    text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text.strip())
    text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS)
    match = _ANSWER.fullmatch(text)
    if not match:
        return []
    unit = (match["unit"] or "").split(" ")[0]
    scale = _SIZES.get(unit, 1.0) * (-1 if match["sign"] == "-" else 1)
    numerators = _meanings(match["digits"])
    denominators = _meanings(match["below"] or "1")
    if not (denominators and denominators[0]):
        return []
    if match["power"] and not re.search(r"[x×*·] *10", text):  # 2^10
        numerators = [_power(number, int(match["power"])) for number in numerators]
    else:
        scale *= _power(10.0, int(match["e"] or match["power"] or 0))
    hundred = 100 if unit in _PERCENT and not in_percent else 1
    whole = int(match["whole"] or 0)
    found = [scale * (whole + number / denominators[0]) / hundred for number in numerators]
    return [float(f"{number:.15g}") for number in found if math.isfinite(number)]


def _power(base: float, exponent: int) -> float:
    try:
        return float(base**exponent)
    except ArithmeticError:
        return math.nan

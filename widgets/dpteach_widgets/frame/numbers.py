"""Numbers as people type them, for a slider's box and an exercise alike."""

import math
import re
import unicodedata

_DIGITS = r"(?:\d[\d.,' ]*|[.,]\d+)"
_NUMBER = re.compile(
    r"(?:about|≈|~|[^\W\d]\w* *[=≈])? *(?P<sign>[-+]?) *"
    rf"(?:(?P<whole>\d+) +(?=\d{{1,2}} */))?(?P<digits>{_DIGITS})"
    rf"(?:e(?P<e>[-+]?\d{{1,3}})|(?:[x×*·] *10)? *(?:\^|\*\*)\(?(?P<power>[-+]?\d{{1,3}})\)?)?"
    rf"(?: */ *(?P<below>{_DIGITS}))? *(?P<unit>%|×|[^\W\d]+(?: [^\W\d]+){{0,2}})?\.?"
)
_FRACTION = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+")
_RUN_TOGETHER = re.compile(r"[¼-¾⅐-⅞][.,]?\d|\d[₀-₉]")  # ½0 is not 1/20, and 1₂ is not 12
_SIZES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "billion": 1e9}
_PERCENT = ("%", "percent", "per")


def _plain(digits: str) -> list[float]:
    """A comma may stand before decimals or between thousands, and "1,011" may be either."""
    digits, found = digits.strip(), []
    for between, point in ((", '", "."), (". '", ",")):
        grouped = rf"[1-9]\d{{0,2}}(?:[{between}]\d{{3}})+"
        lone_point = point == "," and "," not in digits and digits.count(".") == 1  # 1.600 is 1.6
        if re.fullmatch(rf"(?:{grouped}|\d*)(?:\{point}\d*)?", digits) and not lone_point:
            found.append(float(re.sub(f"[{between}]", "", digits).replace(",", ".")))
    return list(dict.fromkeys(found))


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
    text = _FRACTION.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
    text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text.strip())
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–⁄’", "--/'"))
    if not (match := _NUMBER.fullmatch(text)):
        return []
    unit = (match["unit"] or "").split(" ")[0]
    scale = _SIZES.get(unit, 1.0) * (-1 if match["sign"] == "-" else 1)
    belows = _plain(match["below"] or "1")
    values = _plain(match["digits"])
    if match["power"] and not re.search(r"[x×*·] *10", text):  # 2^10
        values = [_power(value, int(match["power"])) for value in values]
    else:
        scale *= _power(10.0, int(match["e"] or match["power"] or 0))
    hundred = 100 if unit in _PERCENT and not in_percent else 1
    fractions = [value / below for value in values for below in belows[:1] if below]
    found = [scale * (int(match["whole"] or 0) + fraction) / hundred for fraction in fractions]
    return [float(f"{value:.15g}") for value in found if math.isfinite(value)]


def _power(base: float, exponent: int) -> float:
    try:
        return float(base**exponent)
    except ArithmeticError:
        return math.nan

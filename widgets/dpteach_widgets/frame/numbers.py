"""Numbers as people type them, for a slider's box and an exercise alike."""

import math
import re
import unicodedata

_DIGITS = r"(?:\d[\d.,' ]*|[.,]\d+)"
_NUMBER = re.compile(
    rf"(?:about|≈|~|[^\W\d]\w* *[=≈])? *(?P<sign>[-+]?) *(?P<digits>{_DIGITS})"
    rf"(?:e(?P<e>[-+]?\d{{1,3}})|(?:[x×*·] *10)? *(?:\^|\*\*)\(?(?P<power>[-+]?\d{{1,3}})\)?)?"
    rf"(?: */ *(?P<below>{_DIGITS}))? *(?P<unit>%|×|[^\W\d]+(?: [^\W\d]+){{0,2}})?\.?"
)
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
    """
    text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text[:100].strip().lower())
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
    found = [scale * value / below / hundred for value in values for below in belows[:1] if below]
    return [float(f"{value:.15g}") for value in found if math.isfinite(value)]


def _power(base: float, exponent: int) -> float:
    try:
        return float(base**exponent)
    except ArithmeticError:
        return math.nan

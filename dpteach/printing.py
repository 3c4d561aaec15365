"""Text for an output that cannot take Greek, such as a pipe or a file on Windows."""

import sys
import unicodedata

SIGNS = {"′": "'", "″": "''", "−": "-", "≤": "<=", "≥": ">=", "∞": "inf", "λ": "lambda"}


def spelled(letter: str) -> str:
    """In ASCII.

    >>> "".join(map(spelled, "θ ≥ c₀"))
    'theta >= c0'
    """
    if letter in SIGNS:
        return SIGNS[letter]
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower()
    return unicodedata.normalize("NFKC", letter).encode("ascii", "replace").decode()


def printable(text: str) -> str:
    """With whatever `print` would fail on spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "".join(x if x.encode(encoding, "ignore") else spelled(x) for x in text)

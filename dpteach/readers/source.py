"""Gets the bytes of a path, an upload or an open file, and the text that they hold."""

import os
import re
from typing import IO, Any

from dpteach.errors import InputError

# A DataFrame, an array or a QuantEcon chain is known by its attributes, so as not to import them.
Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any] | Any

LARGEST_FILE = 8 * 2**20  # bytes

_AS_CSV = "Open it in a spreadsheet, and save it as xlsx or CSV"
_NOT_READ = {  # by how the file starts
    rb"(?i)\W{0,9}<(\?xml|!doctype|html|table)": f"a web page or an XML file. {_AS_CSV}",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file. Save it as text: writematrix([z(:) P], 'my.csv')",
    rb"\x93NUMPY": "a NumPy file. Pass np.load(path), or save it as text with np.savetxt",
    rb"<stata_dta>": "a Stata file. Pass pd.read_stata(path), or save it with export delimited",
    rb"PAR1": "a Parquet file. Pass pd.read_parquet(path), or save it as CSV",
    rb"\x1f\x8b|RD[XA]\d": "compressed, or R's own data. Unpack it, or save it with write.csv",
    rb'\W{0,3}(CHARSET|AXIS-VERSION)="': "a PC-Axis file. Download the table as CSV or xlsx",
    rb"%PDF|\{\\rtf": "a PDF or RTF document. Copy the table to a spreadsheet, and save it as CSV",
}

# Digits and separators are the same in every legacy code page, so taking one for another can garble
# a title, but never a number. With more to choose from, short Western headings are misread.
_ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def read_bytes(source: Source) -> bytes:
    """At most one byte more than the limit is ever read."""
    if isinstance(source, (bytes, bytearray, memoryview)):
        content = source[: LARGEST_FILE + 1]
    elif isinstance(source, (str, os.PathLike)):
        content = _read_path(os.fspath(source))
    elif hasattr(source, "read"):
        content = _read_open_file(source)
    else:
        kind = type(source).__name__
        raise InputError(
            f"source is a {kind}, but it must be a path, bytes, an open file or a DataFrame."
        )
    if len(content) > LARGEST_FILE:
        raise too_large(f"The file is larger than the limit of {LARGEST_FILE >> 20} MB")
    for start, advice in _NOT_READ.items():
        if re.match(start, bytes(content[:100]), re.DOTALL):
            raise InputError(f"This is {advice}.")
    return bytes(content)


def too_large(problem: str) -> InputError:
    """The refusal of input that is past a limit."""
    return InputError(f"{problem}. Save the table on its own.")


def _read_path(path: str) -> bytes:
    if "\n" in str(path):
        raise InputError("A string is taken as a path. Pass a table's text as text.encode().")
    try:
        with open(os.path.expanduser(path), "rb") as file:
            return file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"The file {path[:200]!r} cannot be opened: {cause}.") from None


def _read_open_file(file: IO[Any]) -> bytes:
    try:
        content = file.read(LARGEST_FILE + 1)
    except UnicodeError:
        raise InputError(
            "The file is not in the encoding that it was opened with. Pass its path instead."
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be read: {error}.") from None
    return content.encode(errors="replace") if isinstance(content, str) else content


def decoded(content: bytes) -> str:
    """The text, with Unix line ends."""
    import chardet  # here, since every lab imports this module for its limit

    found = chardet.detect(content, include_encodings=_ENCODINGS, max_bytes=LARGEST_FILE)
    text = content.decode(found["encoding"] or "utf-8", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(
            "This is not a CSV file or a workbook: it holds NUL bytes, as no text does. Save the "
            "table as CSV or xlsx."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")

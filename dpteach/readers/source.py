"""Gets the bytes of a path, an upload or an open file, and the text that they hold."""

import codecs
import io
import os
from typing import IO, Any

from dpteach.errors import InputError

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]

LARGEST_FILE = 2**20  # bytes

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
        raise InputError(f"source is a {kind}, but it must be a path, bytes or an open file.")
    if len(content) > LARGEST_FILE:
        raise InputError("The file is larger than the limit of 1 MB. Save the table on its own.")
    return bytes(content)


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


def lines(content: bytes) -> list[str]:
    """Digits and separators are the same in every legacy code page, so taking such a file as
    Windows-1252 can garble a title, but never a number."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeError:
        text = content.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith(("%PDF", "{\\rtf")):
        raise InputError("This is not a CSV, TSV or xlsx file. Save the table as one of those.")
    return io.StringIO(text, newline=None).readlines()


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 4 > 4 * min(even, odd):  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"

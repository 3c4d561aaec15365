"""Where compiled kernels are kept between runs.

numba checks a cached kernel against the file that defines it, but not against the files of the
functions that it calls, whose code is compiled into it. So the kernels go into a folder that is
named after the source of the whole package, and the folders of other sources are removed.
"""

import hashlib
import io
import os
import pickle
import pickletools
import shutil
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numba
from platformdirs import user_cache_dir

PACKAGE = Path(__file__).resolve().parents[1]
SOURCES = sorted(path for path in PACKAGE.rglob("[!.]*.py") if path.is_file())
LONGEST_NAME = 135  # characters that numba adds to our folder's path, for a temporary file
PICKLES = {".nbi": 2, ".nbc": 1}  # in a function's index, and in a file of its machine code

_lock = threading.RLock()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _stamps() -> list[int] | None:
    with suppress(OSError):
        return [path.stat().st_mtime_ns for path in SOURCES]
    return None


_STAMPS_AT_IMPORT = _stamps()


def _homes() -> Iterator[Path]:
    """In order of preference. A shared folder gets one subfolder for each installed copy."""
    copy = f"dpteach-{_digest(os.fsencode(PACKAGE))}"
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, copy)
    yield PACKAGE / "__pycache__" / "kernels"
    yield Path(user_cache_dir("numba", appauthor=False), copy)


@cache
def _folder() -> Path | None:
    """The first writable folder for this source, if there is one."""
    version = _digest(b"\0".join(path.read_bytes() for path in SOURCES))
    for home in _homes():
        with suppress(OSError):
            (home / version).mkdir(parents=True, exist_ok=True)
            _try_writing(home / version)
            _remove_all_but(home / version)
            _remove_damaged(home / version)
            return home / version
    return None


def _try_writing(folder: Path) -> None:
    """Raise OSError unless numba's longest path can be written. Windows allows 260 characters.

    `tempfile` will not do: on Windows, it tries a read-only folder again without end.
    """
    probe = folder / uuid.uuid4().hex.ljust(LONGEST_NAME, "0")
    probe.touch(exist_ok=False)
    probe.unlink()


def _is_whole(file: Path) -> bool:
    """Whether its pickles can be read to their ends. Loading them would import the solvers."""
    content = file.read_bytes()
    if not content.startswith(pickle.PROTO):
        return False
    stream = io.BytesIO(content)
    try:
        for _ in range(PICKLES[file.suffix]):
            list(pickletools.genops(stream))
    except ValueError:
        return False
    return stream.tell() == len(content)


def _remove_damaged(folder: Path) -> None:
    """numba fails on a file that a crash has cut short, but compiles one that is missing."""
    for file in folder.glob("*/*.nb[ic]"):
        with suppress(FileNotFoundError):  # another process has removed it first
            if not _is_whole(file):
                file.unlink()


def _remove_all_but(current: Path) -> None:
    for other in current.parent.iterdir():
        if other != current:
            shutil.rmtree(other, ignore_errors=True)
    # numba's own places, where version 0.1 kept its kernels. pip leaves them behind.
    for package in {path.parent for path in SOURCES}:
        name = f"{package.name}_{hashlib.sha1(os.fsencode(package)).hexdigest()}"
        shutil.rmtree(current.parents[1] / name, ignore_errors=True)
        for file in package.glob("__pycache__/*.nb[ic]"):
            with suppress(OSError):
                file.unlink()


@contextmanager
def in_use() -> Iterator[bool]:
    """Functions that numba decorates in here are cached in our folder, if this gives True.

    It gives False if nowhere is writable, and if the source has changed since this process
    started: what it compiles may then be a mixture of two versions.
    """
    with _lock:
        folder = _folder() if SOURCES and _stamps() == _STAMPS_AT_IMPORT else None
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
        try:
            yield folder is not None
        finally:
            numba.config.CACHE_DIR = before

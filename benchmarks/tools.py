"""Measuring time and memory, and the release to compare with."""

import os
import subprocess
import sys
import tarfile
import tempfile
import tracemalloc
from contextlib import contextmanager
from pathlib import Path

from dpteach.numerics.clock import timed

RELEASE = "695cfa9"
ROOT = Path(__file__).parents[1]


@contextmanager
def released(*folders):
    """A directory with these folders of the last release, or with all of it."""
    with tempfile.TemporaryDirectory() as place:
        archive = Path(place, "source.tar")
        subprocess.run(["git", "archive", "-o", archive, RELEASE, *folders], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(place, filter="data")
        yield Path(place)


def best(work, repeats=7):
    """The least of several times, after one run to warm up."""
    work()
    return timed(work, repeats)[1]


def in_turns(*jobs, rounds=7):
    """The least time of each job. They take turns, so that a slow minute slows them all, and each
    runs twice in its turn, so that it does not pay for what the other did to the caches."""
    times = [[timed(job, 2)[1] for job in jobs] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def peak_megabytes(work):
    """Of what Python, numpy and the kernels allocate."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def in_new_process(code, **environment):
    """The number that `code` prints."""
    command = [sys.executable, "-c", code]
    return float(subprocess.check_output(command, env=os.environ | environment))


def ms(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"

"""Measuring time and memory."""

import os
import subprocess
import sys
import tracemalloc

from dpteach.numerics.clock import timed


def best(work, repeats=7):
    """The least of several times, after one run to warm up."""
    work()
    return timed(work, repeats)[1]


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

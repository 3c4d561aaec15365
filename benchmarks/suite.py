"""How long the tests take, beside those of the last release. Installing and compiling come first,
and are not timed."""

import os
import re
import subprocess
import sys
import time

from benchmarks.tools import ROOT, released


def make(folder, *targets):
    """The seconds that it took, and how the tests ended."""
    plain = os.environ | {"ARGS": "", "MAKEFLAGS": ""}  # or pytest gets the benchmark's arguments
    started = time.perf_counter()
    ran = subprocess.run(["make", *targets], cwd=folder, env=plain, capture_output=True, text=True)
    if ran.returncode:
        print(ran.stdout[-5000:], ran.stderr[-2000:], file=sys.stderr)
    outcomes = re.findall(r"^=+ (.+) in [\d.]+s", ran.stdout, re.MULTILINE)
    return time.perf_counter() - started, outcomes[-1] if outcomes else "no test ran"


def measure():
    make(ROOT, "test-quick")
    seconds, outcome = make(ROOT, "test-quick")
    yield "`make test-quick`", f"{seconds:.0f} s: {outcome}"
    with released() as source:
        make(source, ".venv/.test", ".venv/.kernels")
        before, outcome = make(source, "test")
    yield "`make test` in the release", f"{before / 60:.1f} min: {outcome}"
    seconds, outcome = make(ROOT, "test")
    yield "`make test`", f"{seconds / 60:.1f} min, {seconds / before:.2f} times that: {outcome}"

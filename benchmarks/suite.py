"""How long the tests take. Installing and compiling come first, and are not timed."""

import os
import re
import subprocess
import sys
import time

from benchmarks.tools import ROOT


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
    for target in ("test", "test-slow"):
        seconds, outcome = make(ROOT, target)
        yield f"`make {target}`", f"{seconds / 60:.1f} min: {outcome}"

"""Each module's `measure()` yields (job, what was measured). Run `python -m benchmarks`."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the dpteach command sets it

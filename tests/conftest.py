import os

# Threads in BLAS slow these small problems down, the more so with tests running side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

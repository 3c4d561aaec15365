import os
import threading

import pytest

# Threads in BLAS slow these small problems down, the more so with tests running side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# So that a failure in a helper shows the values that failed.
pytest.register_assert_rewrite("tests.browser.access", "tests.browser.pages")


@pytest.fixture(autouse=True)
def _no_lab_outlives_its_test():
    """Or it would go on solving under the next test's patches, and slow it."""
    yield
    for thread in threading.enumerate():
        if thread.name == "dpteach widget":
            thread.join(30)

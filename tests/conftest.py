"""Settings for every test, inherited by the kernels and workers that the tests start."""

import os

import pytest

# The matrices are tiny and the tests run side by side, so BLAS threads only get in the way.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


def pytest_configure():
    import matplotlib  # loads NumPy, which reads the variables above

    matplotlib.use("Agg")


@pytest.fixture(scope="session")
def need():
    """need(thing, reason) returns the thing. Without it the test skips, or fails in CI."""

    def need(thing, reason):
        if not thing:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        return thing

    return need

"""Settings for every test, inherited by the kernels and workers that the tests start."""

import os

# The matrices are tiny and the tests run side by side, so BLAS threads only get in the way.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


def pytest_configure():
    import matplotlib  # loads NumPy, which reads the variables above

    matplotlib.use("Agg")

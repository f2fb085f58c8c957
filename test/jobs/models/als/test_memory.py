import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import recloom_jobs
from recloom_jobs.core.packing import pack
from recloom_jobs.models.als.memory import als_bytes
from solving import fit_als


@pytest.mark.parametrize(("implicit", "rank"), [(True, 1), (True, 64), (True, 100), (False, 10)])
def test_the_estimate_covers_the_peak_without_doubling_it(implicit, rank):
    users, items = 40_000, 10_000
    rows = np.arange(users, dtype=np.int32)
    matrix = pack(rows, rows % items, np.ones(users, np.float32), users, items)
    settings = {"reg": 0.1, "alpha": 1.0, "penalty": "count", "nonnegative": False, "seed": 1, "threads": 2}

    def fit():
        fit_als(matrix, implicit=implicit, rank=rank, iterations=1, **settings)

    fit()  # Compiling is not part of the estimate.
    tracemalloc.start()
    try:
        fit()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak <= als_bytes(users, items, rank, 2) < 2 * peak


def test_estimating_does_not_load_numba():
    program = "import sys, recloom_jobs.models.als.memory; print('numba' in sys.modules)"
    jobs = Path(recloom_jobs.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", program], cwd=jobs, text=True).strip() == "False"

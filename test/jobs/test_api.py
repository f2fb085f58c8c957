import subprocess
import sys
from pathlib import Path

import recloom_jobs


def test_a_job_loads_nothing_heavy_until_it_has_work():
    script = "import sys, recloom_jobs.api; print(*sys.modules)"
    folder = Path(recloom_jobs.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True).split()
    assert "recloom_jobs.api" in loaded
    assert not {"pyspark", "numba", "scipy", "pyarrow", "pandas"} & set(loaded)

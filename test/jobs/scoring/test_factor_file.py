import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import recloom_jobs
from recloom_jobs.core.arrays import Factors
from recloom_jobs.scoring.factor_file import FactorFile
from scoring.cases import every_metric, random_case

CASE = random_case(3, user_count=40, item_count=2000, rank=7)


@pytest.mark.parametrize("candidates", ["all", "listed"])
def test_scores_from_a_file_equal_those_from_memory(tmp_path, candidates):
    indexes = np.random.default_rng(0).permutation(1990).astype(np.int32)[100:]
    known = np.isin(np.arange(2000), indexes)
    file = FactorFile(tmp_path / "items", 2000, 7)
    file.write((part, CASE.items.vectors[part]) for part in np.array_split(indexes, 3))

    from_file, from_memory = (
        replace(CASE, items=items).score(every_metric(3, 50), candidates=candidates)
        for items in (file, Factors(CASE.items.vectors * known[:, None], known))
    )

    np.testing.assert_array_equal(file.known, known)
    np.testing.assert_equal(from_file.overall.sums, from_memory.overall.sums)
    np.testing.assert_equal(from_file.exposure, from_memory.exposure)


GROWTH = """
import pickle, re, sys
from dataclasses import replace
from pathlib import Path
import numpy as np
from recloom_jobs.scoring.factor_file import FactorFile

def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])

case, metrics = pickle.load(sys.stdin.buffer), ["ndcg@50", "auc", "rmse"]
case.items = FactorFile(Path(sys.argv[1]), 2000, 256)
case.items.write([(np.arange(2000), np.ones((2000, 256), np.float32))])
case.score(metrics)
before = peak()
case.catalog = replace(case.catalog, item_users=np.ones(200_000, np.int32))
case.items = FactorFile(Path(sys.argv[1]), 200_000, 256)
case.items.write((part, np.ones((len(part), 256), np.float32)) for part in np.split(np.arange(200_000), 100))
assert case.score(metrics).users
print(peak() - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc.")
def test_writing_and_scoring_hold_a_small_part_of_the_file(tmp_path):
    case = random_case(3, user_count=5, item_count=2000, rank=256)
    paths = [str(Path(recloom_jobs.__file__).parents[1]), str(Path(__file__).parents[1])]
    program = f"import sys; sys.path[:0] = {paths!r}\n{GROWTH}"

    growth = subprocess.check_output([sys.executable, "-c", program, tmp_path / "items"], input=pickle.dumps(case))

    assert int(growth) < (tmp_path / "items").stat().st_size / 10

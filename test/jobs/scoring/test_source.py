import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import recloom_jobs
from recloom_jobs.scoring.source import TILE_ITEMS, TILE_USERS, FactorScores
from scoring.cases import factors


def random_source(user_count, item_count, rank):
    random = np.random.default_rng(rank)
    return FactorScores(*(factors(random.normal(size=(count, rank))) for count in (user_count, item_count)))


def all_scores(source):
    tiles = [tile.copy() for _, tile in source.tiles(np.arange(len(source.known_users)))]
    return np.hstack(tiles)[:, : len(source.known_items)]


@pytest.mark.parametrize("shape", [(1, 1, 1), (7, 65, 3), (TILE_USERS, TILE_ITEMS, 64), (50, 2 * TILE_ITEMS + 1, 300)])
def test_tiles_and_pairs_equal_the_product_in_float64(shape):
    source = random_source(*shape)
    expected = source.users.vectors.astype(float) @ source.items.vectors.T
    np.testing.assert_allclose(all_scores(source), expected, atol=1e-4)
    rows, items = np.indices(expected.shape).reshape(2, -1)
    np.testing.assert_allclose(source.pairs(rows, items.astype(np.int32)), expected.ravel(), rtol=1e-7)


def test_the_code_for_a_processor_without_wide_vectors_agrees(tmp_path):
    script = (
        "import sys, numpy; from scoring.test_source import all_scores, random_source;"
        "numpy.save(sys.argv[1], all_scores(random_source(7, 100, 33)))"
    )
    folders = [Path(recloom_jobs.__file__).parents[1], Path(__file__).parents[1]]
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": os.pathsep.join(map(str, folders))}
    subprocess.run([sys.executable, "-c", script, tmp_path / "scores.npy"], env=environment, check=True)
    np.testing.assert_allclose(np.load(tmp_path / "scores.npy"), all_scores(random_source(7, 100, 33)), atol=1e-5)

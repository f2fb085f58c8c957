import numpy as np
import pytest

from models.als.als_oracle import OBJECTIVES, best_vectors, describe, packed, random_table, worst_error
from recloom_jobs.core.arrays import Factors
from recloom_jobs.models.als.half_step import Side, half_step
from recloom_jobs.models.als.layout import padded_zeros
from recloom_jobs.models.als.objective import Objective

RATINGS = [-2, 0, 0.5, 1, 3, 5]
PLAY_COUNTS = [1, 2, 5, 40, 900, 300_000]


def fixed_side(table, rank):
    known = ~np.isnan(table).all(axis=0)
    vectors = np.random.default_rng(1).normal(0, rank**-0.5, (len(known), rank)) * known[:, None]
    return Factors(vectors.astype(np.float32), known)


def updated(table, rank, settings):
    """One step of a fit, and the fixed side as the step left it."""
    start = fixed_side(table, rank)
    fixed = padded_zeros(table.shape[1], rank)
    fixed[:, :rank] = start.vectors
    side = Side(packed(table).by_user, int(start.known.sum()), Objective(**settings), rank, threads=2)
    side.update(fixed)
    np.testing.assert_allclose(fixed @ fixed.T, start.vectors @ start.vectors.T, atol=1e-5)
    return side.factors().vectors, fixed[:, :rank]


@pytest.mark.parametrize("rank", [1, 7, 16, 37])
@pytest.mark.parametrize("settings", OBJECTIVES, ids=describe)
def test_a_half_step_equals_a_dense_solve(settings, rank):
    table = random_table(RATINGS)
    table[7] = -np.abs(table[7])
    fixed = fixed_side(table, rank)

    result = half_step(packed(table).by_user, fixed, Objective(**settings))

    assert worst_error(result.vectors, best_vectors(table, fixed.vectors, settings)) < 2e-7
    assert result.known.tolist() == (~np.isnan(table).all(axis=1)).tolist()
    assert np.array_equal(fixed.vectors, fixed_side(table, rank).vectors)


@pytest.mark.parametrize("rank", [7, 16, 37])
@pytest.mark.parametrize("values", [RATINGS, PLAY_COUNTS], ids=["ratings", "play-counts"])
@pytest.mark.parametrize("settings", OBJECTIVES, ids=describe)
def test_the_quick_step_of_a_fit_stays_within_its_tolerance(settings, values, rank):
    table = random_table(values)

    vectors, fixed = updated(table, rank, settings)

    iterates = settings["implicit"] and rank > 16 and not settings["nonnegative"]
    assert worst_error(vectors, best_vectors(table, fixed, settings)) < (0.02 if iterates else 1e-3)


@pytest.mark.parametrize("settings", [s for s in OBJECTIVES if s["implicit"] and not s["nonnegative"]], ids=describe)
def test_conjugate_gradients_reach_the_dense_solve_unaided(settings, monkeypatch):
    monkeypatch.setattr("recloom_jobs.models.als.half_step._TOLERANCE", 1e-4)
    monkeypatch.delattr("recloom_jobs.models.als.half_step.solve_rows")
    table = random_table(RATINGS)

    vectors, fixed = updated(table, 37, settings)

    assert worst_error(vectors, best_vectors(table, fixed, settings)) < 2e-4

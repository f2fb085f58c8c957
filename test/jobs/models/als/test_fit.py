from dataclasses import astuple
from itertools import pairwise

import numpy as np
import pytest

from models.als.als_oracle import OBJECTIVES, best_vectors, describe, loss, packed, random_table, worst_error
from recloom_jobs.core.arrays import PackedMatrix, SparseRows
from recloom_jobs.core.errors import InputError, JobError
from solving import fit_als

TABLE = random_table([-1, 0, 1, 2, 5])
DEFAULTS = {**OBJECTIVES[0], "rank": 8, "iterations": 5, "seed": 1, "threads": 2}
METHODS = {
    "implicit-direct": {"rank": 8},
    "implicit-iterative": {"rank": 24},
    "explicit": {"implicit": False, "rank": 24},
    "nonnegative": {"nonnegative": True},
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def fit(matrix, **settings):
    users, items = fit_als(matrix, **{**DEFAULTS, **settings})
    return users.vectors, items.vectors


def same(first, second):
    return all(np.array_equal(a, b) for a, b in zip(first, second, strict=True))


@pytest.mark.parametrize("rank", [5, 24])
@pytest.mark.parametrize("settings", OBJECTIVES, ids=describe)
def test_the_objective_falls_with_every_iteration(settings, rank):
    losses = [loss(TABLE, *fit(packed(TABLE), **settings, rank=rank, iterations=n), settings) for n in range(1, 6)]
    assert all(later < earlier for earlier, later in pairwise(losses))


@every_method
def test_the_thread_count_changes_no_bit(method):
    matrix = packed(random_table([1, 2, 300_000], users=4500, items=40))
    results = [fit(matrix, **method, iterations=2, threads=threads) for threads in (1, 2, 5)]
    assert same(results[0], results[1])
    assert same(results[0], results[2])


@every_method
def test_a_read_only_mapped_matrix_changes_no_bit(method, tmp_path):
    def mapped(name, array):
        np.save(tmp_path / name, array)
        return np.load(tmp_path / name, mmap_mode="r")

    matrix = packed(TABLE)
    sides = [
        SparseRows(*(mapped(f"{side}-{part}.npy", array) for part, array in enumerate(arrays)))
        for side, arrays in enumerate(map(astuple, (matrix.by_user, matrix.by_item)))
    ]
    assert same(fit(PackedMatrix(*sides), **method), fit(matrix, **method))


def test_each_seed_has_its_own_start():
    results = [fit(packed(TABLE), seed=seed) for seed in (1, 2, -1)]
    assert len({users.tobytes() for users, _ in results}) == 3


@every_method
def test_empty_rows_are_zero_and_unknown(method):
    users, items = fit_als(packed(TABLE), **{**DEFAULTS, **method})
    for factors, empty in ((users, np.isnan(TABLE).all(axis=1)), (items, np.isnan(TABLE).all(axis=0))):
        assert factors.known.tolist() == (~empty).tolist()
        assert not factors.vectors[empty].any()
        assert factors.vectors.dtype == np.float32
        assert factors.vectors.flags.c_contiguous


def test_empty_rows_do_not_count_in_the_frequency_penalty():
    users, items = fit(packed(TABLE), penalty="frequency")
    more_users, more_items = fit(packed(np.pad(TABLE, (40, 0), constant_values=np.nan)), penalty="frequency")
    np.testing.assert_allclose(more_users[40:] @ more_items[40:].T, users @ items.T, atol=1e-5)


@every_method
@pytest.mark.parametrize("table", [np.empty((0, 0)), np.full((3, 4), np.nan), np.zeros((3, 4))])
def test_nothing_to_learn_gives_zeros(method, table):
    users, items = fit(packed(table), **method)
    assert (len(users), len(items)) == table.shape
    assert not users.any()
    assert not items.any()


@pytest.mark.parametrize(
    ("table", "changes"),
    [
        pytest.param(TABLE, {"reg": 0.0}, id="reg 0"),
        pytest.param(TABLE, {"reg": 0.0, "rank": 20}, id="reg 0, iterative"),
        pytest.param(TABLE[30:], {"reg": 0.0, "rank": 2, "implicit": False}, id="reg 0, explicit"),
        pytest.param(TABLE, {"rank": 1}, id="rank 1"),
        pytest.param(TABLE, {"rank": 1, "implicit": False}, id="rank 1, explicit"),
        pytest.param(TABLE[:, :10], {"rank": 40}, id="rank above the item count"),
        pytest.param(TABLE[:, :10], {"rank": 40, "implicit": False}, id="rank above the item count, explicit"),
        pytest.param(TABLE, {"rank": 24, "iterations": 100}, id="100 iterations"),
        pytest.param(TABLE, {"rank": 24, "iterations": 100, "implicit": False}, id="100 iterations, explicit"),
        pytest.param(TABLE, {"rank": 24, "alpha": 0}, id="alpha 0"),
        pytest.param(random_table([1, 3, 50, 300_000]), {"rank": 8, "alpha": 40}, id="play counts"),
        pytest.param(random_table([1, 3, 50, 300_000]), {"rank": 40, "alpha": 40}, id="play counts, iterative"),
    ],
)
def test_hard_settings_still_end_on_the_best_users_for_their_items(table, changes):
    users, items = fit(packed(table), **changes)
    expected = best_vectors(table, items, {**DEFAULTS, **changes})
    assert expected.any()
    assert worst_error(users @ items.T, expected @ items.T) < 0.02


@every_method
def test_a_penalty_that_crushes_the_factors_leaves_scores_of_zero(method):
    users, items = fit(packed(TABLE), **method, reg=1000.0, iterations=100)
    assert np.abs(users @ items.T).max() < 1e-20


@every_method
def test_a_singular_system_is_named(method):
    with pytest.raises(JobError, match=r"reg 0 has no single best vector") as failure:
        fit(packed(TABLE[:, :4]), **method, reg=0.0)
    assert failure.value.code == "singular-system"
    assert "Raise reg" in failure.value.fix


@pytest.mark.parametrize("value", [3e38, np.inf])
def test_overflow_is_named(value):
    with pytest.raises(JobError) as failure:
        fit(packed(random_table([1, value])), implicit=False)
    assert failure.value.code == "diverged"
    assert "weigh" in failure.value.fix


def test_the_frequency_penalty_needs_implicit_feedback():
    with pytest.raises(InputError, match="only for implicit"):
        fit(packed(TABLE), implicit=False, penalty="frequency")

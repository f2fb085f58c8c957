import numpy as np
import pytest

from recloom_jobs.scoring.source import TILE_ITEMS, TILE_USERS, FactorScores
from recloom_jobs.scoring.top_k import top_k
from scoring.cases import factors

ITEM_COUNT = 6 * TILE_ITEMS + 5
RANDOM = np.random.default_rng(3)
SCORES = {
    "random": RANDOM.normal(size=ITEM_COUNT),
    "rising": np.arange(ITEM_COUNT) - 1000,
    "few levels": RANDOM.integers(-2, 3, ITEM_COUNT),
    "signed zeros": RANDOM.choice([0.0, -0.0], ITEM_COUNT),
    "extremes": RANDOM.choice([3.4e38, -3.4e38, 1e-44, -1e-44, 0], ITEM_COUNT),
}


def best(source, k, excluded=None, threads=1, **options):
    excluded = excluded or [[]] * len(source.known_users)
    starts, flat = np.cumsum([0, *map(len, excluded)]), np.concatenate(excluded).astype(np.int32)
    return top_k(source, k, excluded_starts=starts, excluded=flat, threads=threads, **options)


@pytest.mark.parametrize("k", [1, 2, 31, 500, 2000])
@pytest.mark.parametrize("shape", SCORES)
def test_equals_a_stable_sort(shape, k):
    users, items = factors([[1], [-1]]), factors(SCORES[shape][:, None])
    excluded = [np.arange(0, ITEM_COUNT, 9), np.array([TILE_ITEMS - 1, TILE_ITEMS, ITEM_COUNT - 1])]
    lists = best(FactorScores(users, items), k, excluded)
    for row, scores in enumerate(users.vectors * items.vectors.T):
        order = np.argsort(-scores, kind="stable")
        expected = order[~np.isin(order, excluded[row])][:k]
        np.testing.assert_array_equal(lists.items[row], expected)
        np.testing.assert_array_equal(lists.scores[row], scores[expected])


def test_short_lists_are_padded():
    source = FactorScores(factors([[1], [1], [1]], unknown=[1]), factors([[-1], [5], [-2], [3]], unknown=[1]))
    lists = best(source, 100, [[0], [], []], wanted=np.array([True, True, False]))
    assert lists.items.tolist() == [[3, 2, -1, -1], [-1] * 4, [-1] * 4]
    assert lists.scores[0].tolist() == [3, -2, -np.inf, -np.inf]


@pytest.mark.parametrize("rank", [2, 7, 64, 129, 500])
def test_a_score_is_the_same_to_the_last_bit_wherever_it_falls_in_a_tile(rank):
    random = np.random.default_rng(rank)
    user, item = random.normal(size=(2, rank))
    source = FactorScores(factors([user] * (TILE_USERS + 1)), factors([item] * (TILE_ITEMS + 1)))
    lists = best(source, TILE_ITEMS + 1, threads=2)
    assert np.unique(lists.scores).tolist() == [pytest.approx(user @ item, abs=1e-4)]


def test_ranks_a_model_that_has_no_factors():
    class Nearness:
        known_users, known_items = np.ones(2, bool), np.ones(1000, bool)

        def tiles(self, rows):
            for first in range(0, 1000, TILE_ITEMS):
                yield first, -abs(np.arange(first, first + TILE_ITEMS) - 999 * rows[:, None]).astype(np.float32)

    assert best(Nearness(), 3).items.tolist() == [[0, 1, 2], [999, 998, 997]]

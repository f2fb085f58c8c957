import numpy as np
import pyarrow as pa
import pytest

from recloom_jobs.core.arrays import Factors
from recloom_jobs.serving.indexes.annoy_trees import Annoy
from recloom_jobs.serving.indexes.benchmark import overlap
from recloom_jobs.serving.indexes.faiss_indexes import Hnsw, Ivf
from recloom_jobs.serving.indexes.search import approximate_top_k, complete_top_k
from recloom_jobs.serving.queries import Queries

COUNT, RANK = 3000, 8
random = np.random.default_rng(0)
KNOWN = np.arange(COUNT) % 7 > 0
# Lengths differ widely, so the nearest items by angle or by distance are not the best.
VECTORS = (random.normal(size=(COUNT, RANK)) * random.lognormal(0, 0.5, (COUNT, 1)) * KNOWN[:, None]).astype("f4")
ITEMS = Factors(VECTORS, KNOWN)
USERS = random.normal(size=(40, RANK)).astype(np.float32)
SCORES = np.where(KNOWN, USERS.astype(float) @ VECTORS.T, -np.inf)
# The worst case: a user has seen just their best items.
SEEN = [np.sort(np.argsort(-scores)[: 3 * user]).astype(np.int32) for user, scores in enumerate(SCORES)]
QUERIES = Queries.of(Factors(USERS, np.ones(40, bool)), pa.array(SEEN))

THOROUGH = [(Annoy(trees=4, seed=0), 10**6), (Hnsw(m=32, ef_construction=200), COUNT), (Ivf(seed=0), 10**6)]


def brute_force(k, offered=KNOWN):
    rankings = [np.argsort(-scores)[len(seen) :] for scores, seen in zip(SCORES, SEEN, strict=True)]
    return np.array([ranking[offered[ranking]][:k] for ranking in rankings])


def searcher(folder, index, effort, items=ITEMS):
    index.build(items, folder / index.file_name, threads=2)
    return index.open(folder / index.file_name, RANK, effort)


@pytest.mark.parametrize(("index", "effort"), THOROUGH, ids=repr)
def test_a_thorough_search_finds_the_greatest_inner_products(tmp_path, index, effort):
    assert (approximate_top_k(searcher(tmp_path, index, effort), QUERIES, KNOWN, 10) == brute_force(10)).all()


@pytest.mark.parametrize(("index", "effort"), THOROUGH, ids=repr)
@pytest.mark.parametrize("known", [[1], [1, 2, 4]])
def test_a_tiny_catalog_is_listed_whole(tmp_path, index, effort, known):
    mask = np.isin(np.arange(6), known)
    search = searcher(tmp_path, index, effort, Factors(VECTORS[:6] * mask[:, None], mask))
    lists = approximate_top_k(search, Queries.of(QUERIES.factors, None), mask, 10)
    assert (lists[:, : len(known)] == np.array(known)[np.argsort(-SCORES[:, known])]).all()
    assert (lists[:, len(known) :] == -1).all()


@pytest.mark.parametrize(
    ("index", "efforts"),
    [(Annoy(trees=10, seed=0), (50, 3000)), (Hnsw(m=16, ef_construction=40), (1, 1000)), (Ivf(seed=0), (1, 20))],
    ids=repr,
)
def test_more_effort_finds_more(tmp_path, index, efforts):
    index.build(ITEMS, tmp_path / "index", threads=1)
    searches = [index.open(tmp_path / "index", RANK, effort) for effort in efforts]
    little, much = (overlap(approximate_top_k(search, QUERIES, KNOWN, 10), brute_force(10)) for search in searches)
    assert little < much > 0.8


def test_lists_that_an_index_leaves_short_are_made_exactly(tmp_path):
    offered = KNOWN & (np.arange(COUNT) % 20 == 0)
    search = searcher(tmp_path, Ivf(seed=0), 1)
    assert (approximate_top_k(search, QUERIES, offered, 30)[:, -1] == -1).all()
    lists = complete_top_k(search, QUERIES, Factors(VECTORS, offered), 30)
    assert (lists.items == brute_force(30, offered)).all()


@pytest.mark.parametrize(("index", "effort"), THOROUGH, ids=repr)
def test_served_lists_carry_the_models_scores(tmp_path, index, effort):
    lists = complete_top_k(searcher(tmp_path, index, effort), QUERIES, ITEMS, 10)
    assert (lists.items == brute_force(10)).all()
    assert lists.scores == pytest.approx(np.take_along_axis(SCORES, lists.items, axis=1), rel=1e-6)


def test_overlap_counts_entries_within_each_row_and_no_padding():
    exact = np.array([[1, 2, 3], [4, -1, -1]], np.int32)
    assert overlap(np.array([[3, 4, 1], [2, -1, -1]], np.int32), exact) == 0.5

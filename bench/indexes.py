"""Approximate search beside the exact scorer, on factors fitted to generated long-tailed plays. Needs no Spark.

PYTHONPATH=jobs .venv/bin/python bench/indexes.py [--items 500000] [--rank 64] [--only ivf]
"""

import argparse
import os
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from recloom_jobs.core.arrays import Factors, PackedMatrix
from recloom_jobs.core.packing import pack
from recloom_jobs.models.als.model import Als
from recloom_jobs.serving.indexes.annoy_trees import Annoy
from recloom_jobs.serving.indexes.benchmark import overlap, timed
from recloom_jobs.serving.indexes.faiss_indexes import Hnsw, Ivf
from recloom_jobs.serving.indexes.index import Index
from recloom_jobs.serving.indexes.search import approximate_top_k
from recloom_jobs.serving.queries import Queries

K = 100
QUERIES = 1920
GENRES = 500
TARGET_OVERLAP, TARGET_SPEEDUP = 0.95, 5

# Each index, and the efforts to search it with.
CONTENDERS: dict[str, tuple[Index, list[int]]] = {
    "ivf": (Ivf(lists=2048, seed=0), [16, 32, 48, 64, 128]),
    "hnsw": (Hnsw(m=16, ef_construction=60), [100, 200, 400]),
    "annoy": (Annoy(trees=20, seed=0), [3000, 10_000]),
}


def generate_plays(items: int) -> PackedMatrix:
    """Listeners have three genres, hear hits of any, and follow Zipf's law within each. Every item is heard."""
    random, users = np.random.default_rng(0), items * 2 // 5
    tastes = (GENRES * random.random((users, 3)) ** 2).astype(np.int64)
    sessions = np.minimum(20 / np.sqrt(1 - random.random(users)), 1000).astype(np.int64)
    user = np.repeat(np.arange(users), sessions)
    mood = np.searchsorted([0.5, 0.75, 0.9], random.random(len(user)))
    genre = np.where(mood < 3, tastes[user, mood % 3], random.integers(GENRES, size=len(user)))
    place = ((items // GENRES + 1) ** random.random(len(user))).astype(np.int64) - 1
    item = place * GENRES + genre

    # One more play of each item, by someone who has just heard its genre.
    by_genre, counts = np.argsort(genre), np.bincount(genre, minlength=GENRES)
    genres = np.arange(items) % GENRES
    fans = user[by_genre[(np.cumsum(counts) - counts)[genres] + random.integers(counts[genres])]]
    pairs, plays = np.unique(np.r_[user, fans] * items + np.r_[item, np.arange(items)], return_counts=True)
    columns = random.permutation(items).astype(np.int32)[pairs % items]
    return pack((pairs // items).astype(np.int32), columns, np.log1p(plays, dtype=np.float32), users, items)


def fitted(item_count: int, rank: int, threads: int) -> tuple[Queries, Factors]:
    matrix = generate_plays(item_count)
    model = Als(
        feedback="implicit",
        rank=rank,
        reg=0.05,
        alpha=10,
        iterations=10,
        penalty="count",
        nonnegative=False,
        seed=0,
        engine="native",
    )
    fit = model.fit_in_task(matrix, threads)
    users, items = fit.users, fit.items
    seen = matrix.by_user
    print(f"{len(seen.indices):,} pairs, {len(seen):,} users, {items.known.sum():,} items, rank {rank}")
    return Queries(
        Factors(users.vectors[:QUERIES], users.known[:QUERIES]), seen.indptr[: QUERIES + 1], seen.indices
    ), items


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=500_000)
    parser.add_argument("--rank", type=int, default=64)
    parser.add_argument("--only", choices=CONTENDERS, action="append")
    options, threads = parser.parse_args(), os.cpu_count() or 1
    queries, items = fitted(options.items, options.rank, threads)

    print(f"The top {K} for {QUERIES:,} users, seen items left out, on one core; built on {threads}")
    print(f"{'search':8}{'effort':>8}{'build s':>9}{'queries/s':>11}{'× exact':>9}{'overlap':>9}")
    exact, exact_seconds = timed(lambda: queries.exact(items, K).items)
    print(f"{'exact':25}{QUERIES / exact_seconds:11,.0f}{1:9.2f}{1:9.3f}")
    best = 0.0
    for name in options.only or CONTENDERS:
        index, efforts = CONTENDERS[name]
        with tempfile.TemporaryDirectory() as folder:
            file, began = Path(folder, index.file_name), time.perf_counter()
            index.build(items, file, threads)
            built = time.perf_counter() - began
            for effort in efforts:
                searcher = index.open(file, options.rank, effort)
                lists, seconds = timed(partial(approximate_top_k, searcher, queries, items.known, K))
                speedup, found = exact_seconds / seconds, overlap(lists, exact)
                print(f"{name:8}{effort:8}{built:9.1f}{QUERIES / seconds:11,.0f}{speedup:9.2f}{found:9.3f}", flush=True)
                best = max(best, speedup if found >= TARGET_OVERLAP else 0)
    verdict = "met" if best >= TARGET_SPEEDUP else "missed"
    print(f"The best at an overlap of {TARGET_OVERLAP} is {best:.1f}×. The target of {TARGET_SPEEDUP}× is {verdict}.")


if __name__ == "__main__":
    main()

"""The same test vectors hold the compiler's SQL, in test/compiler/tables/vectors.ts."""

import json
from pathlib import Path

import numpy as np
import pytest

from recloom_jobs.serving.history import merged, merged_value_sql, weighted

VECTORS = Path(__file__).parents[2] / "vectors"
MERGING, WEIGHTING = (json.loads((VECTORS / f"{name}.json").read_text()) for name in ("merging", "weighting"))
WITHOUT_TIMES = {"sum": "sum", "mean": "mean", "latest": "mean"}


@pytest.mark.parametrize("rule", WITHOUT_TIMES)
def test_one_users_rows_merge_to_the_vectors_values(rule):
    rows = MERGING["rows"]
    items, values = merged(rule, np.int32([ord(row["item"]) for row in rows]), np.float64([r["value"] for r in rows]))
    assert list(zip(map(chr, items), values, strict=True)) == sorted(MERGING["merged"][WITHOUT_TIMES[rule]].items())


@pytest.mark.parametrize("has_times", [True, False])
def test_a_batch_of_rows_merges_to_the_vectors_values(spark, has_times):
    rows = ", ".join("('{item}', {value}D, timestamp_seconds({day} * 86400))".format(**row) for row in MERGING["rows"])
    columns = ", ".join(f"{merged_value_sql(rule, has_times=has_times)} AS {rule}" for rule in WITHOUT_TIMES)
    pairs = spark.sql(f"SELECT item, {columns} FROM VALUES {rows} AS rows(item, value, time) GROUP BY item").collect()
    for rule, untimed in WITHOUT_TIMES.items():
        assert {pair["item"]: pair[rule] for pair in pairs} == MERGING["merged"][rule if has_times else untimed]


@pytest.mark.parametrize("case", WEIGHTING["cases"], ids=lambda case: case["name"])
def test_weightings_give_the_vectors_values(case):
    users, items, values = (np.array([pair[name] for pair in WEIGHTING["pairs"]]) for name in ("user", "item", "value"))
    manifest = {"weightings": case.get("saved", case["weightings"]), "users": len(set(users))}
    indptr = np.concatenate(([0], np.cumsum(np.bincount(users))))
    assert weighted(indptr, items, values, manifest, np.bincount(items)).values == pytest.approx(case["values"])

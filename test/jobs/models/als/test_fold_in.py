"""The batch solver and the one for a single user both give the vectors in test/vectors/fold-in.json."""

import json
from pathlib import Path

import numpy as np
import pytest

from models.als.als_oracle import packed, worst_error
from models.cases import als
from recloom_jobs.core.arrays import Factors

VECTORS = json.loads((Path(__file__).parents[3] / "vectors" / "fold-in.json").read_text())
ITEMS = Factors(
    np.array([vector or [0, 0, 0] for vector in VECTORS["itemFactors"]], np.float32),
    np.array([vector is not None for vector in VECTORS["itemFactors"]]),
)

each_case = pytest.mark.parametrize(
    "case", VECTORS["cases"], ids=lambda case: "-".join(map(str, case["params"].values()))
)


@each_case
def test_a_batch(case):
    table = np.full((len(VECTORS["rows"]), len(ITEMS.known)), np.nan)
    for values, row in zip(table, VECTORS["rows"], strict=True):
        values[row["items"]] = row["values"]

    folded = als(rank=3, **case["params"]).fold_in(packed(table).by_user, ITEMS)

    assert worst_error(folded.vectors, np.array(case["vectors"])) < 2e-7


@each_case
def test_one_user(case):
    model = als(rank=3, **case["params"])

    folded = [model.fold_in_one(np.int32(row["items"]), np.float32(row["values"]), ITEMS) for row in VECTORS["rows"]]

    assert worst_error(np.array(folded), np.array(case["vectors"])) < 2e-7

"""test/shared/metrics.test.ts holds the compiler and the report to the same vectors."""

import json
from pathlib import Path

import pytest

from recloom_jobs.core.errors import InputError
from recloom_jobs.scoring.metrics import Metric

VECTORS = json.loads((Path(__file__).parents[2] / "vectors" / "metrics.json").read_text())


@pytest.mark.parametrize("k", [1, VECTORS["maxK"]])
def test_each_metric_has_the_direction_and_the_basis_of_its_vector(k: int) -> None:
    for vector in VECTORS["metrics"]:
        metric = Metric.parse(vector["metric"].replace("@k", f"@{k}"))
        assert ("higher" if metric.higher_is_better else "lower") == vector["better"], metric
        assert metric.is_error == vector["isError"], metric


@pytest.mark.parametrize("text", VECTORS["refused"])
def test_a_refusal_lists_just_the_metrics_of_the_vectors(text: str) -> None:
    with pytest.raises(InputError) as raised:
        Metric.parse(text)
    listed, limit = str(raised.value.fix).removeprefix("Use one of ").split(", where ")
    assert sorted(listed.split(", ")) == sorted(vector["metric"] for vector in VECTORS["metrics"])
    assert limit == f"k is a whole number from 1 to {VECTORS['maxK']}."

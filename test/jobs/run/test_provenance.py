import json
from pathlib import Path

import pytest

from recloom_jobs.api import Query
from recloom_jobs.run.provenance import seeds_of

VECTORS = json.loads((Path(__file__).parents[2] / "vectors/draws.json").read_text())


@pytest.mark.parametrize("draw", VECTORS, ids=lambda draw: draw["of"])
def test_a_seed_is_read_from_the_sql_that_the_compiler_writes(draw):
    step = Query("drawn", at="here:1", inputs={}, sql=f"SELECT {draw['sql']}, {draw['sql']} FROM input")
    assert seeds_of(step) == [{"stage": "drawn", "of": draw["of"], "seed": draw["seed"]}]

import json
import math
import statistics
import sys
from collections import Counter
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from recloom_jobs.analysis.profile.bins import MAX_BINS, edges
from recloom_jobs.analysis.profile.degrees import describe_degrees
from recloom_jobs.api import Profile, View
from running import run_of

ROWS = 2000
SHARES = [0, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1]
LARGEST = sys.float_info.max
START = datetime(2024, 1, 1, tzinfo=UTC)
random = np.random.default_rng(0)


def filled(first, rest):
    return [*first, *islice(cycle(rest), ROWS - len(first))]


COLUMNS = {
    "age": ("int", filled([-1337, 666, 666, None], random.normal(30, 8, ROWS).clip(10, 60).astype(int).tolist())),
    "tail": ("double", random.lognormal(0, 3, ROWS).tolist()),
    "tenths": ("double", filled([math.nan, math.inf, -math.inf, None, -0.0], [step / 10 for step in range(11)])),
    "offset": ("double", (1e9 + random.random(ROWS)).tolist()),
    "vast": ("double", filled([LARGEST, -LARGEST, 5e-324], [1.0, 2.0, 3.0])),
    "mostly 0": ("int", filled([1, 2, 3, 4, 5] * 40, [0])),
    "all but 1": ("double", filled([2.0, 3.0, 1e9], [1.0])),
    "constant": ("double", [0.25] * ROWS),
    "once": ("int", filled([7], [None])),
    "id": ("long", filled([], [2**60, 2**60 + 1, 2**60 + 2])),
    "nothing": ("double", filled([math.nan], [None])),
    "at": ("timestamp", filled([datetime(1970, 1, 1, tzinfo=UTC)], [START + timedelta(hours=h) for h in range(720)])),
    "it's `a.b` {x}": ("string", filled(["", None, "x" * 999], ["b", "a", "é", "a"])),
    "flag": ("boolean", filled([None], [True, True, False])),
    "genres": ("map<int?>", filled([None, {}], [{"rock": 1, "pop": None}, {"rock": 2}])),
    "factors": ("vector", filled([None], [[1.0, 2.0]])),
}
NUMBERS = ["age", "tail", "tenths", "offset", "vast", "mostly 0", "constant", "once"]


@pytest.fixture(scope="module")
def profile_of(spark, tmp_path_factory):
    folder = tmp_path_factory.mktemp("profile")
    arrow = {"map<int?>": pa.map_(pa.string(), pa.int32()), "int": pa.int32()}
    table = pa.table({name: pa.array(values, arrow.get(type)) for name, (type, values) in COLUMNS.items()})
    pq.write_table(table, folder / "rows.parquet")

    def profile(rest=""):
        rows = View("rows", at="here:1", inputs={}, sql=f"SELECT * FROM parquet.`{folder}/rows.parquet` {rest}")
        types = {name: type for name, (type, _) in COLUMNS.items()}
        stage = Profile("profile", at="here:1", rows=rows, columns=types, interactions=False, top=3)
        return json.loads(json.dumps(run_of([stage], folder).output(stage).facts, allow_nan=False))

    return profile


@pytest.fixture(scope="module")
def columns(profile_of):
    found = profile_of()
    assert found["rows"] == ROWS
    return found["columns"]


def listed(frequencies):
    return [(each["value"], each["count"]) for each in frequencies]


@pytest.mark.parametrize("name", NUMBERS)
def test_every_figure_of_a_column_of_numbers_is_exact(columns, name):
    cells, column = COLUMNS[name][1], columns[name]
    values = [cell for cell in cells if cell is not None and math.isfinite(cell)]
    assert (column["nulls"], column["distinct"]) == (cells.count(None), len(set(values)))
    assert listed(column["top"]) == sorted(Counter(values).items(), key=lambda each: (-each[1], each[0]))[:3]

    found = column["distribution"]
    assert list(found["quantiles"].values()) == np.quantile(values, SHARES, method="inverted_cdf").tolist()
    sd = statistics.stdev(values) if values[1:] else None
    assert found["sd"] == (sd and pytest.approx(sd, rel=1e-10))
    assert found["mean"] == pytest.approx(statistics.mean(values), rel=1e-15, abs=1e-10 * (sd or 0))

    below, above = (found["outliers"][end]["count"] for end in ("low", "high"))
    inliers = sorted(values)[below : len(values) - above]
    cuts = [*(each["from"] for each in found["histogram"]), found["histogram"][-1]["to"]]
    assert [each["count"] for each in found["histogram"]] == np.histogram(inliers, cuts)[0].tolist()
    assert sum(each["count"] for each in found["histogram"]) == len(inliers)


def test_impossible_ages_are_flagged_and_leave_the_histogram_readable(columns):
    found = columns["age"]["distribution"]
    assert [listed(found["outliers"][end]["extremes"]) for end in ("low", "high")] == [[(-1337, 1)], [(666, 2)]]
    assert [each["from"] for each in found["histogram"]][:3] == [10, 12, 14]
    assert found["histogram"][-1]["to"] <= 62


def test_the_rare_values_of_a_nearly_constant_column_are_no_outliers(columns):
    assert [each["count"] for each in columns["mostly 0"]["distribution"]["histogram"]] == [1800, 40, 40, 40, 40, 40]


def test_a_huge_value_does_not_flatten_a_column_that_is_all_but_constant(columns):
    found = columns["all but 1"]["distribution"]
    assert [each["value"] for each in found["outliers"]["high"]["extremes"]] == [1e9, 3, 2]
    assert found["histogram"] == [{"from": 1, "to": 2, "count": ROWS - 3}]


def test_what_is_no_finite_number_is_counted_apart(columns):
    assert (columns["tenths"]["nans"], columns["tenths"]["infinities"]) == (1, 2)
    counts = {"nulls": ROWS - 1, "nans": 1, "infinities": 0, "distinct": 0}
    assert columns["nothing"] == {"kind": "number", "type": "double", **counts, "top": [], "distribution": None}


def test_longs_that_are_one_double_are_told_apart(columns):
    assert columns["id"]["distinct"] == 3
    assert [each["count"] for each in columns["id"]["distribution"]["histogram"]] == [ROWS]


def test_times_are_binned_by_round_hours(columns):
    found = columns["at"]["distribution"]
    assert listed(found["outliers"]["low"]["extremes"]) == [("1970-01-01T00:00:00.000Z", 1)]
    assert found["quantiles"]["max"] == "2024-01-30T23:00:00.000Z"
    assert found["histogram"][1] == {"from": "2024-01-01T08:00:00.000Z", "to": "2024-01-02T04:00:00.000Z", "count": 60}


def test_other_columns_are_categories(columns):
    found = [(each["nulls"], each["distinct"], listed(each["top"])) for each in list(columns.values())[-4:]]
    assert found == [
        (1, 5, [("a", 998), ("b", 500), ("é", 499)]),
        (1, 2, [("true", 1333), ("false", 666)]),
        (1, 2, [("rock", 1998), ("pop", 999)]),
        (1, 1, [("2", 1999)]),
    ]


def test_the_order_and_the_partitions_of_the_rows_change_nothing(spark, profile_of, columns):
    settings = {"spark.sql.shuffle.partitions": "5", "spark.sql.adaptive.coalescePartitions.enabled": "false"}
    before = {name: spark.conf.get(name) for name in settings}
    try:
        for name, value in settings.items():
            spark.conf.set(name, value)
        assert profile_of("DISTRIBUTE BY tail")["columns"] == columns
    finally:
        for name, value in before.items():
            spark.conf.set(name, value)


def test_an_empty_table_has_an_empty_profile(profile_of):
    found = profile_of("WHERE age > 1000")
    assert (found["rows"], list(found["columns"])) == (0, list(COLUMNS))
    assert not any(each["nulls"] or each["distinct"] or each["top"] for each in found["columns"].values())


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=2).map(sorted))
@example([-LARGEST, LARGEST])
@example([1.0, math.nextafter(1, 2)])
@example([0.0, 5e-324])
def test_edges_cover_any_range_with_a_few_bins(ends):
    found = edges(*ends, whole=False)
    assert found[0] <= ends[0] <= found[1]
    assert found[-2] <= ends[1] <= found[-1]
    assert len(found) <= MAX_BINS + 2
    assert ends[0] == ends[1] or all(a < b for a, b in pairwise(found))


def test_a_long_cumulative_curve_is_thinned_to_true_points():
    degrees = random.zipf(1.4, 50_000).clip(max=10**6)
    found = describe_degrees(Counter(degrees.tolist()))
    assert len(set(degrees)) > 200 >= len(found["cumulative"]) > 150
    assert all(point["share"] == (degrees <= point["degree"]).mean() for point in found["cumulative"])
    assert (found["cumulative"][0]["degree"], found["cumulative"][-1]["share"]) == (1, 1)
    assert list(found["quantiles"].values()) == np.quantile(degrees, SHARES, method="inverted_cdf").tolist()
    assert found["mean"] == degrees.mean()

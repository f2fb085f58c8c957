import math
from collections import Counter

import pytest

from recloom_jobs.api import OneAtATime, Random, Range, Tpe
from recloom_jobs.tuning.space import edge_at


def explored(strategy, merit=lambda point: 0.0):
    points = []

    def attempt(batch):
        points.extend(batch)
        return [merit(point) for point in batch]

    strategy.explore({"rank": 10}, attempt)
    assert len(points) == strategy.count({"rank": 10})
    return points


def test_a_log_range_gives_each_decade_the_same_share():
    points = explored(Random({"reg": Range(0.001, 10, log=True)}, trials=2000))
    decades = Counter(math.floor(math.log10(point["reg"])) for point in points)
    assert [decades[decade] / 2000 for decade in (-3, -2, -1, 0)] == pytest.approx([0.25] * 4, abs=0.03)


def test_the_ends_of_an_integer_range_are_as_likely_as_its_middle():
    drawn = Counter(Range(1, 4, integer=True).at((step + 0.5) / 400) for step in range(400))
    assert drawn == {1: 100, 2: 100, 3: 100, 4: 100}


def test_another_parameter_leaves_the_draws_alone_and_another_seed_does_not():
    reg = {"reg": Range(0.1, 1)}
    alone = explored(Random(reg, trials=5))
    assert [{"reg": point["reg"]} for point in explored(Random({"rank": [1, 2], **reg}, trials=5))] == alone
    assert explored(Random(reg, trials=5, seed=1)) != alone


@pytest.mark.parametrize("strategy", [Random, Tpe])
def test_a_small_space_is_tried_once_over(strategy):
    points = explored(strategy({"rank": [1, 2, 3], "penalty": ["count", "plain"]}, trials=50))
    assert len({tuple(point.values()) for point in points}) == len(points) == 6


def test_tpe_closes_in_on_the_optimum_and_away_from_failures():
    def merit(point):
        return None if point["reg"] < 0.01 else -(math.log10(point["reg"]) ** 2)

    late = explored(Tpe({"reg": Range(1e-4, 1e4, log=True)}, trials=40), merit)[20:]
    # Blind draws would put a quarter there.
    assert sum(0.1 <= point["reg"] <= 10 for point in late) >= 10


def test_one_at_a_time_varies_the_others_under_the_first_preparation():
    assert explored(OneAtATime({"prepare": ["raw", "log"], "rank": [5]})) == [
        {"prepare": "raw", "rank": 10},
        {"prepare": "log", "rank": 10},
        {"prepare": "raw", "rank": 5},
    ]


@pytest.mark.parametrize(
    ("dimension", "value", "edge"),
    [
        ([8, 2, 4], 8, "high"),
        ([8, 2, 4], 2, "low"),
        ([8, 2, 4], 4, None),
        ([8], 8, None),
        ([True, False], True, None),
        (Range(0.01, 100, log=True), 0.015, "low"),
        (Range(0.01, 100, log=True), 1, None),
        (Range(0.01, 100), 1, "low"),
    ],
)
def test_edges(dimension, value, edge):
    assert edge_at(dimension, value) == edge

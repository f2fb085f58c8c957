import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recloom_jobs.core.errors import InputError
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.estimates import value_of
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.scoring.statistics import summarise_groups
from scoring.cases import Case, every_metric, factors, random_case, row
from scoring.naive import naive_values

KS = (1, 2, 5, 40)
PROTOCOLS = [
    {"candidates": candidates, "exclude_seen": exclude_seen}
    for candidates in ("all", "heldOut", "listed")
    for exclude_seen in (True, False)
]


@st.composite
def cases(draw, protocol):
    """Small whole factors make scores exact and ties common."""
    user_count, item_count, rank = draw(st.integers(1, 5)), draw(st.integers(1, 14)), draw(st.integers(1, 3))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))

    def side(count):
        return factors(random.integers(-2, 3, (count, rank)), np.flatnonzero(random.random(count) < 0.2))

    def some_items():
        return [-1] * random.integers(3) + np.flatnonzero(random.random(item_count) < random.random()).tolist()

    rows = []
    for user in random.permutation(user_count):
        seen, items = [item for item in some_items() if item >= 0] or [0], some_items()
        relevant = [random.random() < 0.6 and not (protocol["exclude_seen"] and item in seen) for item in items]
        negatives = [item for item in some_items() if item < 0 or item not in items]
        values = random.integers(-1, 6, len(items)).astype(float)
        rows.append(row(user, items, seen=seen, values=values, relevant=relevant, negatives=negatives))
    catalog = Catalog(random.integers(1, user_count + 1, item_count, np.int32), user_count, (2, 5))
    return Case(rows, side(user_count), side(item_count), catalog, protocol)


def assert_equals_naive(case, ks):
    accumulator, expected = case.score(every_metric(*ks)), naive_values(case, ks)
    assert list(accumulator.metrics) == every_metric(*ks)
    for text in accumulator.metrics:
        if text in expected:
            assert value_of(accumulator, Metric.parse(text)) == pytest.approx(expected[text], abs=1e-12), text
        elif text.startswith("hitPosition") and accumulator.users:
            assert value_of(accumulator, Metric.parse(text)) == 1
        else:
            with pytest.raises(InputError, match="cannot be computed"):
                value_of(accumulator, Metric.parse(text))
    assert accumulator.users == sum(any(row["relevant"]) for row in case.rows)
    assert accumulator.pairs + accumulator.dropped_pairs == sum(len(row["items"]) for row in case.rows)


@pytest.mark.parametrize("protocol", PROTOCOLS, ids=str)
@given(data=st.data())
def test_every_metric_equals_its_definition(protocol, data):
    assert_equals_naive(data.draw(cases(protocol)), KS)


@pytest.mark.parametrize("protocol", PROTOCOLS[:2], ids=str)
def test_ties_and_unknown_items_across_several_tiles(protocol):
    case = random_case(1, user_count=6, item_count=1700, rank=3)
    case.users, case.items = (
        factors(case.users.vectors.round(), [2]),
        factors(case.items.vectors.round(), range(0, 1700, 7)),
    )
    case.protocol = protocol
    assert_equals_naive(case, (100,))


@pytest.mark.parametrize("protocol", PROTOCOLS[::2], ids=str)
@settings(max_examples=15)
@given(data=st.data())
def test_a_group_scores_as_if_it_were_all_there_is(protocol, data):
    case = data.draw(cases(protocol))
    groups = summarise_groups(case.score(every_metric(3), breakdown=True), seed=1)
    json.dumps(groups, allow_nan=False)

    def check(group, expected, *left_out):
        expected = {text: value for text, value in expected.items() if not text.startswith(left_out)}
        assert {text: summary["value"] for text, summary in group["metrics"].items()} == pytest.approx(expected)

    for group in groups["byUserActivity"]:
        sizes = range(group["minItems"], (group["maxItems"] or 99) + 1)
        members = case.only([index for index, row in enumerate(case.rows) if len(row["seen"]) in sizes])
        check(group, naive_values(members, [3]), "coverage", "gini")
    for group in groups["byItemPopularity"]:
        counts = case.catalog.item_users
        members = set(np.flatnonzero((group["minUsers"] <= counts) & (counts <= group["maxUsers"])).tolist())
        assert group["items"] == len(members)
        check(group, naive_values(case, [3], members), "coverage", "gini", "novelty")
    hits = [item for row in case.rows for item, hit in zip(row["items"], row["relevant"], strict=True) if hit]
    assert groups["byItemPopularity"] or max(hits, default=-1) < 0
    assert sum(group["users"] for group in groups["byUserActivity"]) == sum(any(row["relevant"]) for row in case.rows)

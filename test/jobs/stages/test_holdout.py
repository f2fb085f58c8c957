"""Held-out values of 0 or less."""

from dataclasses import replace

import pytest

from recloom_jobs.api import Evaluate, ModelSpec, Popularity, Protocol
from recloom_jobs.core.errors import JobError
from running import holdout_of, matrix_of, run_of

pytestmark = pytest.mark.usefixtures("spark")

# By their users, the items rank p, q, r, s. Ann, Bob and Cat have seen only `own`.
TRAIN = [[user, "own", 1.0] for user in ("ann", "bob", "cat")] + [
    [f"other{user}", item, 1.0] for item, users in zip("pqrs", (4, 3, 2, 1), strict=True) for user in range(users)
]
HELD = [["ann", "p", -1.0], ["ann", "r", 2.0], ["bob", "p", 0.0], ["cat", "q", -3.0]]
MATRIX = matrix_of(TRAIN)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return tmp_path_factory.mktemp("root")


def evaluated(root, holdout, metrics):
    models = {"model": ModelSpec(Popularity(by="users"), MATRIX)}
    stage = Evaluate("test", at="here:1", models=models, holdout=holdout, metrics=metrics)
    run = run_of([stage], root)
    facts = run.output(stage).facts
    values = {name: figure["value"] for name, figure in facts["models"]["model"]["metrics"].items()}
    return values, facts["protocol"], [note.message for note in run.output(holdout).notes]


def test_they_are_no_hits_but_have_errors(root):
    # Only Ann is scored. Her list is p, q, r, s, and r alone is relevant.
    expected = {
        "hitRate@2": 0,
        "precision@3": 1 / 3,
        "recall@3": 1,
        "ndcg@3": 1 / 2,
        "map@3": 1 / 3,
        "mapAll@3": 1 / 3,
        "mrr@3": 1 / 3,
        "hits@3": 1,
        "hitPosition@3": 1,
        "mpr": 2 / 3,
        "auc": 1 / 3,
        "mae": (5 + 0 + 4 + 6) / 4,
    }
    values, protocol, notes = evaluated(root, holdout_of(MATRIX, HELD), list(expected))
    assert values == pytest.approx(expected)
    assert (protocol["users"], protocol["nonPositivePairs"]) == (1, 3)
    assert "A held-out item is relevant if its value is above 0." in protocol["rules"]
    assert [note.partition(",")[0] for note in notes] == ["3 of 4 held-out pairs have a value of 0 or less"]


def test_relevant_from_makes_them_hits(root):
    holdout = replace(holdout_of(MATRIX, HELD), protocol=Protocol(True, "all", -1))
    values, protocol, notes = evaluated(root, holdout, ["hitRate@1"])
    assert (values, protocol["users"], notes) == ({"hitRate@1": 1}, 2, [])
    assert "nonPositivePairs" not in protocol


def test_errors_need_no_positive_value(root):
    holdout = holdout_of(MATRIX, HELD[2:])
    assert evaluated(root, holdout, ["mae"])[0] == {"mae": 5}
    with pytest.raises(JobError, match="no user has a relevant held-out item"):
        evaluated(root, holdout, ["ndcg@3"])


@pytest.mark.parametrize(
    ("rows", "relevant_from", "reused"), [(HELD[1:2], None, True), (HELD[1:3], None, False), (HELD, -1, True)]
)
def test_lists_stored_without_their_count_are_reused_only_if_right(root, monkeypatch, rows, relevant_from, reused):
    holdout = replace(holdout_of(MATRIX, rows), protocol=Protocol(True, "all", relevant_from))
    with monkeypatch.context() as patch:
        # The facts that the first release stored.
        patch.setattr("recloom_jobs.stages.holdout._FACTS", ("users", "coldUsers", "pairs", "coldPairs", "sharedPairs"))
        assert "nonPositivePairs" not in run_of([holdout], root, force=["holdout"]).output(holdout).facts

    run = run_of([holdout], root)
    with monkeypatch.context() as patch:
        patch.setattr(type(run), "sql", property(lambda _: pytest.fail("Spark was asked for.")))
        assert (holdout.stored(run) is not None) == reused
    assert run.output(holdout).reused == reused

import json

import pytest

from recloom_jobs.api import Grid, Popularity, Round, Search
from running import holdout_of, matrix_of, run_of


@pytest.mark.usefixtures("spark")
def test_progress_ends_with_the_winner_which_is_the_first_of_equals(tmp_path):
    # By users, ann is shown b. By value, she is shown c, which she goes on to play.
    matrix = matrix_of([["ann", "a", 1.0], ["bob", "b", 1.0], ["cy", "b", 1.0], ["cy", "c", 9.0]])
    stage = Search(
        "search",
        at="here:1",
        model=Popularity(by="users"),
        strategy=Grid({"by": ["users", "value"], "damping": [1, 2]}),
        rounds=[Round(holdout_of(matrix, [["ann", "c", 1.0]]), matrix)],
        select="recall@1",
        metrics=["recall@1"],
    )

    assert run_of([stage], tmp_path).output(stage).facts["best"]["trial"] == 2

    events = map(json.loads, (tmp_path / "outbox/events.jsonl").read_text().splitlines())
    *_, last = (event for event in events if event["event"] == "trialFinished")
    assert last["best"] == {"metric": "recall@1", "value": 1, "params": {"by": "value", "damping": 1}}
    assert (last["done"], last["secondsLeft"]) == (4, 0)

import numpy as np
import pytest

from models.cases import packed, scores_of, sgd, sparse_ratings
from recloom_jobs.core.arrays import Size
from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.models.sgd.blocks import Block, Problem
from recloom_jobs.runtimes.spark.sql import FrameRows
from recloom_jobs.scoring.estimates import value_of
from recloom_jobs.scoring.metrics import Metric
from running import run_of


@pytest.mark.parametrize("blocks", [1, 2, 4])
def test_the_reference_rmse_and_the_stored_losses(movielens, blocks):
    _, scored = movielens.trial(sgd(blocks=blocks), ["rmse"])
    _, again = movielens.trial(sgd(blocks=blocks), ["rmse"])

    assert value_of(scored.accumulator, Metric.parse("rmse")) <= 0.88
    assert len(scored.details["epochs"]) == 20
    assert (again.reused, again.details) == (True, scored.details)


def test_a_step_follows_the_gradient():
    problem = Problem(stripes=1, users=1, items=1, mean=3, rank=2, reg=0.5, seed=0)
    block = Block(0, 0, np.zeros(1, np.int32), np.zeros(1, np.int32), np.array([10], np.float32))
    user, item = np.array([[1, 2, 0.5]], np.float32), np.array([[3, -1, 1.5]], np.float32)

    problem.descend(block, user, item, epoch=0, rate=0.1)

    # The error is 10 − (3 + 0.5 + 1.5 + 1) = 4.
    np.testing.assert_allclose([user[0], item[0]], [[2.15, 1.5, 0.875], [3.25, -0.15, 1.825]], rtol=1e-5)


@pytest.mark.parametrize("blocks", [1, 3, 50])
def test_the_last_loss_is_that_of_the_factors_over_every_pair(blocks):
    ratings = sparse_ratings()
    users, items = ratings.nonzero()

    fitted = sgd(blocks=blocks, epochs=3).fit_in_task(packed(ratings), 2)

    errors = np.mean((scores_of(fitted) - ratings)[users, items] ** 2)
    of_users = fitted.users.vectors[users, :11] - np.eye(11)[10] * ratings[users, items].mean()
    penalty = 0.1 * ((of_users**2).sum() + (np.delete(fitted.items.vectors[items], 10, axis=1) ** 2).sum()) / len(users)
    last = fitted.details["epochs"][-1]
    assert (last["rmse"], last["loss"]) == pytest.approx((errors**0.5, errors + penalty), rel=1e-5)


@pytest.mark.parametrize(("scale", "rate"), [(1, 1000), (100_000, 0.01)])
def test_the_step_backs_off_and_the_loss_never_rises(scale, rate):
    fitted = sgd(learning_rate=rate).fit_in_task(packed(sparse_ratings() * scale), 1)

    epochs = fitted.details["epochs"]
    losses = [epoch["loss"] for epoch in epochs]
    assert losses == sorted(losses, reverse=True)
    assert (len(epochs), epochs[0]["learningRate"] < rate) == (20, True)
    assert losses[-1] < 0.7 * losses[0]


def test_a_hopeless_step_size_is_an_error():
    with pytest.raises(JobError, match="No step size"):
        sgd(learning_rate=1e30).fit_in_task(packed(sparse_ratings()), 1)


def test_spark_gives_the_native_result_to_the_bit_through_a_back_off_and_a_checkpoint(spark, tmp_path, monkeypatch):
    monkeypatch.setattr("recloom_jobs.models.sgd.spark._STEPS_PER_CHECKPOINT", 6)
    ratings = sparse_ratings()
    ratings[1::3, 2::3] = 0  # An empty block.
    model = sgd(blocks=3, epochs=2, learning_rate=0.8)
    pairs = [(int(user), int(item), float(ratings[user, item])) for user, item in np.argwhere(ratings)[::-1]]
    rows = spark.createDataFrame(pairs, "user int, item int, value float")

    run = run_of([], tmp_path)
    spread = model.fit_distributed(run, FrameRows(rows), Size(len(pairs), *ratings.shape))

    native = model.fit_in_task(packed(ratings), 1)
    assert spread.details == native.details
    assert native.details["epochs"][-1]["learningRate"] < 0.8
    assert list(tmp_path.glob("scratch/checkpoints/*/rdd-*"))
    for frame, factors in ((spread.users, native.users), (spread.items, native.items)):
        assert dict(run.sql.frame(frame).collect()) == {
            id: factors.vectors[id].tolist() for id in np.flatnonzero(factors.known)
        }


def test_blocks_too_large_for_a_task_are_refused_before_any_work():
    with pytest.raises(InputError) as refused:
        sgd(blocks=2).fit_distributed(None, None, Size(10**9, 10**6, 10**6))
    assert refused.value.fix == "Use 4 or more."

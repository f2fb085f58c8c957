"""A PySpark job compiled by recloom. Each step names the TypeScript line that it came from.

To run it by hand, install requirements.txt and keep recloom_jobs.zip beside it:

    spark-submit job.py [--root URI] [--force STAGE]
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().with_name("recloom_jobs.zip")))

from recloom_jobs.api import (
    Als,
    Annoy,
    BuildIndex,
    CompareIndexes,
    Embedding,
    Entrant,
    Evaluate,
    Examples,
    Fit,
    Graph,
    Grid,
    Holdout,
    Ids,
    IndexSearch,
    Interactions,
    Ivf,
    Keep,
    Matrix,
    Popularity,
    Profile,
    Protocol,
    Query,
    RandomForest,
    Read,
    Recommend,
    RegressionEvaluate,
    RegressionSearch,
    Regressor,
    Round,
    Rows,
    Scaling,
    ScalingSize,
    Search,
    Split,
    View,
    Weighting,
    main,
)

rows = Read(
    "rows",
    at="study.ts:10",
    source=Rows(
        {"user": "string", "item": "int", "plays": "int"},
        [
            ["u0", 0, 1],
            ["u1", 17, 2],
            ["u2", 21, 3],
            ["u3", 38, 4],
            ["u4", 2, 5],
            ["u5", 19, 6],
            ["u6", 23, 7],
            ["u7", 40, 8],
            ["u8", 4, 9],
            ["u9", 21, 1],
            ["u10", 25, 2],
            ["u11", 42, 3],
            ["u12", 6, 4],
            ["u13", 10, 5],
            ["u14", 27, 6],
            ["u15", 31, 7],
            ["u16", 8, 8],
            ["u17", 12, 9],
            ["u18", 29, 1],
            ["u19", 33, 2],
            ["u20", 10, 3],
            ["u21", 14, 4],
            ["u22", 31, 5],
            ["u23", 35, 6],
            ["u24", 12, 7],
            ["u25", 16, 8],
            ["u26", 20, 9],
            ["u27", 37, 1],
            ["u28", 1, 2],
            ["u29", 18, 3],
            ["u30", 22, 4],
            ["u31", 39, 5],
            ["u32", 3, 6],
            ["u33", 20, 7],
            ["u34", 24, 8],
            ["u35", 41, 9],
            ["u36", 5, 1],
            ["u37", 22, 2],
            ["u38", 26, 3],
            ["u39", 30, 4],
            ["u0", 1, 5],
            ["u1", 18, 6],
            ["u2", 22, 7],
            ["u3", 39, 8],
            ["u4", 3, 9],
            ["u5", 20, 1],
            ["u6", 24, 2],
            ["u7", 41, 3],
            ["u8", 5, 4],
            ["u9", 22, 5],
            ["u10", 26, 6],
            ["u11", 30, 7],
            ["u12", 7, 8],
            ["u13", 11, 9],
            ["u14", 28, 1],
            ["u15", 32, 2],
            ["u16", 9, 3],
            ["u17", 13, 4],
            ["u18", 30, 5],
            ["u19", 34, 6],
            ["u20", 11, 7],
            ["u21", 15, 8],
            ["u22", 32, 9],
            ["u23", 36, 1],
            ["u24", 0, 2],
            ["u25", 17, 3],
            ["u26", 21, 4],
            ["u27", 38, 5],
            ["u28", 2, 6],
            ["u29", 19, 7],
            ["u30", 23, 8],
            ["u31", 40, 9],
            ["u32", 4, 1],
            ["u33", 21, 2],
            ["u34", 25, 3],
            ["u35", 42, 4],
            ["u36", 6, 5],
            ["u37", 10, 6],
            ["u38", 27, 7],
            ["u39", 31, 8],
            ["u0", 4, 9],
            ["u1", 21, 1],
            ["u2", 25, 2],
            ["u3", 42, 3],
            ["u4", 6, 4],
            ["u5", 10, 5],
            ["u6", 27, 6],
            ["u7", 31, 7],
            ["u8", 8, 8],
            ["u9", 12, 9],
            ["u10", 29, 1],
            ["u11", 33, 2],
            ["u12", 10, 3],
            ["u13", 14, 4],
            ["u14", 31, 5],
            ["u15", 35, 6],
            ["u16", 12, 7],
            ["u17", 16, 8],
            ["u18", 20, 9],
            ["u19", 37, 1],
            ["u20", 1, 2],
            ["u21", 18, 3],
            ["u22", 22, 4],
            ["u23", 39, 5],
            ["u24", 3, 6],
            ["u25", 20, 7],
            ["u26", 24, 8],
            ["u27", 41, 9],
            ["u28", 5, 1],
            ["u29", 22, 2],
            ["u30", 26, 3],
            ["u31", 30, 4],
            ["u32", 7, 5],
            ["u33", 11, 6],
            ["u34", 28, 7],
            ["u35", 32, 8],
            ["u36", 9, 9],
            ["u37", 13, 1],
            ["u38", 30, 2],
            ["u39", 34, 3],
            ["u0", 9, 4],
            ["u1", 13, 5],
            ["u2", 30, 6],
            ["u3", 34, 7],
            ["u4", 11, 8],
            ["u5", 15, 9],
            ["u6", 32, 1],
            ["u7", 36, 2],
            ["u8", 0, 3],
            ["u9", 17, 4],
            ["u10", 21, 5],
            ["u11", 38, 6],
            ["u12", 2, 7],
            ["u13", 19, 8],
            ["u14", 23, 9],
            ["u15", 40, 1],
            ["u16", 4, 2],
            ["u17", 21, 3],
            ["u18", 25, 4],
            ["u19", 42, 5],
            ["u20", 6, 6],
            ["u21", 10, 7],
            ["u22", 27, 8],
            ["u23", 31, 9],
            ["u24", 8, 1],
            ["u25", 12, 2],
            ["u26", 29, 3],
            ["u27", 33, 4],
            ["u28", 10, 5],
            ["u29", 14, 6],
            ["u30", 31, 7],
            ["u31", 35, 8],
            ["u32", 12, 9],
            ["u33", 16, 1],
            ["u34", 20, 2],
            ["u35", 37, 3],
            ["u36", 1, 4],
            ["u37", 18, 5],
            ["u38", 22, 6],
            ["u39", 39, 7],
            ["u0", 3, 8],
            ["u1", 20, 9],
            ["u2", 24, 1],
            ["u3", 41, 2],
            ["u4", 5, 3],
            ["u5", 22, 4],
            ["u6", 26, 5],
            ["u7", 30, 6],
            ["u8", 7, 7],
            ["u9", 11, 8],
            ["u10", 28, 9],
            ["u11", 32, 1],
            ["u12", 9, 2],
            ["u13", 13, 3],
            ["u14", 30, 4],
            ["u15", 34, 5],
            ["u16", 11, 6],
            ["u17", 15, 7],
            ["u18", 32, 8],
            ["u19", 36, 9],
            ["u20", 0, 1],
            ["u21", 17, 2],
            ["u22", 21, 3],
            ["u23", 38, 4],
            ["u24", 2, 5],
            ["u25", 19, 6],
            ["u26", 23, 7],
            ["u27", 40, 8],
            ["u28", 4, 9],
            ["u29", 21, 1],
            ["u30", 25, 2],
            ["u31", 42, 3],
            ["u32", 6, 4],
            ["u33", 10, 5],
            ["u34", 27, 6],
            ["u35", 31, 7],
            ["u36", 8, 8],
            ["u37", 12, 9],
            ["u38", 29, 1],
            ["u39", 33, 2],
            ["u0", 12, 3],
            ["u1", 16, 4],
            ["u2", 20, 5],
            ["u3", 37, 6],
            ["u4", 1, 7],
            ["u5", 18, 8],
            ["u6", 22, 9],
            ["u7", 39, 1],
            ["u8", 3, 2],
            ["u9", 20, 3],
            ["u10", 24, 4],
            ["u11", 41, 5],
            ["u12", 5, 6],
            ["u13", 22, 7],
            ["u14", 26, 8],
            ["u15", 30, 9],
            ["u16", 7, 1],
            ["u17", 11, 2],
            ["u18", 28, 3],
            ["u19", 32, 4],
            ["u20", 9, 5],
            ["u21", 13, 6],
            ["u22", 30, 7],
            ["u23", 34, 8],
            ["u24", 11, 9],
            ["u25", 15, 1],
            ["u26", 32, 2],
            ["u27", 36, 3],
            ["u28", 0, 4],
            ["u29", 17, 5],
            ["u30", 21, 6],
            ["u31", 38, 7],
            ["u32", 2, 8],
            ["u33", 19, 9],
            ["u34", 23, 1],
            ["u35", 40, 2],
            ["u36", 4, 3],
            ["u37", 21, 4],
            ["u38", 25, 5],
            ["u39", 42, 6],
            ["u0", 10, 7],
            ["u1", 14, 8],
            ["u2", 31, 9],
            ["u3", 35, 1],
            ["u4", 12, 2],
            ["u5", 16, 3],
            ["u6", 20, 4],
            ["u7", 37, 5],
            ["u8", 1, 6],
            ["u9", 18, 7],
            ["u10", 22, 8],
            ["u11", 39, 9],
            ["u12", 3, 1],
            ["u13", 20, 2],
            ["u14", 24, 3],
            ["u15", 41, 4],
            ["u16", 5, 5],
            ["u17", 22, 6],
            ["u18", 26, 7],
            ["u19", 30, 8],
            ["u20", 7, 9],
            ["u21", 11, 1],
            ["u22", 28, 2],
            ["u23", 32, 3],
            ["u24", 9, 4],
            ["u25", 13, 5],
            ["u26", 30, 6],
            ["u27", 34, 7],
            ["u28", 11, 8],
            ["u29", 15, 9],
            ["u30", 32, 1],
            ["u31", 36, 2],
            ["u32", 0, 3],
            ["u33", 17, 4],
            ["u34", 21, 5],
            ["u35", 38, 6],
            ["u36", 2, 7],
            ["u37", 19, 8],
            ["u38", 23, 9],
            ["u39", 40, 1],
            ["u0", 10, 2],
            ["u1", 14, 3],
            ["u2", 31, 4],
            ["u3", 35, 5],
            ["u4", 12, 6],
            ["u5", 16, 7],
            ["u6", 20, 8],
            ["u7", 37, 9],
            ["u8", 1, 1],
            ["u9", 18, 2],
            ["u10", 22, 3],
            ["u11", 39, 4],
            ["u12", 3, 5],
            ["u13", 20, 6],
            ["u14", 24, 7],
            ["u15", 41, 8],
            ["u16", 5, 9],
            ["u17", 22, 1],
            ["u18", 26, 2],
            ["u19", 30, 3],
            ["u20", 7, 4],
            ["u21", 11, 5],
            ["u22", 28, 6],
            ["u23", 32, 7],
            ["u24", 9, 8],
            ["u25", 13, 9],
            ["u26", 30, 1],
            ["u27", 34, 2],
            ["u28", 11, 3],
            ["u29", 15, 4],
            ["u30", 32, 5],
            ["u31", 36, 6],
            ["u32", 0, 7],
            ["u33", 17, 8],
            ["u34", 21, 9],
            ["u35", 38, 1],
            ["u36", 2, 2],
            ["u37", 19, 3],
            ["u38", 23, 4],
            ["u39", 40, 5],
            ["u0", 12, 6],
            ["u1", 16, 7],
            ["u2", 20, 8],
            ["u3", 37, 9],
            ["u4", 1, 1],
            ["u5", 18, 2],
            ["u6", 22, 3],
            ["u7", 39, 4],
            ["u8", 3, 5],
            ["u9", 20, 6],
            ["u10", 24, 7],
            ["u11", 41, 8],
            ["u12", 5, 9],
            ["u13", 22, 1],
            ["u14", 26, 2],
            ["u15", 30, 3],
            ["u16", 7, 4],
            ["u17", 11, 5],
            ["u18", 28, 6],
            ["u19", 32, 7],
            ["u20", 9, 8],
            ["u21", 13, 9],
            ["u22", 30, 1],
            ["u23", 34, 2],
            ["u24", 11, 3],
            ["u25", 15, 4],
            ["u26", 32, 5],
            ["u27", 36, 6],
            ["u28", 0, 7],
            ["u29", 17, 8],
            ["u30", 21, 9],
            ["u31", 38, 1],
            ["u32", 2, 2],
            ["u33", 19, 3],
            ["u34", 23, 4],
            ["u35", 40, 5],
            ["u36", 4, 6],
            ["u37", 21, 7],
            ["u38", 25, 8],
            ["u39", 42, 9],
            ["u0", 3, 1],
            ["u1", 20, 2],
            ["u2", 24, 3],
            ["u3", 41, 4],
            ["u4", 5, 5],
            ["u5", 22, 6],
            ["u6", 26, 7],
            ["u7", 30, 8],
            ["u8", 7, 9],
            ["u9", 11, 1],
            ["u10", 28, 2],
            ["u11", 32, 3],
            ["u12", 9, 4],
            ["u13", 13, 5],
            ["u14", 30, 6],
            ["u15", 34, 7],
            ["u16", 11, 8],
            ["u17", 15, 9],
            ["u18", 32, 1],
            ["u19", 36, 2],
            ["u20", 0, 3],
            ["u21", 17, 4],
            ["u22", 21, 5],
            ["u23", 38, 6],
            ["u24", 2, 7],
            ["u25", 19, 8],
            ["u26", 23, 9],
            ["u27", 40, 1],
            ["u28", 4, 2],
            ["u29", 21, 3],
            ["u30", 25, 4],
            ["u31", 42, 5],
            ["u32", 6, 6],
            ["u33", 10, 7],
            ["u34", 27, 8],
            ["u35", 31, 9],
            ["u36", 8, 1],
            ["u37", 12, 2],
            ["u38", 29, 3],
            ["u39", 33, 4],
            ["u0", 9, 5],
            ["u1", 13, 6],
            ["u2", 30, 7],
            ["u3", 34, 8],
            ["u4", 11, 9],
            ["u5", 15, 1],
            ["u6", 32, 2],
            ["u7", 36, 3],
            ["u8", 0, 4],
            ["u9", 17, 5],
            ["u10", 21, 6],
            ["u11", 38, 7],
            ["u12", 2, 8],
            ["u13", 19, 9],
            ["u14", 23, 1],
            ["u15", 40, 2],
            ["u16", 4, 3],
            ["u17", 21, 4],
            ["u18", 25, 5],
            ["u19", 42, 6],
            ["u20", 6, 7],
            ["u21", 10, 8],
            ["u22", 27, 9],
            ["u23", 31, 1],
            ["u24", 8, 2],
            ["u25", 12, 3],
            ["u26", 29, 4],
            ["u27", 33, 5],
            ["u28", 10, 6],
            ["u29", 14, 7],
            ["u30", 31, 8],
            ["u31", 35, 9],
            ["u32", 12, 1],
            ["u33", 16, 2],
            ["u34", 20, 3],
            ["u35", 37, 4],
            ["u36", 1, 5],
            ["u37", 18, 6],
            ["u38", 22, 7],
            ["u39", 39, 8],
            ["u0", 4, 9],
            ["u1", 21, 1],
            ["u2", 25, 2],
            ["u3", 42, 3],
            ["u4", 6, 4],
            ["u5", 10, 5],
            ["u6", 27, 6],
            ["u7", 31, 7],
            ["u8", 8, 8],
            ["u9", 12, 9],
            ["u10", 29, 1],
            ["u11", 33, 2],
            ["u12", 10, 3],
            ["u13", 14, 4],
            ["u14", 31, 5],
            ["u15", 35, 6],
            ["u16", 12, 7],
            ["u17", 16, 8],
            ["u18", 20, 9],
            ["u19", 37, 1],
            ["u20", 1, 2],
            ["u21", 18, 3],
            ["u22", 22, 4],
            ["u23", 39, 5],
            ["u24", 3, 6],
            ["u25", 20, 7],
            ["u26", 24, 8],
            ["u27", 41, 9],
            ["u28", 5, 1],
            ["u29", 22, 2],
            ["u30", 26, 3],
            ["u31", 30, 4],
            ["u32", 7, 5],
            ["u33", 11, 6],
            ["u34", 28, 7],
            ["u35", 32, 8],
            ["u36", 9, 9],
            ["u37", 13, 1],
            ["u38", 30, 2],
            ["u39", 34, 3],
        ],
    ),
)

interactions = Interactions(
    "interactions",
    at="study.ts:11",
    inputs={"input": rows},
    sql="""
    SELECT `user` AS user, `item` AS item, double(`plays`) AS value FROM input
    """,
    roles={"user": "user", "item": "item", "value": "plays"},
)

kept = Keep(
    "kept",
    at="study.ts:11",
    inputs={"input": interactions},
    sql="""
    SELECT * FROM input
    WHERE user IN (SELECT user FROM input GROUP BY user HAVING count(*) >= 2)
    """,
)

split = Split(
    "split",
    at="study.ts:12",
    inputs={"input": kept},
    sql="""
    WITH numbered AS (
      SELECT *, row_number() OVER (PARTITION BY user, item ORDER BY value) AS occurrence FROM input
    ), placed AS (
      SELECT *,
        row_number() OVER (
          PARTITION BY user
          ORDER BY xxhash64('splitPerUser/row', 1, string(user), string(item), occurrence), item, occurrence
        ) AS place,
        count(*) OVER (PARTITION BY user) AS user_rows,
        shiftrightunsigned(xxhash64('splitPerUser/rounding', 1, string(user)), 11) / pow(2, 53) AS rounding
      FROM numbered
    )
    SELECT user, item, value,
      CASE
        WHEN place = user_rows THEN 'train'
        WHEN place <= user_rows * 0.2D + rounding THEN 'test'
        WHEN place <= user_rows * 0.4D + rounding THEN 'validation'
        ELSE 'train'
      END AS part
    FROM placed
    """,
    column="part",
    parts=["train", "validation", "test"],
)

train = View(
    "train",
    at="study.ts:12",
    inputs={"input": split},
    sql="""
    SELECT user, item, value FROM input WHERE part IN ('train')
    """,
)

validation_rows = View(
    "validation_rows",
    at="study.ts:12",
    inputs={"input": split},
    sql="""
    SELECT user, item, value FROM input WHERE part IN ('validation')
    """,
)

train_ids = Ids("train_ids", at="study.ts:14", rows=train)

validation_holdout = Holdout(
    "validation_holdout",
    at="study.ts:14",
    inputs={"input": validation_rows},
    sql="""
    SELECT user, item, sum(value) AS value, count(*) AS events FROM input GROUP BY user, item
    """,
    ids=train_ids,
    merge="sum",
    protocol=Protocol(exclude_seen=True, candidates="all"),
)

train_matrix = Matrix(
    "train_matrix",
    at="study.ts:14",
    inputs={"input": train},
    sql="""
    WITH pairs AS (
      SELECT user, item, sum(value) AS value, count(*) AS events FROM input GROUP BY user, item
    )
    SELECT user, item, log1p(value) AS value, events FROM pairs
    """,
    ids=train_ids,
    merge="sum",
    weightings=[Weighting("log", {})],
)

search = Search(
    "search",
    at="study.ts:14",
    model=Als(
        feedback="implicit",
        rank=10,
        reg=0.1,
        iterations=4,
        penalty="count",
        nonnegative=False,
        engine="auto",
        seed=0,
        alpha=1,
    ),
    strategy=Grid({"rank": [2, 4]}),
    rounds=[Round(validation_holdout, train_matrix)],
    select="ndcg@5",
    metrics=["ndcg@5"],
)

refit = View(
    "refit",
    at="study.ts:12",
    inputs={"input": split},
    sql="""
    SELECT user, item, value FROM input WHERE part IN ('train', 'validation')
    """,
)

test_rows = View(
    "test_rows",
    at="study.ts:12",
    inputs={"input": split},
    sql="""
    SELECT user, item, value FROM input WHERE part IN ('test')
    """,
)

refit_ids = Ids("refit_ids", at="study.ts:23", rows=refit)

test_holdout = Holdout(
    "test_holdout",
    at="study.ts:23",
    inputs={"input": test_rows},
    sql="""
    SELECT user, item, sum(value) AS value, count(*) AS events FROM input GROUP BY user, item
    """,
    ids=refit_ids,
    merge="sum",
    protocol=Protocol(exclude_seen=True, candidates="all"),
)

refit_matrix = Matrix(
    "refit_matrix",
    at="study.ts:23",
    inputs={"input": refit},
    sql="""
    WITH pairs AS (
      SELECT user, item, sum(value) AS value, count(*) AS events FROM input GROUP BY user, item
    )
    SELECT user, item, log1p(value) AS value, events FROM pairs
    """,
    ids=refit_ids,
    merge="sum",
    weightings=[Weighting("log", {})],
)

test = Evaluate(
    "test",
    at="study.ts:23",
    models={
        "als": Entrant(
            Als(
                feedback="implicit",
                rank=4,
                reg=0.1,
                iterations=4,
                penalty="count",
                nonnegative=False,
                engine="auto",
                seed=0,
                alpha=1,
            ),
            refit_matrix,
        ),
        "popular": Entrant(Popularity(by="users"), refit_matrix),
    },
    holdout=test_holdout,
    metrics=["ndcg@5"],
)

kept_ids = Ids("kept_ids", at="study.ts:16", rows=kept)

kept_matrix = Matrix(
    "kept_matrix",
    at="study.ts:16",
    inputs={"input": kept},
    sql="""
    WITH pairs AS (
      SELECT user, item, sum(value) AS value, count(*) AS events FROM input GROUP BY user, item
    )
    SELECT user, item, log1p(value) AS value, events FROM pairs
    """,
    ids=kept_ids,
    merge="sum",
    weightings=[Weighting("log", {})],
)

model_rows = Read(
    "model_rows",
    at="study.ts:15",
    source=Rows(
        {"item": "int", "name": "string"},
        [
            [0, "Song 0"],
            [1, "Song 1"],
            [2, "Song 2"],
            [3, "Song 3"],
            [4, "Song 4"],
            [5, "Song 5"],
            [6, "Song 6"],
            [7, "Song 7"],
            [8, "Song 8"],
            [9, "Song 9"],
            [10, "Song 10"],
            [11, "Song 11"],
            [12, "Song 12"],
            [13, "Song 13"],
            [14, "Song 14"],
            [15, "Song 15"],
            [16, "Song 16"],
            [17, "Song 17"],
            [18, "Song 18"],
            [19, "Song 19"],
            [20, "Song 20"],
            [21, "Song 21"],
            [22, "Song 22"],
            [23, "Song 23"],
            [24, "Song 24"],
            [25, "Song 25"],
            [26, "Song 26"],
            [27, "Song 27"],
            [28, "Song 28"],
            [29, "Song 29"],
            [30, "Song 30"],
            [31, "Song 31"],
            [32, "Song 32"],
            [33, "Song 33"],
            [34, "Song 34"],
            [35, "Song 35"],
            [36, "Song 36"],
            [37, "Song 37"],
            [38, "Song 38"],
            [39, "Song 39"],
            [40, "Song 40"],
            [41, "Song 41"],
            [42, "Song 42"],
        ],
    ),
)

item_names = Query(
    "item_names",
    at="study.ts:16",
    inputs={"input": model_rows},
    sql="""
    SELECT item, min(name) AS name FROM input GROUP BY item
    """,
)

model = Fit(
    "model",
    at="study.ts:16",
    entrant=Entrant(
        Als(
            feedback="implicit",
            rank=4,
            reg=0.1,
            iterations=4,
            penalty="count",
            nonnegative=False,
            engine="auto",
            seed=0,
            alpha=1,
        ),
        kept_matrix,
    ),
    item_names=item_names,
)

lists = Recommend("lists", at="study.ts:25", model=model, k=3)

annoy_index = BuildIndex("annoy_index", at="study.ts:17", model=model, index=Annoy(trees=2, seed=0))

near_lists = Recommend(
    "nearLists",
    at="study.ts:26",
    model=model,
    k=3,
    index=IndexSearch(annoy_index, params={"index": "annoy", "trees": 2, "seed": 0}),
)

ivf_index = BuildIndex("ivf_index", at="study.ts:17", model=model, index=Ivf(seed=0, lists=2))

cell_lists = Recommend(
    "cellLists",
    at="study.ts:27",
    model=model,
    k=3,
    index=IndexSearch(ivf_index, effort=2, params={"index": "ivf", "probes": 2, "seed": 0, "lists": 2}),
)

indexes = CompareIndexes(
    "indexes",
    at="study.ts:28",
    model=model,
    indexes={
        "trees": IndexSearch(annoy_index, params={"index": "annoy", "trees": 2, "seed": 0}),
        "cells": IndexSearch(ivf_index, effort=2, params={"index": "ivf", "probes": 2, "seed": 0, "lists": 2}),
    },
    k=3,
    sample=5000,
    exclude_seen=True,
)

depths_split = Split(
    "depths_split",
    at="study.ts:18",
    inputs={"input": rows},
    sql="""
    WITH hashed AS (
      SELECT *, xxhash64('splitRandom/row', 1, `user`, `item`, `plays`,
        row_number() OVER (PARTITION BY `user`, `item`, `plays` ORDER BY NULL)) AS row_hash
      FROM input
    )
    SELECT *,
      CASE
        WHEN shiftrightunsigned(row_hash, 11) / pow(2, 53) < 0.2D THEN 'test'
        WHEN shiftrightunsigned(row_hash, 11) / pow(2, 53) < 0.4D THEN 'validation'
        ELSE 'train'
      END AS part
    FROM hashed
    """,
    column="part",
    parts=["train", "validation", "test"],
)

validation_examples = Examples(
    "validation_examples",
    at="study.ts:20",
    inputs={"input": depths_split},
    sql="""
    SELECT
      row_hash AS row,
      part = 'validation' AS held_out,
      double(`plays`) AS label,
      double(`item`) AS x0
    FROM input WHERE part != 'test'
    """,
    target="plays",
)

depths = RegressionSearch(
    "depths",
    at="study.ts:20",
    model=RandomForest(
        trees=2,
        depth=5,
        bins=32,
        partitions=4,
        api="dataframe",
        seed=0,
        target="plays",
        features=["item"],
    ),
    strategy=Grid({"depth": [2]}),
    examples=validation_examples,
    select="rmse",
    metrics=["rmse"],
)

test_examples = Examples(
    "test_examples",
    at="study.ts:30",
    inputs={"input": depths_split},
    sql="""
    SELECT
      row_hash AS row,
      part = 'test' AS held_out,
      double(`plays`) AS label,
      double(`item`) AS x0
    FROM input
    """,
    target="plays",
)

errors = RegressionEvaluate(
    "errors",
    at="study.ts:30",
    models={"forest": Regressor(depths.best, test_examples)},
    metrics=["rmse"],
)

profile = Profile(
    "profile",
    at="study.ts:31",
    rows=kept,
    columns={"user": "string", "item": "int", "value": "double"},
    interactions=True,
    top=10,
)

graph = Graph("graph", at="study.ts:32", ids=kept_ids, top=10)

picture = Embedding(
    "picture",
    at="study.ts:33",
    model=model,
    side="item",
    method="umap",
    sample=200000,
    seed=0,
    names=item_names,
)

growth = Scaling(
    "growth",
    at="study.ts:34",
    sizes=[
        ScalingSize(
            1,
            holdout=test_holdout,
            models={"popular": Entrant(Popularity(by="users"), refit_matrix)},
        ),
    ],
    repeats=1,
    metrics=["ndcg@5"],
)

if __name__ == "__main__":
    main(
        "stored",
        {
            "search": search,
            "test": test,
            "model": model,
            "lists": lists,
            "nearLists": near_lists,
            "cellLists": cell_lists,
            "indexes": indexes,
            "depths": depths,
            "errors": errors,
            "profile": profile,
            "graph": graph,
            "picture": picture,
            "growth": growth,
        },
        params={"ranks": [2, 4], "k": 3},
    )

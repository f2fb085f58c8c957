import numpy as np
import pandas as pd
import pytest

from recloom_jobs.api import Examples, Parquet, RandomForest, Read, RegressionEvaluate, Regressor
from recloom_jobs.core.errors import InputError
from running import run_of

CATEGORIES = 100_000
TYPES = {"f": "double?", "O": "string?", "b": "boolean"}


def examples_of(folder, table):
    """The table has `held_out`, `label` and then the features."""
    table.to_parquet(folder / "table.parquet")
    columns = {"row": "long", **{name: TYPES[kind.kind] for name, kind in table.dtypes.items() if name != "row"}}
    read = Read("read", at="here:1", source=Parquet(str(folder / "table.parquet"), columns))
    return Examples("examples", at="here:1", inputs={"input": read}, sql="SELECT * FROM input", target="plays")


def evaluated(folder, table, features, **variants):
    examples = examples_of(folder, table)
    settings = {"trees": 5, "depth": 5, "bins": 32, "partitions": 2, "api": "dataframe", "seed": 0}
    models = {
        name: Regressor(RandomForest(target="plays", features=features, **{**settings, **changes}), examples)
        for name, changes in variants.items()
    }
    stage = RegressionEvaluate("test", at="here:1", models=models, metrics=["mse", "mae"])
    run = run_of([stage], folder)
    return run.output(stage), pd.read_parquet(examples.path(run))


def table_of(label, *features):
    random = np.random.default_rng(7)
    rows = {"row": random.integers(-(2**63), 2**63, len(label)), "held_out": random.random(len(label)) < 0.1}
    return pd.DataFrame({**rows, "label": label, **{f"x{index}": each for index, each in enumerate(features)}})


@pytest.mark.usefixtures("spark")
def test_100_000_categories_are_learned_from_and_a_column_of_ids_leaks_nothing(tmp_path):
    random = np.random.default_rng(0)
    artist = np.arange(5 * CATEGORIES) % CATEGORIES
    label = 3 * random.choice([-1.0, 1.0], CATEGORIES)[artist] + random.standard_normal(len(artist))
    table = table_of(label, artist.astype(str).astype(object), np.arange(len(artist)).astype(str).astype(object))
    train, test = table[~table.held_out], table[table.held_out]

    output, encoded = evaluated(tmp_path, table, ["artist", "id"], forest={"trees": 10})

    forest, mean = output.facts["models"]["forest"], train.label.mean()
    assert table.x0.nunique() == CATEGORIES
    assert forest["targetEncoded"] == ["artist", "id"]
    assert output.facts["mean"]["metrics"]["mse"]["value"] == pytest.approx(((test.label - mean) ** 2).mean())
    assert output.facts["mean"]["metrics"]["mae"]["value"] == pytest.approx((test.label - mean).abs().mean())
    # The mean scores 10, and the noise alone 1.
    assert 1 < forest["metrics"]["mse"]["value"] < 4
    assert forest["importance"]["artist"]["interval"]["low"] > 5
    assert forest["importance"]["id"]["value"] == pytest.approx(0, abs=1e-9)

    encoded = encoded.set_index("row")
    by_artist = (train.label - mean).groupby(train.x0).agg(["sum", "count"])
    expected = mean + test.x0.map(by_artist["sum"] / (by_artist["count"] + 10)).fillna(0)
    np.testing.assert_allclose(encoded.x0[test.row], expected, atol=1e-6)
    np.testing.assert_allclose(encoded.x1, mean, atol=1e-6)


@pytest.mark.usefixtures("spark")
def test_both_apis_agree_and_learn_from_categories_and_from_nulls(tmp_path):
    random = np.random.default_rng(0)
    country = random.choice(np.array(["SE", "o'x", None, "DE"]), 3000)
    age = np.where(random.random(3000) < 0.3, np.nan, random.uniform(10, 80, 3000))
    label = 4.0 * pd.isna(country) + 2 * np.isnan(age) + 0.1 * random.standard_normal(3000)
    table = table_of(label, country, age, random.random(3000), np.full(3000, np.nan))
    table.loc[table.held_out.idxmax(), "x0"] = "unseen"

    output, _ = evaluated(tmp_path, table, ["country", "age", "noise", "empty"], frame={}, rdd={"api": "rdd"})

    frame, rdd = output.facts["models"].values()
    rises = {name: rise["value"] for name, rise in frame["importance"].items()}
    assert frame["targetEncoded"] == []
    assert frame["metrics"]["mse"]["value"] < 0.15 * output.facts["mean"]["metrics"]["mse"]["value"]
    assert rises["country"] > rises["age"] > 0.5 > abs(rises["noise"])
    assert rises["empty"] == pytest.approx(0, abs=1e-9)
    assert rdd["metrics"]["mse"]["value"] == pytest.approx(frame["metrics"]["mse"]["value"])
    assert {name: rise["value"] for name, rise in rdd["importance"].items()} == pytest.approx(rises, abs=1e-9)
    assert not output.notes


@pytest.mark.usefixtures("spark")
def test_a_missing_target_is_refused(tmp_path):
    examples = examples_of(tmp_path, table_of(np.array([1, np.nan, 2]), np.ones(3)))
    with pytest.raises(InputError, match="'plays', is null, NaN or infinite in 1 of 3 rows"):
        run_of([examples], tmp_path).output(examples)

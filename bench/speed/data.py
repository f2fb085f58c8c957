"""The data sets, each as a training file and a held-out file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from recloom_jobs.core.arrays import Int64s

PROJECT = Path(__file__).parents[2]
SHARED = PROJECT.parent / "shared" / "data"
CACHE = PROJECT / ".cache" / "bench"

_GENRES = 60
_TASTES_PER_USER = 3
_USERS_PER_CHUNK = 10_000


@dataclass(frozen=True)
class DataSet:
    """Two CSV files with the header user,item,value, all whole numbers, and no pair twice."""

    name: str
    folder: Path

    @property
    def train(self) -> Path:
        return self.folder / "train.csv"

    @property
    def held_out(self) -> Path:
        return self.folder / "held_out.csv"


def gowalla() -> DataSet:
    data = DataSet("gowalla", CACHE / "gowalla")
    if not data.held_out.exists():
        data.folder.mkdir(parents=True, exist_ok=True)
        for part, path in (("train", data.train), ("test", data.held_out)):
            users, items = np.loadtxt(SHARED / "gowalla" / f"{part}.tsv.gz", np.int32, unpack=True)
            _write(pa.table({"user": users, "item": items, "value": np.ones(len(users), np.int8)}), path)
    return data


def long_tail(rows: int, users: int, items: int) -> DataSet:
    """Ratings from 1 to 5, in random order. A fifth of the users have half of their rows held out."""
    data = DataSet(f"{rows / 1e6:g}M rows", CACHE / f"long-tail-{rows}-{users}-{items}")
    if data.held_out.exists():
        return data
    random = np.random.default_rng(1)
    tastes = random.integers(_GENRES, size=(users, _TASTES_PER_USER))
    user, item = np.divmod(_pairs(random, rows, tastes, items), items)
    liked = (tastes[user] == (item % _GENRES)[:, None]).any(axis=1)
    leanings = random.normal(0, 0.4, users)[user] + random.normal(0, 0.5, items)[item]
    value = np.clip(np.rint(2.8 + leanings + liked + random.normal(0, 0.7, rows)), 1, 5).astype(np.int8)
    held = (user % 5 == 0) & (random.random(rows) < 0.5)
    # Ids must not give away an item's popularity.
    table = pa.table({"user": user, "item": random.permutation(items)[item], "value": value})
    data.folder.mkdir(parents=True, exist_ok=True)
    _write(table.filter(~held), data.train)
    _write(table.filter(held), data.held_out)
    return data


def _pairs(random: np.random.Generator, rows: int, tastes: Int64s, items: int) -> Int64s:
    """As user × items + item. Activity is log-normal, popularity follows Zipf's law, and 70% of picks suit a taste."""
    users = len(tastes)
    activity = random.lognormal(0, 1, users)
    draws = np.ceil(1.3 * rows * activity / activity.sum()).astype(np.int64) + 5
    reach = np.cumsum(1 / (np.arange(items // _GENRES) + 3.0))
    found = []
    for first in range(0, users, _USERS_PER_CHUNK):
        chunk = np.arange(first, min(first + _USERS_PER_CHUNK, users))
        user = np.repeat(chunk, draws[chunk])
        own = tastes[user, random.integers(_TASTES_PER_USER, size=len(user))]
        genre = np.where(random.random(len(user)) < 0.7, own, random.integers(_GENRES, size=len(user)))
        place = np.searchsorted(reach, random.random(len(user)) * reach[-1])
        found.append(np.unique(user * items + place * _GENRES + genre))
    return random.choice(np.concatenate(found), rows, replace=False)


def _write(table: pa.Table, path: Path) -> None:
    draft = path.with_suffix(".draft")
    with draft.open("wb") as file:
        file.write(b"user,item,value\n")
        pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False))
    draft.replace(path)

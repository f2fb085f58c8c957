"""The same commands in this checkout and in another, taking turns, to show what a change costs."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from speed import data
from speed.figure import Figure
from speed.process import RECLOOM, execute
from speed.scale import Scale

_ALLOWANCE = 1.05


def measure(other: Path, scale: Scale) -> Iterator[Figure]:
    studies = {
        "the README's study": ("bench/music.ts", f"--set=path={data.SHARED / 'lastfm-2k' / 'user_artists.dat'}"),
        "12 trials on gowalla": ("bench/speed/grid.ts", f"--set=folder={data.gowalla().folder}"),
    }
    with tempfile.TemporaryDirectory() as scratch:

        def seconds(checkout: Path, study: str, number: int) -> float:
            root = f"--root={scratch}/{checkout == other}/{study}/{number}"
            return execute(*RECLOOM, "run", *studies[study], root, cwd=checkout).seconds

        sides = [data.PROJECT, other]
        for checkout in sides:
            seconds(checkout, next(iter(studies)), -1)  # Compiles the kernels, which a machine does once.
        for study in studies:
            for what in (study, "again, with nothing to do"):
                times: dict[Path, list[float]] = {checkout: [] for checkout in sides}
                for number in range(scale.repeats):
                    for checkout in sides[:: -1 if number % 2 else 1]:
                        times[checkout].append(seconds(checkout, study, number))
                ours, theirs = map(statistics.median, times.values())
                each = " against ".join(", ".join(f"{time:.2f}" for time in own) for own in times.values())
                yield Figure(what, ours, "the other checkout", theirs, times_as_long=_ALLOWANCE, remark=each)

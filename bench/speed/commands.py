"""How long a user waits on small data, beside the least that any Spark script takes."""

import statistics
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from speed.data import SHARED
from speed.figure import Figure, timed
from speed.grids import warm_up
from speed.process import RECLOOM, Finished, execute
from speed.scale import Scale

_PLAYS = SHARED / "lastfm-2k" / "user_artists.dat"
_START_AND_COUNT = """
import sys
from pyspark.sql import SparkSession
settings = {"spark.master": "local[*]", "spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1"}
SparkSession.builder.config(map=settings).getOrCreate().read.csv(sys.argv[1]).count()
"""


def measure(scale: Scale) -> Iterator[Figure]:
    warm_up()
    bare, _ = timed(partial(execute, sys.executable, "-c", _START_AND_COUNT, str(_PLAYS)), scale.repeats)
    beside = partial(Figure, baseline="starting Spark and counting the file", baseline_seconds=bare)
    with tempfile.TemporaryDirectory() as scratch:

        def study(root: object, *flags: str, cache: tuple[str, ...] = ()) -> Finished:
            arguments = ["bench/music.ts", f"--set=path={_PLAYS}", f"--root={scratch}/{root}", *flags]
            return execute(*cache, *RECLOOM, "run", *arguments)

        runs = [study(number) for number in range(scale.repeats)]
        firsts = [next(when for when, line in run.progress if "trial 1 of" in line) for run in runs]
        yield beside("to the end of the first trial", statistics.median(firsts), times_as_long=2.5)
        yield beside("the whole study", statistics.median(run.seconds for run in runs))
        first = study("first", cache=("env", f"RECLOOM_CACHE={scratch}/cache"))
        yield beside("the same, as a machine's first run", first.seconds)
        yield beside("again, with nothing to do", timed(partial(study, 0), scale.repeats)[0])

        study(0, "--set=save=true")
        recommend = ("recommend", "latest", f"--root={scratch}/0")
        for what, arguments in {
            "inspect": ("inspect", str(_PLAYS.with_name("tags.dat"))),
            "recommend --user": (*recommend, "--user=2"),
            "recommend --items": (*recommend, "--items=227,163,220"),
        }.items():
            yield beside(what, timed(partial(execute, *RECLOOM, *arguments), scale.repeats)[0])

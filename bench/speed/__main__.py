import argparse
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from speed import against, commands, fits, grids, scoring
from speed.figure import Figure
from speed.scale import FULL, QUICK, Scale

MEASURES: dict[str, Callable[[Scale], Iterator[Figure]]] = {
    "commands": commands.measure,
    "implicit": fits.measure_implicit,
    "gowalla": partial(grids.measure, "gowalla"),
    "gowalla-mllib": partial(grids.measure, "gowalla", mllib=True),
    "long-tail": partial(grids.measure, "long-tail"),
    "long-tail-mllib": partial(grids.measure, "long-tail", mllib=True),
    "growth": grids.measure_growth,
    # These two leave a JVM running, so they come last.
    "explicit": fits.measure_explicit,
    "scoring": scoring.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench", description="Times recloom beside what it replaces.")
    parser.add_argument("measures", nargs="*", help=f"some of: {', '.join(MEASURES)}")
    parser.add_argument("--quick", action="store_true", help="on small data, to which the targets do not apply")
    parser.add_argument("--against", type=Path, help="time two studies beside this built checkout instead")
    options = parser.parse_args()
    if unknown := set(options.measures) - set(MEASURES):
        parser.error(f"there is no measure {min(unknown)!r}; choose from {', '.join(MEASURES)}")
    # Or the timed commands would build an environment of their own.
    os.environ["RECLOOM_PYTHON"] = sys.executable

    scale = QUICK if options.quick else FULL
    wanted = options.measures or scale.measures or MEASURES
    measures = {name: measure for name, measure in MEASURES.items() if name in wanted}
    if options.against:
        measures = {"against": partial(against.measure, options.against.resolve())}
    for name, measure in measures.items():
        print(f"\n{name}", flush=True)
        for figure in measure(scale):
            print(f"  {figure.describe(judged=scale is FULL)}", flush=True)


main()

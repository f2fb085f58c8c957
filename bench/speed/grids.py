"""A whole grid search, from the command to its end."""

import json
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from speed import data
from speed.data import DataSet
from speed.figure import Figure
from speed.process import RECLOOM, Finished, execute
from speed.scale import QUICK, Scale

MEMORY_TARGET = 8e9


@dataclass(frozen=True)
class Searched:
    finished: Finished
    ndcgs: dict[tuple[float, ...], float]
    """By rank, reg and alpha."""
    spent: str


def measure(name: str, scale: Scale, *, mllib: bool = False) -> Iterator[Figure]:
    rows = data.gowalla() if name == "gowalla" else scale.long_tail()
    ours, script = _by_recloom(rows, scale, mllib), _by_script(rows, scale)
    gaps = [ours.ndcgs[params] / ndcg - 1 for params, ndcg in script.ndcgs.items()]
    yield Figure(
        f"{len(gaps)} trials on {rows.name}",
        ours.finished.seconds,
        "the script",
        script.finished.seconds,
        times_faster=1 if mllib else 20,
        ndcg=(max(ours.ndcgs.values()), max(script.ndcgs.values())),
        remark=f"trial by trial {min(gaps):+.1%} to {max(gaps):+.1%}; {ours.spent}; the script's {script.spent}; "
        f"peak memory {ours.finished.peak_bytes / 1e9:.1f} GB against {script.finished.peak_bytes / 1e9:.1f} GB",
    )


def measure_growth(scale: Scale) -> Iterator[Figure]:
    sets = scale.long_tail(), scale.long_tail(10)
    small, large = (_by_recloom(rows, scale, False) for rows in sets)
    peak = large.finished.peak_bytes
    memory = f"peak memory {peak / 1e9:.1f} GB against {small.finished.peak_bytes / 1e9:.1f} GB"
    remark = f"{large.spent}; {memory}{', which MISSED 8 GB' if peak >= MEMORY_TARGET else ''}"
    yield Figure(
        sets[1].name, large.finished.seconds, sets[0].name, small.finished.seconds, times_as_long=12, remark=remark
    )


@cache
def warm_up() -> None:
    """Compiles the kernels and archives Spark's classes, which a machine does once."""
    _search(QUICK.long_tail(), replace(QUICK, ranks=(16, 32), alphas=(1,)), mllib=False)


@cache
def _by_recloom(rows: DataSet, scale: Scale, mllib: bool) -> Searched:
    warm_up()
    return _search(rows, scale, mllib=mllib)


def _search(rows: DataSet, scale: Scale, *, mllib: bool) -> Searched:
    grid = {name: ",".join(map(str, getattr(scale, name))) for name in ("ranks", "regs", "alphas")}
    params = {"folder": rows.folder, "mllib": str(mllib).lower(), **grid}
    with tempfile.TemporaryDirectory() as root:
        flags = [f"--root={root}", *(f"--set={name}={value}" for name, value in params.items())]
        finished = execute(*RECLOOM, "run", "bench/speed/grid.ts", "--json", *flags)
    report = json.loads(finished.output)
    ndcgs = {
        tuple(trial["params"][name] for name in ("rank", "reg", "alpha")): trial["metrics"]["ndcg@100"]["value"]
        for trial in report["results"]["search"]["trials"]
    }
    *preparing, searching = (stage["seconds"] for stage in report["stages"])
    return Searched(finished, ndcgs, f"preparing {sum(preparing):.0f} s, trials {searching:.0f} s")


@cache
def _by_script(rows: DataSet, scale: Scale) -> Searched:
    grid = map(json.dumps, (scale.ranks, scale.regs, scale.alphas))
    finished = execute(sys.executable, str(Path(__file__).with_name("script.py")), str(rows.folder), *grid)
    trials = [json.loads(line) for line in finished.output.splitlines()]
    fit, score = (sum(trial["seconds"][part] for trial in trials) for part in ("fit", "score"))
    ndcgs = {tuple(trial["params"]): trial["ndcg"] for trial in trials}
    return Searched(finished, ndcgs, f"fits {fit:.0f} s, scoring {score:.0f} s, {finished.busy_cores:.1f} cores busy")

"""The command line of a compiled job."""

import argparse
import difflib
import os
import secrets
import signal
import sys
import threading
import traceback
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import NoReturn

from recloom_jobs.errors import InputError
from recloom_jobs.runtime.cluster import Cluster
from recloom_jobs.runtime.explain import explain
from recloom_jobs.runtime.files import is_local, local_path
from recloom_jobs.runtime.outbox import Outbox
from recloom_jobs.runtime.report import Report
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import Stage, Step, lineage


def main(name: str, results: Mapping[str, Stage], params: Mapping[str, object] | None = None) -> NoReturn:
    """Runs a job. Exits with 0 when done, 1 on a failure, 2 on wrong input and 130 when interrupted."""
    options = _parser().parse_args()
    if options.lifeline:
        threading.Thread(target=_end_with_launcher, daemon=True).start()
    root = str(local_path(options.root)) if is_local(options.root) else options.root.rstrip("/")
    folder = f"{root}/runs/{options.run}"
    cluster = Cluster(f"recloom {name}", dict(pair.split("=", 1) for pair in options.conf), options.worker_memory)
    steps = lineage(list(results.values()))
    try:
        outbox = Outbox(cluster.files(options.outbox or folder), options.outbox or folder)
        report = Report(outbox, pipeline=name, run=options.run, params=params or {}, steps=steps)
        cluster.while_starting = report.starting_spark
        run = Run(steps, cluster, report, root=root, scratch=f"{folder}/scratch", force=options.force)
        code = _attempt(run, results, options.force)
        with suppress(Exception):  # Whatever is left does no harm, and must not undo a success.
            cluster.files(root).remove(run.scratch)
        if code == 0:
            cluster.archive_classes(
                lambda: outbox.send("status", message="Saving Spark's classes, once, to start faster")
            )
        print(f"The report is in {outbox.report_uri}", flush=True)
    finally:
        cluster.stop()
    sys.exit(code)


def _attempt(run: Run, results: Mapping[str, Stage], force: list[str]) -> int:
    try:
        _check_names(force, run.steps)
        run.check()
        for name, stage in results.items():
            run.report.add_result(name, stage.result(run, run.output(stage)))
        if run.cluster.has_started:
            run.report.add_version("spark", run.spark.version)
    except KeyboardInterrupt:
        run.report.finish("cancelled")
        return 130
    except Exception as raised:
        traceback.print_exc()
        error = explain(raised)
        run.report.finish("failed", error, run.blamed)
        print(f"\n{error.message} {error.fix or ''}", file=sys.stderr, flush=True)
        return 2 if isinstance(error, InputError) else 1
    run.report.finish("succeeded")
    return 0


def _check_names(force: list[str], steps: list[Step]) -> None:
    for name in set(force) - {step.name for step in steps}:
        stages = [step.name for step in steps if isinstance(step, Stage)]
        nearest = difflib.get_close_matches(name, stages, n=1)
        fix = f"Did you mean '{nearest[0]}'?" if nearest else f"The stages are {', '.join(stages)}."
        raise InputError("unknown-stage", f"There is no stage '{name}' to force.", fix)


def _end_with_launcher() -> None:
    """Standard input closes when the launcher dies, however it dies."""
    while os.read(0, 1024):
        pass
    os.killpg(0, signal.SIGTERM)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description="A job compiled by recloom.")
    parser.add_argument("--root", default=".recloom", help="where stages are stored: a folder or a URI")
    parser.add_argument("--force", action="append", default=[], help="run this stage, and all after it, again")
    parser.add_argument("--run", default=f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(3)}", help="its id")
    parser.add_argument("--outbox", help="where events and the report go; by default ROOT/runs/RUN")
    parser.add_argument("--worker-memory", type=int, help="bytes for the Python workers of one executor")
    parser.add_argument("--conf", action="append", default=[], help="a Spark property, as name=value")
    parser.add_argument("--lifeline", action="store_true", help="end the process group when standard input closes")
    return parser

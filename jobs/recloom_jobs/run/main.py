"""The command line of a compiled job."""

import argparse
import io
import json
import os
import secrets
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout, suppress
from datetime import UTC, datetime
from typing import Any, NoReturn, TextIO, TypeVar

from recloom_jobs.core.errors import InputError
from recloom_jobs.run.definitions import definitions_of
from recloom_jobs.run.outbox import Outbox
from recloom_jobs.run.plan import Planner, ReadOnlyStore
from recloom_jobs.run.report import Report
from recloom_jobs.run.runner import Runner
from recloom_jobs.runtimes.spark.paths import check_root
from recloom_jobs.runtimes.spark.runtime import SparkRuntime
from recloom_jobs.stages.step import Stage, lineage
from recloom_jobs.store.files import is_local, local_path
from recloom_jobs.store.ledger import Ledger
from recloom_jobs.store.store import Store

AnyRun = TypeVar("AnyRun", bound=Runner)


def main(name: str, results: Mapping[str, Stage], params: Mapping[str, object] | None = None) -> NoReturn:
    """Runs a job. Exits with 0 when done, 1 on a failure, 2 on wrong input and 130 when interrupted."""
    options = _parser().parse_args()
    runtime = SparkRuntime(f"recloom {name}", dict(pair.split("=", 1) for pair in options.conf), options.worker_memory)
    try:
        with redirect_stdout(_Log(sys.stdout)), redirect_stderr(_Log(sys.stderr)):
            job = _Job(name, results, params or {}, options, runtime)
            sys.exit(job.plan() if options.plan else job.run())
    finally:
        runtime.stop()


class _Log(io.TextIOBase):
    """An output stream whose reader may leave, as `head` does, without ending the run."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
        return len(text)


class _Job:
    def __init__(
        self,
        name: str,
        results: Mapping[str, Stage],
        params: Mapping[str, object],
        options: argparse.Namespace,
        runtime: SparkRuntime,
    ) -> None:
        self._results, self._params, self._options, self._runtime = results, params, options, runtime
        self._root = str(local_path(options.root)) if is_local(options.root) else options.root.rstrip("/")
        self._folder = f"{self._root}/runs/{options.run}"
        self._steps = lineage(list(results.values()))
        self._outbox = Outbox(runtime.files(options.outbox or self._folder), options.outbox or self._folder)
        self._report = Report(self._outbox, pipeline=name, run=options.run, params=params, steps=self._steps)
        runtime.while_starting = self._report.starting_spark
        self._files = runtime.files(self._root)
        self._ledger = Ledger(self._files, self._folder, name)

    def run(self) -> int:
        run = self._begin(Runner, Store)
        code = _attempt(run, lambda: self._work(run))
        with suppress(Exception):  # Whatever is left does no harm, and must not undo a success.
            self._files.remove(run.scratch)
        self._ledger.close(self._report.status)
        if code == 0:
            self._runtime.archive_classes(
                lambda: self._outbox.send("status", message="Saving Spark's classes, once, to start faster")
            )
        print(f"The report is in {self._outbox.report_uri}", flush=True)
        return code

    def plan(self) -> int:
        planner = self._begin(Planner, ReadOnlyStore)

        def write_plan() -> None:
            plan = {"definitions": self._checked(planner), "stages": planner.plan(self._results.values())}
            self._runtime.files(self._options.plan).write(self._options.plan, json.dumps(plan).encode())

        return _attempt(planner, write_plan)

    def _begin(self, kind: type[AnyRun], store_kind: type[Store]) -> AnyRun:
        store, scratch = (
            store_kind(self._files, self._root, self._ledger, self._runtime.confirm_results),
            f"{self._folder}/scratch",
        )
        return kind(self._steps, self._runtime, self._report, store, scratch=scratch, force=self._options.force)

    def _checked(self, run: Runner) -> dict[str, Any]:
        check_root(self._root)
        run.check()
        return definitions_of(run, self._params, self._options.worker_memory)

    def _work(self, run: Runner) -> None:
        self._ledger.open()
        self._files.write(f"{self._folder}/definitions.json", json.dumps(self._checked(run)).encode())
        run.store.inputs.save()
        for name, stage in self._results.items():
            run.report.add_result(name, stage.result(run, run.output(stage)))
        run.store.inputs.save()
        if self._runtime.has_started:
            run.report.add_version("spark", run.sql.version)


def _attempt(run: Runner, work: Callable[[], None]) -> int:
    try:
        work()
    except KeyboardInterrupt:
        run.report.finish("cancelled")
        return 130
    except Exception as raised:
        traceback.print_exc()
        error = run.runtime.explain(raised)
        run.report.finish("failed", error, run.blamed)
        print(f"\n{error.message} {error.fix or ''}", file=sys.stderr, flush=True)
        return 2 if isinstance(error, InputError) else 1
    run.report.finish("succeeded")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description="A job compiled by recloom.")
    parser.add_argument("--root", default=".recloom", help="where stages are stored: a folder or a URI")
    parser.add_argument("--force", action="append", default=[], help="run this stage, and all after it, again")
    parser.add_argument("--run", default=f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(3)}", help="its id")
    parser.add_argument("--outbox", help="where events and the report go; by default ROOT/runs/RUN")
    parser.add_argument("--worker-memory", type=int, help="bytes for the Python workers of one executor")
    parser.add_argument("--conf", action="append", default=[], help="a Spark property, as name=value")
    parser.add_argument("--plan", help=argparse.SUPPRESS)  # Where to write what would run, instead of running it.
    return parser

"""Starts a recloom job on a cluster: spark-submit launch.py URI-OF-SETTINGS.

It checks the Python of the driver and of an executor, fetches the staged job and runs it. What goes wrong before the
job can speak for itself is written to failure.json. So that it can do that anywhere, it keeps to Python 3.8.
"""

from __future__ import annotations

import json
import os
import re
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import pyspark
from pyspark import SparkContext
from pyspark.sql import SparkSession

FORMAT = 1
LOG_TAIL = 4 << 20
OLDEST_SPARK = "3.5"
OLDEST_NUMPY = "1.26"
UNPACKED_PYTHON = "recloom-python/bin/python"
SET_PYTHON = "Set the launcher's option python to an executable or an archive that has the job's requirements.txt."


class UnfitError(Exception):
    """Its arguments are a code, a message and, unless another Python is the cure, a fix."""


class Files:
    """Hadoop's file systems, through the JVM that spark-submit has started."""

    def __init__(self) -> None:
        SparkContext._ensure_initialized()
        jvm: Any = SparkContext._jvm
        self._hadoop = jvm.org.apache.hadoop.fs
        self._configuration = jvm.org.apache.spark.deploy.SparkHadoopUtil.get().newConfiguration(jvm.SparkConf())

    def fetch(self, uri: str, folder: Path) -> Path:
        system, path = self._locate(uri)
        target = folder / path.getName()
        system.copyToLocalFile(False, path, self._hadoop.Path(f"file://{target}"), True)
        return Path(target)

    def write(self, uri: str, text: str) -> None:
        system, path = self._locate(uri)
        stream = system.create(path, True)
        stream.write(text.encode())
        stream.close()

    def exists(self, uri: str) -> bool:
        system, path = self._locate(uri)
        return bool(system.exists(path))

    def _locate(self, uri: str) -> tuple[Any, Any]:
        path = self._hadoop.Path(uri)
        return path.getFileSystem(self._configuration), path


def release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:2]]


def check_spark(version: str) -> None:
    if release(version) < release(OLDEST_SPARK):
        message = f"Spark {version} is too old: the job needs {OLDEST_SPARK} or later."
        raise UnfitError("old-spark", message, "Choose a newer cluster, release or image.")


def lack_of(packages: list[str]) -> tuple[str, str] | None:
    """A code and a description of what this Python lacks."""
    python = f"Python {sys.version.split()[0]} ({sys.executable})"
    if tuple(sys.version_info) < (3, 11):
        return "old-python", f"{python} is too old: the job needs 3.11 or later."
    missing = [name for name in packages if not any(True for _ in metadata.distributions(name=name))]
    if missing:
        return "missing-package", f"{python} lacks {', '.join(missing)}."
    numpy = metadata.version("numpy")
    if release(numpy) < release(OLDEST_NUMPY):
        return "old-package", f"{python} has numpy {numpy}: the job needs {OLDEST_NUMPY} or later."
    return None


def check_executor(spark: SparkSession, packages: list[str]) -> None:
    try:
        lack = spark.sparkContext.parallelize([packages], 1).map(lack_of).collect()[0]
    except Exception as error:
        cause = re.search(r'Cannot run program ".*|Python in worker has different version.*', str(error))
        if cause is None:
            raise
        lack = "no-python", cause[0]
    if lack:
        raise UnfitError(lack[0], f"On an executor: {lack[1]}")


def watch_for_cancel(files: Files, marker: str) -> None:
    """Platforms may end only the submitting process, or only the JVM. This ends the driver either way."""
    from py4j.protocol import Py4JError, Py4JJavaError

    with suppress(Py4JError, OSError):
        while True:
            time.sleep(5)
            with suppress(Py4JJavaError):  # The store may be down for a while.
                if files.exists(marker):
                    break
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    time.sleep(30)
    os._exit(130)


def run_in_archive(files: Files, archive: str, folder: Path) -> int:
    """Runs this script again in the packed Python. Spark unpacks that for executors, but not for every driver."""
    python = Path(UNPACKED_PYTHON).absolute()
    if not python.exists():
        python = folder / UNPACKED_PYTHON
        python.parents[1].mkdir()
        subprocess.run(["tar", "-xf", files.fetch(archive, folder), "-C", python.parents[1]], check=True)
    if not python.exists():
        raise UnfitError("no-python", f"{archive} has no bin/python that works on the driver.")
    environment = {**os.environ, "PYSPARK_PYTHON": f"./{UNPACKED_PYTHON}", "RECLOOM_IN_ARCHIVE": "1"}
    return subprocess.call([str(python), *sys.argv], env=environment)


def run_job(files: Files, settings: dict[str, Any], folder: Path) -> int:
    marker = f"{settings['outbox']}/cancel"
    if files.exists(marker):
        return 130
    check_spark(pyspark.__version__)
    if settings["archive"] and "RECLOOM_IN_ARCHIVE" not in os.environ:
        return run_in_archive(files, settings["archive"], folder)
    if lack := lack_of(settings["packages"]):
        raise UnfitError(lack[0], f"On the driver: {lack[1]}")

    script, *_ = [str(files.fetch(uri, folder)) for uri in settings["files"]]
    threading.Thread(target=watch_for_cancel, args=(files, marker), daemon=True).start()
    spark = SparkSession.builder.appName(f"recloom {settings['name']}").getOrCreate()
    try:
        check_executor(spark, settings["packages"])
        sys.argv = [script, *settings["args"]]
        runpy.run_path(script, run_name="__main__")
    finally:
        with suppress(Exception):  # The JVM may be what failed.
            spark.stop()
    return 0


def describe(error: Exception) -> dict[str, str]:
    if isinstance(error, UnfitError):
        code, message, fix, *_ = *error.args, SET_PYTHON
        return {"code": code, "message": message, "fix": fix}
    if hasattr(error, "fix"):  # One of the job's own errors, from before it had a report.
        return {name: getattr(error, name) for name in ("code", "message", "fix") if getattr(error, name)}
    text = f"{type(error).__name__}: {error}"
    causes = re.findall(r"^(?:Caused by: |: )?([\w.$]*(?:Error|Exception)\S*: \S.*)$", text, re.MULTILINE)
    message = (causes[-1] if causes else text.splitlines()[0])[:500]
    if "is above the max threshold" in message:
        return {"code": "container-too-large", "message": message, "fix": "Lower executorMemory or workerMemory."}
    return {"code": "job-failed", "message": message}


def keep_container_log(files: Files, outbox: str) -> None:
    """In YARN's cluster mode, the driver's output never reaches spark-submit."""
    folders = filter(None, os.environ.get("LOG_DIRS", "").split(","))
    logs = [log for folder in folders for name in ("stderr", "stdout") for log in Path(folder).glob(name)]
    if logs:
        files.write(f"{outbox}/driver.log", "".join(log.read_text(errors="replace")[-LOG_TAIL:] for log in logs))


def main() -> int:
    files = Files()
    with tempfile.TemporaryDirectory() as name:
        settings = json.loads(files.fetch(sys.argv[1], Path(name)).read_bytes())
        try:
            return run_job(files, settings, Path(name))
        except KeyboardInterrupt:
            return 130
        except Exception as error:
            traceback.print_exc()
            files.write(f"{settings['outbox']}/failure.json", json.dumps({"format": FORMAT, "error": describe(error)}))
            return 1
        finally:
            with suppress(Exception):  # A log is not worth a run.
                keep_container_log(files, settings["outbox"])


if __name__ == "__main__":
    sys.exit(main())

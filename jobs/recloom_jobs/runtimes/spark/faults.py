"""Failures that are the machine's rather than the pipeline's, told from a trace and from what is left of Spark."""

import os
import re
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress

from recloom_jobs.core.errors import MORE_WORKER_MEMORY, PYTHON_OUT_OF_MEMORY, JobError

Fault = tuple[str, str, str]
"""A code, a message and a fix."""

_DISK_FULL = (
    "disk-full",
    "The disk is full.",
    "Free space for the root (see recloom gc) or for temporary files (TMPDIR). Then run again.",
)
_HEAP_FULL = (
    "out-of-memory",
    "Spark's JVM ran out of memory.",
    "Raise it with local({ memory }); on a cluster, with spark.driver.memory or spark.executor.memory.",
)
_SPARK_DIED = (
    "spark-died",
    "Spark's JVM ended in the middle of the run.",
    "If it was killed for want of memory, ask for less or free some. Then run again.",
)

# In each table, the first pattern that the whole trace holds decides.
_OF_STORAGE = {
    r"No space left on device|Disk quota exceeded|DSQuotaExceededException": _DISK_FULL,
    # How Hadoop's client words the loss of a NameNode, and of the DataNodes.
    r"Call From \S+ to \S+ failed on|destination host is: |DestHost:destPort|All datanodes .* are bad"
    r"|could only be written to 0 |Could not obtain block|Could not get block locations": (
        "storage-unreachable",
        "HDFS does not answer.",
        "Check that its NameNode and DataNodes are up and in reach. Then run again.",
    ),
}
_OF_SPARK = {
    r"OutOfMemoryError|INVALID_DRIVER_MEMORY|System memory \d+ must be at least": _HEAP_FULL,
    r"MemoryError\b": PYTHON_OUT_OF_MEMORY,
    r"SingularMatrixException": (
        "singular-system",
        "The solver met a singular system: some user or item has too few rows for this rank.",
        "Use a reg above 0, or a lower rank.",
    ),
    r"Python worker exited unexpectedly": (
        "worker-died",
        "A Python worker was killed, most often for want of memory.",
        MORE_WORKER_MEMORY,
    ),
    r"FAILED_READ_FILE[\w.]*\] [^\n]*/stages/[0-9a-f]{32}/": (
        "stored-files-changed",
        "A stored file could not be read during the run.",
        "Run again: what is damaged is made anew.",
    ),
    r"JAVA_GATEWAY_EXITED|Java gateway process exited": (
        "spark-did-not-start",
        "Spark's JVM ended as it was starting.",
        "The top of the log says why. Check the Java version and the memory asked for.",
    ),
}
_OF_A_LOST_SPARK = {r"Py4JNetworkError|ConnectionRefusedError|SparkContext was shut down": _SPARK_DIED}

# The JVM's own with ExitOnOutOfMemoryError, and Spark's.
_OUT_OF_MEMORY_EXITS = {3, 52}
_LONGEST_EXIT_SECONDS = 30
_NO_ROOM_BYTES = 1 << 20


def fault_behind(trace: str) -> JobError | None:
    return (
        storage_fault(trace)
        or _first_of(_OF_SPARK, trace)
        or jvm_fault()
        or _first_of(_OF_A_LOST_SPARK, trace)
        or _full_temporary_folder()
    )


def storage_fault(trace: str) -> JobError | None:
    return _first_of(_OF_STORAGE, trace)


def jvm_fault() -> JobError | None:
    """Why the JVM has ended, if it has. The call that it broke off may have raised anything, or nothing."""
    gateway = sys.modules["pyspark"].SparkContext._gateway if "pyspark" in sys.modules else None
    if gateway is None:
        return None
    with suppress(Exception):
        gateway.jvm.java.lang.System.nanoTime()
        return None
    # Under spark-submit, the JVM is not this process's child.
    with suppress(Exception):
        if gateway.proc.wait(_LONGEST_EXIT_SECONDS) in _OUT_OF_MEMORY_EXITS:
            return JobError(*_HEAP_FULL)
    return JobError(*_SPARK_DIED)


def _first_of(faults: Mapping[str, Fault], trace: str) -> JobError | None:
    return next((JobError(*fault) for pattern, fault in faults.items() if re.search(pattern, trace)), None)


def _full_temporary_folder() -> JobError | None:
    """The libraries that unpack their native code there report only that it did not load."""
    with suppress(KeyError, OSError):
        if shutil.disk_usage(os.environ["TMPDIR"]).free < _NO_ROOM_BYTES:
            return JobError(*_DISK_FULL)
    return None

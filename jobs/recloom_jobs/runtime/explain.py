"""Turns whatever was raised, here or in the JVM or in a task, into a line or two. The trace goes to the log."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from recloom_jobs.errors import InputError, JobError

_CARRIED = "recloom-error "

_MORE_WORKER_MEMORY = "Try a lower rank or engine: 'mllib'; on a cluster, raise spark.executor.memoryOverhead."

# The first pattern that the whole trace holds decides.
_KNOWN_CAUSES = [
    (r"No space left on device", "disk-full", "The disk is full.", "Free some space, then run again."),
    (
        r"java\.lang\.OutOfMemoryError",
        "out-of-memory",
        "Spark's JVM ran out of memory.",
        "Raise it with local({ memory }); on a cluster, with spark.driver.memory or spark.executor.memory.",
    ),
    (r"MemoryError\b", "out-of-memory", "Python ran out of memory.", _MORE_WORKER_MEMORY),
    (
        r"SingularMatrixException",
        "singular-system",
        "The solver met a singular system: some user or item has too few rows for this rank.",
        "Use a reg above 0, or a lower rank.",
    ),
    (
        r"Python worker exited unexpectedly",
        "worker-died",
        "A Python worker was killed, most often for want of memory.",
        _MORE_WORKER_MEMORY,
    ),
    (
        r"JAVA_GATEWAY_EXITED|Java gateway process exited",
        "spark-did-not-start",
        "Spark's JVM ended as it was starting.",
        "The top of the log says why. Check the Java version and the memory asked for.",
    ),
    (
        r"Py4JNetworkError|ConnectionRefusedError|SparkContext was shut down",
        "spark-died",
        "Spark's JVM ended in the middle of the run.",
        "If it was killed for want of memory, ask for less or free some. Then run again.",
    ),
]

_BAD_VALUE = r"\[(?:CAST_INVALID_INPUT|CAST_OVERFLOW|DIVIDE_BY_ZERO|REMAINDER_BY_ZERO|ARITHMETIC_OVERFLOW)[\w.]*\] (.*)"

# There, raise_error has no error class, and is known only by where it was thrown.
_RAISED_ON_SPARK_3 = r"java\.lang\.RuntimeException: (.*)\n\tat \S+\.expressions\.(?:GeneratedClass|RaiseError)"


@contextmanager
def carrying_errors() -> Iterator[None]:
    """For code in a Spark task, from which only an error's text reaches the driver."""
    try:
        yield
    except JobError as error:
        fields = [isinstance(error, InputError), error.code, error.message, error.fix]
        raise RuntimeError(_CARRIED + json.dumps(fields)) from error


def explain(error: BaseException) -> JobError:
    if isinstance(error, JobError):
        return error
    text = _text_of(error)
    if carried := re.search(rf"{_CARRIED}(\[.*\])", text):
        is_input, *fields = json.loads(carried[1])
        return (InputError if is_input else JobError)(*fields)
    if raised := re.search(r"\[USER_RAISED_EXCEPTION\] (.*)", text) or re.search(_RAISED_ON_SPARK_3, text):
        return InputError("bad-value", _sentence(raised[1]))
    if refused := re.search(_BAD_VALUE, text):
        return InputError(
            "bad-value", _sentence(refused[1]).split(" If necessary")[0], "Mend the SQL, or filter first."
        )
    if "AnalysisException" in {kind.__name__ for kind in type(error).__mro__} and "[PATH_" not in text:
        return InputError("invalid-sql", _sentence(re.sub(r"^\[[\w.]+\] ", "", str(error).strip().splitlines()[0])))
    if missing := re.search(r"ModuleNotFoundError: No module named '(\w+)", text):
        fix = "Install the job's requirements.txt into the Python that Spark uses, on every node."
        return JobError("missing-package", f"The Python package {missing[1]} is not installed.", fix)
    for pattern, code, message, fix in _KNOWN_CAUSES:
        if re.search(pattern, text):
            return JobError(code, message, fix)
    causes = re.findall(r"^(?:Caused by: |: |\s*)([\w.$]*(?:Error|Exception): \S.*)$", text, re.MULTILINE)
    return JobError("job-failed", _sentence(causes[-1] if causes else text.splitlines()[0]))


def _text_of(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception as second:  # A JVM error's text is fetched from the JVM, which may be gone.
        return f"{type(second).__name__}: {second}"


def _sentence(text: str) -> str:
    return re.sub(r"\s*SQLSTATE: \w+.*", "", text)[:500]

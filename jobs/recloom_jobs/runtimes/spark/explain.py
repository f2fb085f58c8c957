"""Turns whatever was raised, here or in the JVM or in a task, into a line or two. The trace goes to the log."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.runtimes.spark.faults import fault_behind

_CARRIED = "recloom-error "

_BAD_VALUE = r"\[(?:CAST_INVALID_INPUT|CAST_OVERFLOW|DIVIDE_BY_ZERO|REMAINDER_BY_ZERO|ARITHMETIC_OVERFLOW)[\w.]*\] (.*)"

# There, raise_error has no error class, and is known only by where it was thrown.
_RAISED_ON_SPARK_3 = r"java\.lang\.RuntimeException: (.*)\n\tat \S+\.expressions\.(?:GeneratedClass|RaiseError)"


@contextmanager
def carrying_errors() -> Iterator[None]:
    """Writes a task's `JobError` into the error's text, since only that reaches the driver."""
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
    if re.search(r"StackOverflowError|FAILED_TO_PARSE_TOO_COMPLEX", text):
        fix = "Shorten it, or put -Xss32m or more in spark.driver.extraJavaOptions and spark.executor.extraJavaOptions."
        return JobError("expression-too-deep", "An expression has more terms than the JVM's stack holds.", fix)
    if "AnalysisException" in {kind.__name__ for kind in type(error).__mro__} and "[PATH_" not in text:
        return InputError("invalid-sql", _sentence(re.sub(r"^\[[\w.]+\] ", "", str(error).strip().splitlines()[0])))
    if missing := re.search(r"ModuleNotFoundError: No module named '(\w+)", text):
        fix = "Install the job's requirements.txt into the Python that Spark uses, on every node."
        return JobError("missing-package", f"The Python package {missing[1]} is not installed.", fix)
    if fault := fault_behind(text):
        return fault
    causes = re.findall(r"^(?:Caused by: |: |\s*)([\w.$]*(?:Error|Exception): \S.*)$", text, re.MULTILINE)
    return JobError("job-failed", _sentence(causes[-1] if causes else text.splitlines()[0]))


def _text_of(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception as second:  # A JVM error's text is fetched from the JVM, which may be gone.
        return f"{type(second).__name__}: {second}"


def _sentence(text: str) -> str:
    return re.sub(r"\s*SQLSTATE: \w+.*", "", text)[:500]

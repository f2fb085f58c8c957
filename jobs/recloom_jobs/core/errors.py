"""Failures that are explained to the user in a few plain lines."""


class JobError(Exception):
    """Something failed while running. `code` is stable; `fix` says how to go on."""

    def __init__(self, code: str, message: str, fix: str | None = None) -> None:
        # Passing everything on lets the error be pickled from an executor to the driver.
        super().__init__(code, message, fix)
        self.code = code
        self.message = message
        self.fix = fix

    def __str__(self) -> str:
        return self.message

    def describe(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message, **({"fix": self.fix} if self.fix else {})}


class InputError(JobError):
    """The pipeline or its data is wrong, so running again unchanged cannot help."""


STORAGE_FAULTS = {"storage-failed", "stored-files-changed", "disk-full", "storage-unreachable"}
"""These codes say nothing of the trial that met them, so a search must not go on without it."""

MORE_WORKER_MEMORY = "Try a lower rank or engine: 'mllib'; on a cluster, raise spark.executor.memoryOverhead."
PYTHON_OUT_OF_MEMORY = ("out-of-memory", "Python ran out of memory.", MORE_WORKER_MEMORY)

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


class InputError(JobError):
    """The pipeline or its data is wrong, so running again unchanged cannot help."""

import argparse
import json
import re
import sys
from dataclasses import fields

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.inspect.describe import describe
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.store.files import LocalFiles, is_local


def _options(text: str) -> CsvOptions:
    """The options come under their TypeScript names, and the caller has checked their values."""
    try:
        given = {re.sub("[A-Z]", r"_\g<0>", name).lower(): value for name, value in json.loads(text).items()}
    except (ValueError, AttributeError):
        raise InputError("bad-option", "The options are not a JSON object.", 'Write {"header": false}.') from None
    for name in given.keys() - {field.name for field in fields(CsvOptions)}:
        raise InputError("bad-option", f"There is no option '{name}'.", "See docs/reading.md for the options.")
    return CsvOptions(**given)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="recloom_jobs.reading.inspect")
    parser.add_argument("file")
    parser.add_argument("--options", default="{}")
    call = parser.parse_args(arguments)
    try:
        if not is_local(call.file):
            raise InputError("remote-file", f"{call.file} is not on this machine.", "Download a part of it first.")
        print(json.dumps(describe(LocalFiles(), call.file, _options(call.options))))
    except InputError as error:
        print(json.dumps({"error": error.describe()}))
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Writes a source's rows. A clean source takes one Spark job; only trouble leads to more."""

import re
from collections.abc import Sequence
from functools import reduce
from itertools import count
from urllib.parse import unquote

from pyspark.sql import DataFrame, Observation
from pyspark.sql.functions import expr

from recloom_jobs.core.errors import JobError
from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.reading.bad_rows import bad_row, reason_sql
from recloom_jobs.reading.checked import checked
from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.contract import Context, ReadResult
from recloom_jobs.reading.listing import empty, unreadable
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.scan import Reader, Suspect
from recloom_jobs.runtimes.spark.paths import for_writing

_BAD = "NOT ignored AND (flaw IS NOT NULL OR misfit IS NOT NULL)"
_DOUBTFUL = "NOT ignored AND doubt"
_SUSPECTS = 200
_MAX_PASSES = 4
# How Hadoop reports a compressed file that is cut short or spoilt beyond the sample.
_DAMAGE = re.compile(
    r"Unexpected end of (?:input )?stream|(?:gzip stream )?CRC (?:failure|error)|invalid (?:block|distance) \w+"
)


def load(reader: Reader, options: ReadOptions, context: Context, output: str) -> ReadResult:
    scratch = f"{output}/_scratch"
    try:
        for passes in count(1):
            frames = [checked(scan, reader.columns) for scan in reader.scans(context, scratch)]
            frame = reduce(lambda first, second: first.union(second), frames)
            counts = _write_rows(frame, reader.columns, f"{output}/rows")
            bad = _suspects(frame, _BAD, reader.columns) if counts["bad"] else []
            doubtful = _suspects(frame, _DOUBTFUL, reader.columns) if counts["doubtful"] else []
            if passes == _MAX_PASSES or not reader.reconsider([*bad, *doubtful], counts["ignored"]):
                break
        warnings = reader.warnings(counts["ignored"])
        if counts["worded"] and options.null_values is None:
            message = f"In {counts['worded']:,} of the rows of {reader.place}, a word such as NA was read as null."
            warnings.append(("null-words", f"{message} Set nullValues to choose the words."))
        if bad:
            error = bad_row(bad[0], reader.locate(bad[0]), reader.columns, counts["bad"])
            if options.on_bad_rows == "stop" or not counts["good"]:
                context.files(output).remove(f"{output}/rows")
                raise error
            _write_bad_rows(frame, reader.columns, f"{output}/bad-rows")
            message = f"Bad rows were skipped, and are kept in {output}/bad-rows. {error.message}"
            warnings.append(("skipped-bad-rows", message))
        if not counts["good"]:
            raise empty(reader.place)
        return ReadResult(counts["good"], counts["bad"], warnings)
    except Exception as error:
        if not isinstance(error, JobError) and (damage := _DAMAGE.search(str(error))):
            file = re.search(r"reading file (\S+?)\.?\s", str(error))
            raise unreadable(unquote(file[1]) if file else reader.place, OSError(damage[0])) from error
        raise
    finally:
        context.files(scratch).remove(scratch)


def _write_rows(frame: DataFrame, columns: Sequence[Column], folder: str) -> dict[str, int]:
    marks = {
        "good": "NOT ignored AND flaw IS NULL AND misfit IS NULL",
        "bad": _BAD,
        "doubtful": _DOUBTFUL,
        "ignored": "ignored",
        "worded": "NOT ignored AND worded",
    }
    values = [f"value{index}" for index in range(len(columns))]
    observation = Observation()
    (
        frame.selectExpr(*values, *(f"{mark} AS {name}" for name, mark in marks.items()))
        .observe(observation, *(expr(f"count_if({name}) AS {name}") for name in marks))
        .where("good")
        .selectExpr(*(f"{value} AS {identifier(column.name)}" for value, column in zip(values, columns, strict=True)))
        .write.parquet(for_writing(folder), mode="overwrite")
    )
    return dict(observation.get)


def _suspects(frame: DataFrame, condition: str, columns: Sequence[Column]) -> list[Suspect]:
    raw = ", ".join(f"raw{index}" for index in range(len(columns)))
    found = _where(frame, condition).selectExpr("file", "record", "doubt", "flaw", "misfit", f"array({raw})")
    rows = found.take(_SUSPECTS)
    if len(rows) == _SUSPECTS:
        # One file's faults must not hide those of the others.
        rows += found.dropDuplicates(["file", "misfit"]).collect()
    return [Suspect(*row) for row in rows]


def _write_bad_rows(frame: DataFrame, columns: Sequence[Column], folder: str) -> None:
    def of_misfit(choices: list[str]) -> str:
        cases = " ".join(f"WHEN {index} THEN {choice}" for index, choice in enumerate(choices))
        return f"if(flaw IS NULL, CASE misfit {cases} END, null)"

    _where(frame, _BAD).selectExpr(
        "file",
        "record",
        f"{of_misfit([literal(column.name) for column in columns])} AS column",
        f"{of_misfit([f'raw{index}' for index in range(len(columns))])} AS value",
        f"coalesce(flaw, {of_misfit([reason_sql(column, f'raw{i}') for i, column in enumerate(columns)])}) AS reason",
    ).write.parquet(for_writing(folder), mode="overwrite")


def _where(frame: DataFrame, condition: str) -> DataFrame:
    # The optimiser would push a plain filter down, and copy every conversion into it many times over.
    return frame.where(f"if(monotonically_increasing_id() >= 0, {condition}, false)")

"""Has Spark read text files as lines: where they lie if it can, or else from copies in UTF-8."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.reading.contract import Context
from recloom_jobs.reading.scan import Cell, Scan
from recloom_jobs.reading.text.file import MAX_LINE
from recloom_jobs.reading.text.plan import Plan
from recloom_jobs.reading.values.sql import is_among
from recloom_jobs.runtimes.spark.paths import for_reading, for_writing

# Ends each record of a copy, as records may hold line breaks. No decoded line has a carriage return.
_RECORD_END = "\r"
# Java decodes a byte that is not UTF-8 as U+FFFD, so such a line does not survive the round trip.
# Spark 4 has a quicker test.
_REPAIRED = "regexp_replace(line, '\ufffd', '\ufffd')"
_UNDECODABLE = f"(line RLIKE '\ufffd' AND {_REPAIRED} != line)"


def scan_lines(context: Context, plans: Sequence[Plan], scratch: str) -> Scan:
    """The files of `plans` all read in the same way."""
    plan = plans[0]
    keys = {key: f"folder{index}" for index, key in enumerate(dict.fromkeys(plan.folder_keys.values()))}
    reader = context.spark.read.schema(", ".join(f"{identifier(name)} string" for name in ("recloom line", *keys)))
    uris, base, file = [plan.file.uri for plan in plans], plan.partition.base, "_metadata.file_path"
    if plan.needs_staging:
        uris, base = [_stage(context, plan, scratch, number) for number, plan in enumerate(plans)], scratch
        originals = ", ".join(literal(quote(for_writing(plan.file.uri), safe="/:=")) for plan in plans)
        file = f"array({originals})[cast(_metadata.file_name AS int)]"
        reader = reader.option("lineSep", _RECORD_END)
    reader = reader.option("basePath", for_writing(base)) if keys else reader.option("recursiveFileLookup", "true")
    lines = reader.text([for_reading(uri) for uri in uris]).selectExpr(
        f"{file} AS file", "`recloom line` AS line", *(f"{identifier(key)} AS {name}" for key, name in keys.items())
    )
    splitting = plan.layout.splitting()
    garbled = _UNDECODABLE if context.spark.version.startswith("3.") else "NOT is_valid_utf8(line)"
    cells = dict(zip(plan.layout.provided, splitting.cells, strict=True))
    cells |= {column: keys[key] for column, key in plan.folder_keys.items()}
    return Scan(
        lines.where(f"NOT ({splitting.blank})").selectExpr("*", f"{splitting.parts} AS parts", f"{garbled} AS garbled"),
        [Cell(cells[column], spelling) for column, spelling in zip(plan.columns, plan.spellings, strict=True)],
        file="file",
        record=_REPAIRED,
        flaw=f"""CASE WHEN garbled THEN {literal(f"it is not valid {plan.file.encoding}")}
            WHEN octet_length(line) > {MAX_LINE} THEN 'it is longer than the limit of {MAX_LINE >> 20} MiB'
            ELSE {splitting.flaw} END""",
        doubt=f"garbled OR {splitting.doubt}",
        ignored=is_among("line", plan.ignored),
    )


def readable(record: str) -> str:
    """A record in a form that does not depend on whether Python or Java met its undecodable bytes."""
    return re.sub("[\ufffd\udc80-\udcff]+", "\ufffd", record)


def _stage(context: Context, plan: Plan, scratch: str, number: int) -> str:
    uri = "/".join([scratch, *plan.partition.folders, str(number)])
    with tempfile.TemporaryDirectory(prefix="recloom-") as folder:
        copy = Path(folder, "copy")
        with copy.open("w", encoding="utf-8", errors="surrogateescape", newline="") as stream:
            stream.writelines(record + _RECORD_END for record in plan.staged_records())
        context.files(uri).upload(copy, uri)
    return uri

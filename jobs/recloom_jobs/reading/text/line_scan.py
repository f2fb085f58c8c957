"""Scans text files as lines: in place where Spark can read them, and otherwise from staged copies in UTF-8."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.reading.interface import ReadContext
from recloom_jobs.reading.scan import Cell, Scan
from recloom_jobs.reading.text.file import MAX_LINE
from recloom_jobs.reading.text.plan import FilePlan
from recloom_jobs.reading.values.sql import is_in
from recloom_jobs.runtimes.relations import FileRows
from recloom_jobs.store.files import is_local

# A staged record may hold line breaks, so it ends with a carriage return, which no decoded line contains.
_RECORD_END = "\r"
# Java decodes a byte that is not UTF-8 as U+FFFD, so such a line changes in the round trip. Spark 4 has a quicker test.
_REPAIRED = "regexp_replace(line, '\ufffd', '\ufffd')"
_UNDECODABLE = f"(line RLIKE '\ufffd' AND {_REPAIRED} != line)"


def scan_lines(context: ReadContext, plans: Sequence[FilePlan], scratch: str) -> Scan:
    """One scan of files that are all read in the same way."""
    plan, uris = plans[0], [plan.file.uri for plan in plans]
    keys = {key: f"folder{index}" for index, key in enumerate(dict.fromkeys(plan.partition_keys.values()))}
    schema = ", ".join(f"{identifier(name)} string" for name in ("recloom line", *keys))
    base, file, line_end = plan.file.partition.base, "_metadata.file_path", None
    if plan.needs_staging:
        # Rows name their original file, in the form that Spark would give it.
        originals = ", ".join(literal(quote(f"file://{uri}" if is_local(uri) else uri, safe="/:=")) for uri in uris)
        uris = [_stage(context, plan, scratch, number) for number, plan in enumerate(plans)]
        base, file, line_end = scratch, f"array({originals})[cast(_metadata.file_name AS int)]", _RECORD_END
    lines = FileRows("text", uris, schema, partitioned_below=base if keys else None, line_end=line_end).select(
        f"{file} AS file", "`recloom line` AS line", *(f"{identifier(key)} AS {name}" for key, name in keys.items())
    )
    sql = plan.layout.line_sql()
    undecodable = _UNDECODABLE if context.sql.version.startswith("3.") else "NOT is_valid_utf8(line)"
    cells = dict(zip(plan.layout.provided, sql.cells, strict=True))
    cells |= {column: keys[key] for column, key in plan.partition_keys.items()}
    return Scan(
        lines.where(f"NOT ({sql.blank})").select("*", f"{sql.parts} AS parts", f"{undecodable} AS undecodable"),
        [Cell(cells[column], notation) for column, notation in zip(plan.columns, plan.notations, strict=True)],
        file="file",
        record=_REPAIRED,
        malformed=f"""CASE WHEN undecodable THEN {literal(f"it is not valid {plan.file.encoding}")}
            WHEN octet_length(line) > {MAX_LINE} THEN 'it is longer than the limit of {MAX_LINE >> 20} MiB'
            ELSE {sql.malformed} END""",
        atypical=f"undecodable OR {sql.atypical}",
        ignored=is_in("line", plan.ignored),
    )


def _stage(context: ReadContext, plan: FilePlan, scratch: str, number: int) -> str:
    uri = "/".join([scratch, *plan.file.partition.folders, str(number)])
    with tempfile.TemporaryDirectory(prefix="recloom-") as folder:
        copy = Path(folder, "copy")
        with copy.open("w", encoding="utf-8", errors="surrogateescape", newline="") as stream:
            stream.writelines(record + _RECORD_END for record in plan.staged_records())
        context.files(uri).upload(copy, uri)
    return uri

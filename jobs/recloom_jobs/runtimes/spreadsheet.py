"""Rows made fit for a CSV file that someone will open in a spreadsheet."""

import re

from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.runtimes.sql import SqlSession

# Matches before text that a spreadsheet would run as a formula. A plain signed number is safe.
_FORMULA = r"^(?![+-]\d+(?:\.\d+)?$)(?=[\t\r\n]|\s*[=+\-@])"
_TEXT_MARK = "'"


def spreadsheet_safe(sql: SqlSession, rows: Relation) -> Relation:
    """Puts an apostrophe before each text or column name that looks like a formula. Maps and lists become JSON."""

    def column(name: str, type: str) -> str:
        value = identifier(name)
        if type.startswith(("map", "array")):
            value = f"to_json({value})"
        elif type == "string":
            value = f"regexp_replace({value}, {literal(_FORMULA)}, {literal(_TEXT_MARK)})"
        return f"{value} AS {identifier(re.sub(_FORMULA, _TEXT_MARK, name))}"

    return rows.select(*(column(*entry) for entry in sql.columns(rows).items()))

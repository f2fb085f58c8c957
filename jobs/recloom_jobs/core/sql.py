"""Pieces of Spark SQL. Users' text enters SQL only through `literal` and `identifier`."""


def literal(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def identifier(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def count_unsound(column: str) -> str:
    """Counts null, NaN and infinite values. Spark orders NaN above infinity."""
    return f"count_if({column} IS NULL OR abs({column}) >= double('inf'))"


def id_text(column: str, type: str) -> str:
    """SQL for an id as text. A whole double is written as JavaScript does, where Spark would give 7.0 or 1.0E7."""
    if type != "double":
        return f"string({column})"
    return f"if({column} = rint({column}) AND abs({column}) < 1E18, string(bigint({column})), string({column}))"

"""Spark settings that results depend on. They are set on every session, whatever the cluster's defaults."""

PINNED = {
    "spark.sql.session.timeZone": "UTC",
    # Spark 3.5 and 4 have different defaults, and results must not differ.
    "spark.sql.ansi.enabled": "true",
    # Column names are JavaScript property names.
    "spark.sql.caseSensitive": "true",
    # Otherwise "${x}" in a user's text would be replaced.
    "spark.sql.variable.substitute": "false",
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
    # Spark would refuse a file with nanosecond times, even if they are in a column that nobody asked for.
    "spark.sql.legacy.parquet.nanosAsLong": "true",
    # Otherwise workers would take a folder in the user's project, such as jest's coverage/, for a package.
    "spark.executorEnv.PYTHONSAFEPATH": "1",
    # This rule takes lower(upper(x)) for lower(x), which is wrong for ß.
    "spark.sql.optimizer.excludedRules": "org.apache.spark.sql.catalyst.optimizer.SimplifyCaseConversionExpressions",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
}

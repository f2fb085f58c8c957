"""Tables from files, the catalog and literal rows. Importing this loads neither Spark nor Arrow."""

from recloom_jobs.reading.contract import Context, ReadResult, Source
from recloom_jobs.reading.sources import CatalogTable, Csv, JsonLines, Parquet, Rows

__all__ = ["CatalogTable", "Context", "Csv", "JsonLines", "Parquet", "ReadResult", "Rows", "Source"]

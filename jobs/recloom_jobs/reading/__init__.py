"""Tables from files, the catalog and literal rows. Importing this loads neither Spark nor Arrow."""

from recloom_jobs.reading.interface import Source
from recloom_jobs.reading.sources import CatalogTable, Csv, JsonLines, Parquet, Rows

__all__ = ["CatalogTable", "Csv", "JsonLines", "Parquet", "Rows", "Source"]

"""Sources that carry their own types: Parquet, catalog tables and literal rows."""

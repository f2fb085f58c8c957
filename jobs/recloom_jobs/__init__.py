"""The part of recloom that runs inside Spark."""

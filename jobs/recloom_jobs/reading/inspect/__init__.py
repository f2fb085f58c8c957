"""Shows how a file reads, with no Spark: `python -m recloom_jobs.reading.inspect FILE [--options JSON]`."""

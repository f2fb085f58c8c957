"""The one scorer, its metrics and their statistics. Nothing here needs Spark."""

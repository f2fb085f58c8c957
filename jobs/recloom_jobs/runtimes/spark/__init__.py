"""The runtime on Spark, local or on a cluster."""

"""The native ALS solver: numpy and compiled kernels, without Spark."""

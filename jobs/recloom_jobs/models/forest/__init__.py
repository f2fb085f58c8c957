"""Random forests for regression."""

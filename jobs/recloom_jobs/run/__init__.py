"""Plans and runs a graph of stages, and reports on it."""

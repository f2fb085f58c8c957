"""Where SQL and tasks run."""

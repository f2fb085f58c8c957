"""Arrays, errors, SQL text and kernel helpers."""

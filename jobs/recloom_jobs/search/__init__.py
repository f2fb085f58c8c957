"""Choosing parameters on validation data."""

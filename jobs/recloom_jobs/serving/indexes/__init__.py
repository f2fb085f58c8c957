"""Approximate search for the best items."""

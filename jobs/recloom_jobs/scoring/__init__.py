"""The one scorer, its metrics and their statistics."""

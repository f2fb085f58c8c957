"""Alternating least squares, with its native solver."""

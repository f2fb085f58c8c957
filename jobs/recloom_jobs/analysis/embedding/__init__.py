"""Factors as points in a plane."""

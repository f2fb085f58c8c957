"""Trials, search strategies, comparisons and advice."""
